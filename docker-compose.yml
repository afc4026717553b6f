# Silroom and its database. docs/deploy.md says how to use it.

# The volumes are named after this, so any checkout finds the same data. Release 0.1.0 named them after its folder:
# if that was not `silroom`, set COMPOSE_PROJECT_NAME in .env first, as "Upgrade" in docs/deploy.md says.
name: silroom

services:
  app:
    build: .
    restart: unless-stopped
    init: true
    depends_on:
      database:
        condition: service_healthy
    environment:
      SILROOM_DATABASE_URL: postgresql://silroom@database/silroom
      # Outside the URL, where characters such as @ and / would need escaping.
      PGPASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
      SILROOM_PUBLIC_URL: ${SILROOM_PUBLIC_URL:-http://localhost:8000}
      SILROOM_ALLOWED_HOSTS: ${SILROOM_ALLOWED_HOSTS:-}
      # A proxy on the host arrives from Docker's own network.
      SILROOM_TRUSTED_PROXIES: ${SILROOM_TRUSTED_PROXIES:-172.16.0.0/12}
      SILROOM_OFFLINE: ${SILROOM_OFFLINE:-}
      SILROOM_FONT_DIR: ${SILROOM_FONT_DIR:-}
    ports:
      - "127.0.0.1:8000:8000"
    volumes:
      - data:/data
      # The host's folder, at the same path. Without one, an empty volume stands in.
      - ${SILROOM_FONT_DIR:-no-fonts}:${SILROOM_FONT_DIR:-/no-fonts}:ro
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]

  database:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: silroom
      POSTGRES_DB: silroom
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    healthcheck:
      # Over TCP, since the server that first sets the database up listens only on a socket.
      test: ["CMD", "pg_isready", "--host", "127.0.0.1", "--username", "silroom"]
      interval: 5s
      retries: 24
    volumes:
      - database:/var/lib/postgresql/data

volumes:
  data:
  database:
  no-fonts:
