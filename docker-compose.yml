# `docker compose up` needs no other step. See docs/docker.md.

# Not taken from .env, whose DATABASE_URL names the same database as the host sees it.
# The option lets MySQL 8 take a password without TLS, here on Compose's own network.
x-database: &database
  DATABASE_URL: mysql://tickwarden:${MYSQL_PASSWORD:-tickwarden}@mysql:3306/tickwarden?allowPublicKeyRetrieval=true

# The cluster has a database of its own, since `server` is not one of its nodes.
x-cluster-database: &cluster-database
  DATABASE_URL: mysql://tickwarden:${MYSQL_PASSWORD:-tickwarden}@cluster-mysql:3306/tickwarden?allowPublicKeyRetrieval=true

services:
  mysql: &mysql
    image: mysql:8.4
    restart: unless-stopped
    environment:
      MYSQL_DATABASE: tickwarden
      MYSQL_USER: tickwarden
      MYSQL_PASSWORD: ${MYSQL_PASSWORD:-tickwarden}
      MYSQL_RANDOM_ROOT_PASSWORD: "yes"
    ports:
      - "127.0.0.1:${MYSQL_PORT:-3307}:3306"
    volumes:
      - mysql:/var/lib/mysql
    healthcheck:
      # Over TCP, because the temporary server of the first boot answers on the socket.
      test: ["CMD", "mysqladmin", "ping", "--protocol=tcp", "--host=127.0.0.1", "--silent"]
      interval: 3s
      timeout: 5s
      retries: 20
      start_period: 3m

  migrate: &migrate
    build: .
    command: ["migrate"]
    restart: "no"
    environment: *database
    healthcheck:
      disable: true
    depends_on:
      mysql:
        condition: service_healthy

  server: &server
    build: .
    restart: unless-stopped
    init: true
    stop_grace_period: 30s
    environment: &settings
      <<: *database
      # From the shell or .env. A blank value leaves the server's default.
      ADMIN_TOKEN: ${ADMIN_TOKEN:-}
      PLAYGROUND: ${PLAYGROUND:-} # Blank undoes the image's false, so the playground is on.
      UNINETWORKING_PORT: ${UNINETWORKING_PORT:-}
      UNITY_TRANSPORT_PORT: ${UNITY_TRANSPORT_PORT:-}
      TIME_STEP: ${TIME_STEP:-}
      CHANNEL_COUNT: ${CHANNEL_COUNT:-}
      CHANNEL_CAPACITY: ${CHANNEL_CAPACITY:-}
      CHANNEL_THREADS: ${CHANNEL_THREADS:-}
      GAME: ${GAME:-}
      VIEW_RADIUS: ${VIEW_RADIUS:-}
      HANG_TIMEOUT: ${HANG_TIMEOUT:-}
      CHANNEL_MEMORY_MB: ${CHANNEL_MEMORY_MB:-}
      ALLOW_SIGNUP: ${ALLOW_SIGNUP:-}
      MAX_CONNECTIONS: ${MAX_CONNECTIONS:-}
      MAX_CONNECTIONS_PER_IP: ${MAX_CONNECTIONS_PER_IP:-}
      AUTH_ATTEMPTS_PER_MINUTE: ${AUTH_ATTEMPTS_PER_MINUTE:-}
      ARGON2_MEMORY_KIB: ${ARGON2_MEMORY_KIB:-}
      RESUME_GRACE: ${RESUME_GRACE:-}
      ACCEPTOR_THREADS: ${ACCEPTOR_THREADS:-}
      REDIS_URL: ${REDIS_URL:-}
      REDIS_PREFIX: ${REDIS_PREFIX:-}
      TLS_CERT: ${TLS_CERT:-}
      TLS_KEY: ${TLS_KEY:-}
      TRUSTED_PROXIES: ${TRUSTED_PROXIES:-}
      NODE_NAME: ${NODE_NAME:-}
      LOG_LEVEL: ${LOG_LEVEL:-}
    ports:
      - "${PORT:-4000}:4000"
      - "${HTTP_PORT:-4001}:4001"
      - "127.0.0.1:${ADMIN_PORT:-4002}:4002"
      # For guests, who need no login. Set the variable, and uncomment its lines.
      # - "${UNINETWORKING_PORT}:${UNINETWORKING_PORT}"
      # - "${UNITY_TRANSPORT_PORT}:${UNITY_TRANSPORT_PORT}"
      # - "${UNITY_TRANSPORT_PORT}:${UNITY_TRANSPORT_PORT}/udp"
    volumes:
      - data:/app/data
      # Without GAME_DIR this is an empty volume, so that Docker creates no folder on the host.
      - ${GAME_DIR:-no-game}:/app/game:ro
    depends_on:
      migrate:
        condition: service_completed_successfully

  # docker compose --profile cluster up node-1 node-2
  cluster-mysql:
    <<: *mysql
    profiles: [cluster]
    ports: []
    volumes:
      - cluster-mysql:/var/lib/mysql

  cluster-migrate:
    <<: *migrate
    profiles: [cluster]
    environment: *cluster-database
    depends_on:
      cluster-mysql:
        condition: service_healthy

  redis:
    image: redis:7.4
    profiles: [cluster]
    restart: unless-stopped
    command: ["redis-server", "--save", ""] # It holds nothing that the nodes cannot tell it again.
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 3s

  node-1: &node
    <<: *server
    profiles: [cluster]
    environment: &node-settings
      <<: [*cluster-database, *settings]
      REDIS_URL: redis://redis:6379
      CHANNEL_COUNT: ${CHANNEL_COUNT:-2}
      NODE_NAME: node-1
    ports: ["4010:4000", "4011:4001", "127.0.0.1:4012:4002"]
    volumes:
      - node-1:/app/data
      - ${GAME_DIR:-no-game}:/app/game:ro
    depends_on:
      cluster-migrate:
        condition: service_completed_successfully
      redis:
        condition: service_healthy

  node-2:
    <<: *node
    environment:
      <<: *node-settings
      NODE_NAME: node-2
    ports: ["4020:4000", "4021:4001", "127.0.0.1:4022:4002"]
    volumes:
      - node-2:/app/data
      - ${GAME_DIR:-no-game}:/app/game:ro

volumes:
  mysql:
  data:
  no-game:
  cluster-mysql:
  node-1:
  node-2:
