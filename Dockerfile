FROM python:3.11-slim AS build
WORKDIR /src
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY app app
COPY migrations migrations
COPY static static
COPY templates templates
RUN python -m venv /opt/silroom && /opt/silroom/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/silroom /opt/silroom
RUN install -d -m 700 -o 10001 -g 10001 /data
ENV PATH=/opt/silroom/bin:$PATH SILROOM_DATA_DIR=/data HOME=/data PYTHONUNBUFFERED=1
USER 10001:10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=8s --start-period=60s CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["silroom", "serve", "--host", "0.0.0.0", "--port", "8000"]
