# From the repository's root: docker build -f deploy/Dockerfile -t collab .
FROM python:3.11-slim AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY collab collab
RUN python -m venv /opt/collab && /opt/collab/bin/pip install --no-cache-dir -c constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/collab /opt/collab
RUN useradd --uid 10001 --create-home collab && install -d -o collab -m 700 /data /archive
USER 10001
ENV PATH=/opt/collab/bin:$PATH COLLAB_HOST=0.0.0.0 COLLAB_DATA=/data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
  CMD ["python", "-c", "import os, urllib.request as r; r.urlopen(f\"http://127.0.0.1:{os.environ.get('COLLAB_PORT', 8000)}/readyz\")"]
ENTRYPOINT ["collab"]
CMD ["serve"]
