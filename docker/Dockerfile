# The miner, with Java for HermiT. From the top of the repository: docker build -f docker/Dockerfile -t miner .
FROM python:3.12-slim-bookworm
RUN apt-get update \
 && apt-get install --yes --no-install-recommends default-jre-headless \
 && rm -rf /var/lib/apt/lists/*
COPY pyproject.toml README.md LICENSE /src/
COPY miner /src/miner
COPY queries /src/queries
COPY catalogue /src/catalogue
RUN pip install --no-cache-dir '/src[dl]' && rm -r /src
RUN useradd --create-home --uid 1000 miner
USER miner
WORKDIR /home/miner
ENTRYPOINT ["miner"]
CMD ["--help"]
