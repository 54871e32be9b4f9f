# Debian's Virtuoso, which is the one that the tests run.
FROM debian:bookworm-slim
RUN apt-get update \
 && apt-get install --yes --no-install-recommends virtuoso-opensource-7-bin \
 && rm -rf /var/lib/apt/lists/* \
 && useradd virtuoso && install -d -o virtuoso /database
COPY serve /usr/local/bin/serve
USER virtuoso
EXPOSE 8890
CMD ["serve", "/data", "/database"]
