# Any Debian-based image with Python 3.11 or later and its venv module will do.
ARG BASE_IMAGE=python:3.12-slim-bookworm

FROM ${BASE_IMAGE} AS build
WORKDIR /source
COPY requirements-cluster.txt .
RUN python3 -m venv /opt/dsuwb \
    && /opt/dsuwb/bin/pip install --no-cache-dir --requirement requirements-cluster.txt
COPY pyproject.toml README.md LICENSE ./
COPY dsuwb dsuwb
COPY pages pages
COPY assets assets
RUN /opt/dsuwb/bin/pip install --no-cache-dir --no-deps .

FROM ${BASE_IMAGE}
RUN useradd --uid 10001 --user-group --create-home dsuwb \
    && install --directory --owner dsuwb --group dsuwb /data /opt/kernels
COPY --from=build /opt/dsuwb /opt/dsuwb
ENV PATH=/opt/dsuwb/bin:$PATH \
    DSUWB_CACHE_DIR=/data/cache \
    DSUWB_UPLOAD_DIR=/data/uploads \
    DSUWB_KERNEL_DIR=/opt/kernels
USER 10001
WORKDIR /home/dsuwb
RUN python -m dsuwb.jobs.warm_up

VOLUME /data
EXPOSE 8050
# It reads the body, since Dash answers 200 on any path.
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python", "-c", "import http.client, json; c = http.client.HTTPConnection('127.0.0.1', 8050); c.request('GET', '/healthz'); assert json.load(c.getresponse())['status'] == 'ok'"]
CMD ["dsuwb", "serve", "--host", "0.0.0.0", "--port", "8050"]
