# RabbitMQ, MinIO, the gateway and the five stages. There are no default passwords: see docs/guides/operations.md.
#   docker compose up --build --detach --scale rendering=4

x-settings: &settings
  REENACT_BROKER: amqp://reenact:${RABBITMQ_PASSWORD:?put letters and digits for it in .env}@rabbitmq:5672/
  REENACT_S3_URL: http://minio:9000
  REENACT_S3_ACCESS_KEY: reenact
  REENACT_S3_SECRET_KEY: ${MINIO_PASSWORD:?put at least 8 characters for it in .env}
  REENACT_S3_BUCKET: reenact
  REENACT_DRAIN_SECONDS: ${REENACT_DRAIN_SECONDS:-}
  REENACT_STALL_SECONDS: ${REENACT_STALL_SECONDS:-}
  REENACT_LOG: ${REENACT_LOG:-}
  OTEL_EXPORTER_OTLP_ENDPOINT: ${OTEL_EXPORTER_OTLP_ENDPOINT:-}

# The health check is in the images.
x-service: &service
  environment: *settings
  depends_on:
    rabbitmq: { condition: service_healthy }
    minio: { condition: service_healthy }
  restart: unless-stopped
  stop_grace_period: 35s
  init: true
  read_only: true
  volumes: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  gateway:
    <<: *service
    image: reenact-gateway:0.1.0
    build: { context: ., dockerfile: infra/docker/Dockerfile, target: gateway }
    ports: ["${REENACT_PUBLISH:-127.0.0.1:8080}:8080"]
    environment:
      <<: *settings
      REENACT_API_KEYS: ${REENACT_API_KEYS:?put one or more keys for it in .env}
      REENACT_MAX_WAITING_JOBS: ${REENACT_MAX_WAITING_JOBS:-}
      REENACT_KEEP_SECONDS: ${REENACT_KEEP_SECONDS:-}
      REENACT_LINK_SECONDS: ${REENACT_LINK_SECONDS:-}
      REENACT_PUBLIC_URL: ${REENACT_PUBLIC_URL:-}
      REENACT_WEBHOOK_ALLOW: ${REENACT_WEBHOOK_ALLOW:-}

  reconstruction:
    <<: *service
    image: reenact-reconstruction:0.1.0
    build: { context: ., dockerfile: infra/docker/Dockerfile, target: reconstruction }

  motion:
    <<: *service
    image: reenact-motion:0.1.0
    build: { context: ., dockerfile: infra/docker/Dockerfile, target: motion }

  deformation:
    <<: *service
    image: reenact-deformation:0.1.0
    build: { context: ., dockerfile: infra/docker/Dockerfile, target: deformation }

  rendering:
    <<: *service
    image: reenact-rendering:0.1.0
    build: { context: ., dockerfile: infra/docker/Dockerfile, target: rendering }

  encoding:
    <<: *service
    image: reenact-encoding:0.1.0
    build: { context: ., dockerfile: infra/docker/Dockerfile, target: encoding }

  rabbitmq:
    image: ${RABBITMQ_IMAGE:-rabbitmq:4.1}
    # Its data is filed under its host's name.
    hostname: rabbitmq
    user: rabbitmq
    environment:
      RABBITMQ_DEFAULT_USER: reenact
      RABBITMQ_DEFAULT_PASS: ${RABBITMQ_PASSWORD:?}
    volumes:
      - rabbitmq:/var/lib/rabbitmq
      - ./infra/docker/rabbitmq.conf:/etc/rabbitmq/conf.d/50-reenact.conf:ro
    healthcheck:
      test: [CMD, bash, -c, "exec 3<>/dev/tcp/127.0.0.1/5672"]
      interval: 10s
      timeout: 5s
      retries: 12
    restart: unless-stopped

  minio:
    # MinIO no longer publishes images of its own; this is a maintained fork.
    image: ${MINIO_IMAGE:-pgsty/silo}
    command: [server, /data]
    user: "1000:1000"
    environment:
      HOME: /tmp
      MINIO_ROOT_USER: reenact
      MINIO_ROOT_PASSWORD: ${MINIO_PASSWORD:?}
    volumes: ["minio:/data"]
    depends_on:
      minio-volume: { condition: service_completed_successfully }
    healthcheck:
      test: [CMD-SHELL, "curl --fail --silent http://127.0.0.1:9000/minio/health/ready || mc ready local"]
      interval: 10s
      timeout: 5s
      retries: 12
    restart: unless-stopped

  # A new volume belongs to root, and MinIO doesn't run as root.
  minio-volume:
    image: busybox:1.37
    command: [chown, "1000:1000", /data]
    network_mode: none
    volumes: ["minio:/data"]

volumes:
  rabbitmq:
  minio:
