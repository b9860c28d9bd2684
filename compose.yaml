# One machine:     docker compose up --build
# With a cluster:  DSUWB_SCHEDULER=tcp://scheduler:8786 docker compose --profile cluster up --build
# docs/lab.md explains the variables.

x-image: &image
  build: .
  init: true
  restart: unless-stopped
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

x-plugins: &plugins "${DSUWB_PLUGIN_DIR:-./plugins}:/plugins:ro"

x-dask: &dask
  <<: *image
  profiles: [cluster]
  networks: [private]
  healthcheck:
    disable: true

services:
  dashboard:
    <<: *image
    command: [dsuwb, serve, --host, 0.0.0.0, --port, "8050", --warm]
    ports:
      - "${DSUWB_BIND:-127.0.0.1}:${DSUWB_PORT:-8050}:8050"
    environment:
      - DSUWB_PASSWORD
      - DSUWB_URL_PREFIX
      - DSUWB_SCHEDULER
      - DSUWB_WORKERS
      - DSUWB_CACHE_MB
      - DSUWB_MAX_JOBS
      - DSUWB_MAX_JOB_MINUTES
      - DSUWB_LOG_LEVEL
      - DSUWB_ACCESS_LOG
      - DSUWB_PLUGINS
    volumes:
      - data:/data
      - *plugins
    networks: [default, private]

  scheduler:
    <<: *dask
    command: >-
      dask scheduler --interface eth0 --port 8786 --no-dashboard --dashboard-address 127.0.0.1:0

  worker:
    <<: *dask
    command: >-
      dask worker tcp://scheduler:8786 --interface eth0 --nthreads 2
      --no-dashboard --dashboard-address 127.0.0.1:0
    environment:
      - DSUWB_PLUGINS
    volumes:
      - *plugins
    depends_on: [scheduler]
    deploy:
      replicas: ${DSUWB_REPLICAS:-2}

networks:
  # Dask runs whatever it is sent, so nothing outside may reach it. Its containers have only this network,
  # as eth0. Even without a dashboard Dask serves HTTP, which is kept to loopback.
  private:
    internal: true

volumes:
  data:
