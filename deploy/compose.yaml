# COLLAB_SECRET=... REDIS_PASSWORD=... docker compose -f deploy/compose.yaml up -d
name: collab

x-node: &node
  build: { context: .., dockerfile: deploy/Dockerfile }
  environment:
    COLLAB_REDIS: redis://:${REDIS_PASSWORD:?set it to letters and digits}@redis:6379
    COLLAB_SECRET: ${COLLAB_SECRET:?set it to at least 32 random bytes}
    # On several machines, use a bucket: s3://…, with AWS_ACCESS_KEY_ID and the like.
    COLLAB_ARCHIVE: /archive
  volumes: [archive:/archive]
  depends_on: { redis: { condition: service_healthy } }
  stop_grace_period: 30s
  restart: unless-stopped

services:
  node1: *node
  node2: *node

  redis:
    image: redis:7.4
    command: [redis-server, /etc/redis.conf, --requirepass, "${REDIS_PASSWORD}"]
    environment: { REDISCLI_AUTH: "${REDIS_PASSWORD}" }
    volumes: [./redis.conf:/etc/redis.conf:ro, plans:/data]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 2s
      start_period: 5m
    restart: unless-stopped

  nginx:
    image: nginx:stable
    ports: ["8080:8080"]
    volumes: [./nginx.conf:/etc/nginx/nginx.conf:ro]
    depends_on:
      node1: { condition: service_healthy }
      node2: { condition: service_healthy }
    restart: unless-stopped

volumes:
  plans:
  archive:
