# A cluster on one host. See docs/deployment.md.
#
#   deploy/make-secrets
#   docker compose -f deploy/compose.yaml -p shiai up -d --scale worker=4

x-build: &build
  context: ..
  dockerfile: deploy/Dockerfile
  # Each comes from the environment if it is set there.
  args: [BASE_IMAGE, BUILDER_IMAGE, BUILD_JOBS, PREBUILT, TOOLCHAINS]

x-service: &service
  restart: unless-stopped
  logging:
    driver: json-file
    options: {max-size: 20m, max-file: "5"}

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  redis:
    <<: [*service, *confined]
    build: {<<: *build, target: redis}
    networks: [store]
    secrets: [redis-password]
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD, redis-ready]
      interval: 2s
      start_period: 5m

  coordinator:
    <<: [*service, *confined]
    build: {<<: *build, target: coordinator}
    entrypoint:
      - sh
      - -ec
      - SHIAI_REDIS_PASSWORD=$$(cat /run/secrets/redis-password) exec shiai "$$@"
      - shiai
    command:
      - coordinator
      - --listen=0.0.0.0:7117
      - --web=0.0.0.0:8117
      - --metrics=0.0.0.0:9117
      - --state=/var/lib/shiai
      - --redis=redis://redis:6379
      - --admin-token-file=/run/secrets/admin-token
      - --worker-token-file=/run/secrets/worker-token
    depends_on:
      redis: {condition: service_healthy}
    networks: [default, store, workers]
    ports:
      - ${SHIAI_PUBLISH:-127.0.0.1:7117}:7117
      - ${SHIAI_PUBLISH_WEB:-127.0.0.1:8117}:8117
      - ${SHIAI_PUBLISH_METRICS:-127.0.0.1:9117}:9117
    secrets: [admin-token, worker-token, redis-password]
    volumes: ["state:/var/lib/shiai"]

  worker:
    <<: *service
    build: {<<: *build, target: worker}
    command:
      - worker
      - --coordinator=http://coordinator:7117
      - --token-file=/run/secrets/worker-token
      - --slots=${SHIAI_SLOTS:-1}
    deploy:
      replicas: 2
    # So that workers stop first, and can hand in their last games.
    depends_on: [coordinator]
    # For namespaces, mounts, cgroups and punctual referees. Entrants' programs get none of it.
    cap_add: [SYS_ADMIN, SYS_CHROOT, SYS_NICE]
    security_opt: ["apparmor:unconfined", "seccomp:unconfined"]
    networks: [workers]
    secrets: [worker-token]
    # All workers of a host must see the same core locks, or two games would share a core.
    volumes: ["/run/lock:/run/lock"]
    # SIGTERM drains, and a build may take five minutes.
    stop_grace_period: 6m

networks:
  store: {internal: true}
  workers: {internal: true}

volumes:
  redis:
  state:

secrets:
  admin-token: {file: "${SHIAI_SECRETS:-./secrets}/admin-token"}
  worker-token: {file: "${SHIAI_SECRETS:-./secrets}/worker-token"}
  redis-password: {file: "${SHIAI_SECRETS:-./secrets}/redis-password"}
