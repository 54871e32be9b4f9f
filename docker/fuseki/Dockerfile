FROM eclipse-temurin:21-jre
ARG VERSION=5.2.0
ARG RELEASE=https://archive.apache.org/dist/jena/binaries/apache-jena-fuseki-${VERSION}.tar.gz
RUN apt-get update \
 && apt-get install --yes --no-install-recommends curl \
 && rm -rf /var/lib/apt/lists/* \
 && curl --fail --silent --show-error --location --output /tmp/fuseki.tar.gz "$RELEASE" \
 && echo "$(curl --fail --silent --location "$RELEASE.sha512" | cut -c1-128)  /tmp/fuseki.tar.gz" | sha512sum --check \
 && mkdir /opt/fuseki && tar -xzf /tmp/fuseki.tar.gz --strip-components=1 -C /opt/fuseki && rm /tmp/fuseki.tar.gz \
 && useradd --create-home fuseki
COPY configure /usr/local/bin/configure
USER fuseki
WORKDIR /home/fuseki
ENV FUSEKI_HOME=/opt/fuseki FUSEKI_BASE=/home/fuseki/run
EXPOSE 3030
CMD ["sh", "-c", "configure /data > config.ttl && exec /opt/fuseki/fuseki-server --config=config.ttl"]
