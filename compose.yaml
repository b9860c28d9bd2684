# One machine:     docker compose up --build
# With a cluster:  DSUWB_SCHEDULER=tcp://scheduler:8786 docker compose --profile cluster up --build
# docs/lab.md explains the variables.

x-image: &image
  build: .
  init: true
  restart: unless-stopped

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
    volumes:
      - data:/data
    networks: [default, private]

  scheduler:
    <<: *dask
    command: [dask, scheduler, --port, "8786", --no-dashboard]

  worker:
    <<: *dask
    command: [dask, worker, "tcp://scheduler:8786", --nthreads, "2", --no-dashboard]
    depends_on: [scheduler]
    deploy:
      replicas: ${DSUWB_REPLICAS:-2}

networks:
  # Dask runs whatever it is sent, so nothing outside may reach it.
  private:
    internal: true

volumes:
  data:
