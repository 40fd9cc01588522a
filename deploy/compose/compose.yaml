name: evengrid

x-replica: &replica
  build: ../..
  environment:
    # Passed on only if it is set where Compose runs.
    API_KEYS:
  cpus: 2
  mem_limit: 1g
  read_only: true
  cap_drop: [ALL]
  restart: unless-stopped
  # Longer than SHUTDOWN_TIMEOUT_MS.
  stop_grace_period: 30s

services:
  # Each replica has a name, so that it can be stopped by itself.
  replica-1: *replica
  replica-2: *replica

  nginx:
    image: nginx:stable-alpine
    ports:
      - '127.0.0.1:8080:8080'
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
    depends_on:
      replica-1:
        condition: service_healthy
      replica-2:
        condition: service_healthy
    restart: unless-stopped
