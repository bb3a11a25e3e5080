# Put the settings in deploy/.env. docs/deployment.md lists them.
name: tariffbook

x-app: &app
  build: {context: .., dockerfile: deploy/Dockerfile}
  env_file: .env
  environment:
    DATABASE_URL: postgres://tariffbook@postgres/tariffbook
    PGPASSWORD: ${POSTGRES_PASSWORD:?}  # Apart from the URL, so that it may hold any character.
    REDIS_URL: redis://redis/0
    SECRET_KEY: ${SECRET_KEY:?}
    EMAIL_URL: ${EMAIL_URL:?without it, mail would be left in files inside a container}
    LOG_FORMAT: json
  volumes: ["./files:/files:ro"]  # For the logo, fonts and files to import.
  restart: unless-stopped
  depends_on:
    setup: {condition: service_completed_successfully}
    redis: {condition: service_started}

services:
  postgres:
    image: postgres:15
    shm_size: 512mb  # Parallel queries outgrow Docker's 64 MB.
    environment: {POSTGRES_USER: tariffbook, POSTGRES_PASSWORD: "${POSTGRES_PASSWORD:?}"}
    volumes: ["data:/var/lib/postgresql/data"]
    healthcheck: {test: pg_isready -h 127.0.0.1 -U tariffbook, interval: 3s, retries: 20}
    restart: unless-stopped
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped
  setup:
    <<: *app
    command: [sh, -c, tariffbook migrate && tariffbook load_guidebooks]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}
  web:
    <<: *app
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz')"]
  worker:
    <<: *app
    command: [celery, -A, config, worker]
  beat:
    <<: *app
    command: [celery, -A, config, beat]

volumes:
  data:
