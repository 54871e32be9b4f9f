# Virtuoso and Fuseki on loopback, each loaded with the RDF files in the folder $DATA. See docs/docker.md.
services:
  virtuoso:
    build: virtuoso
    ports: ["127.0.0.1:8890:8890"]
    environment:
      MAX_ROWS: ${MAX_ROWS:-10000}
    volumes: ["${DATA:-../examples}:/data:ro"]
    healthcheck:
      test: ["CMD", "test", "-e", "/database/loaded"]
      interval: 5s
      start_period: 1h

  fuseki:
    build: fuseki
    ports: ["127.0.0.1:3030:3030"]
    volumes: ["${DATA:-../examples}:/data:ro"]
    healthcheck:
      test: ["CMD", "curl", "--fail", "--silent", "http://127.0.0.1:3030/data/sparql?query=ASK%7B%7D"]
      interval: 5s
      start_period: 1h

  miner:
    build:
      context: ..
      dockerfile: docker/Dockerfile
    profiles: [miner]
    user: ${OWNER:-1000:1000}
    environment: [MINER_USER, MINER_PASSWORD, MINER_AUTH, MINER_TOKEN]
    volumes: ["${DATA:-../examples}:/data:ro", "${OUT:-../out}:/out"]
