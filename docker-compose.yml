# Copy .env.example to .env and fill it in, then: docker compose up --build --detach
name: pickweb

x-pickweb: &pickweb
  build: .
  init: true
  restart: unless-stopped
  env_file: .env # any other setting of the manual may go there
  volumes:
    - data:/data
  environment: &environment
    DATABASE_URL: postgres://pickweb@postgres/pickweb
    PGPASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    CELERY_BROKER_URL: redis://redis:6379/0
    PICKWEB_SECRET_KEY: ${PICKWEB_SECRET_KEY:?set it in .env}
    PICKWEB_ALLOWED_HOSTS: ${PICKWEB_ALLOWED_HOSTS:-}
    PICKWEB_HTTPS: ${PICKWEB_HTTPS:-true}
    PICKWEB_LOG_LEVEL: ${PICKWEB_LOG_LEVEL:-info}

x-background: &background
  <<: *pickweb
  environment:
    <<: *environment
    PICKWEB_ALIVE_FILE: /tmp/alive
  depends_on:
    web: # it migrates the database
      condition: service_healthy
  healthcheck:
    test: ["CMD-SHELL", "find $$PICKWEB_ALIVE_FILE -mmin -1 | grep -q ."]
    interval: 20s
    start_period: 60s

services:
  web:
    <<: *pickweb
    command: ["pickweb", "serve", "--no-demo", "--host", "0.0.0.0"]
    ports:
      - ${PICKWEB_LISTEN:-127.0.0.1:8000}:8000
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - from http.client import *; c = HTTPConnection('127.0.0.1:8000'); c.request('GET', '/healthz'); assert c.getresponse().status == 200
      interval: 10s
      timeout: 10s
      start_period: 120s

  worker: # docker compose up --detach --scale worker=4
    <<: *background
    command: ["celery", "-A", "pickweb", "worker", "--concurrency", "2"]

  sweeper:
    <<: *background
    command: ["pickweb", "sweep"]

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: pickweb
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new volume listens on its socket alone.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "pickweb"]
      interval: 5s
      start_period: 60s

  redis: # holds nothing that the database cannot replace, so it needs no volume
    image: redis:7
    restart: unless-stopped
    user: redis
    command: ["redis-server", "--save", "", "--appendonly", "no"]
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  data:
  postgres:
