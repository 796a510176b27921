# scripts/check_install.py takes these same steps without Docker. Keep the two alike.
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY pyproject.toml README.md ./
COPY hazard hazard
COPY data/hazard_data data/hazard_data
COPY maps maps
COPY api api
COPY docs docs
RUN python -m venv /opt/venv \
    && /opt/venv/bin/pip wheel --no-cache-dir --no-deps --wheel-dir /wheels . \
    && /opt/venv/bin/pip install --no-cache-dir /wheels/*.whl

FROM python:3.11-slim-bookworm
# The GDAL inside rasterio's wheel links to the system's libexpat, which slim images leave out.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libexpat1 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --create-home sni \
    && install --directory --owner sni --group sni /data
COPY --from=build /opt/venv /opt/venv
ENV PATH=/opt/venv/bin:$PATH \
    SNI_HAZARD_HOME=/data
USER 10001
WORKDIR /home/sni
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client, sys; c = http.client.HTTPConnection('127.0.0.1', 8000, timeout=4); c.request('GET', '/healthz'); sys.exit(c.getresponse().status != 200)"]
ENTRYPOINT ["sni-hazard"]
CMD ["serve", "--host", "0.0.0.0", "--port", "8000"]
