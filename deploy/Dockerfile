# Three images: the targets `redis`, `coordinator` and, by default, `worker`.
#
#   docker build -f deploy/Dockerfile -t shiai-worker .
#
# Defaults stand where the arguments are used, because Compose 1 passes an unset one as empty.

# Any image with cargo and a C compiler, whose glibc is no newer than the base's.
ARG BUILDER_IMAGE
# Any Debian or Ubuntu image. make-base-image makes one without a registry.
ARG BASE_IMAGE


FROM ${BASE_IMAGE:-debian:bookworm-slim} AS base
ARG DEBIAN_FRONTEND=noninteractive
RUN apt-get update \
    && apt-get install -y --no-install-recommends ca-certificates \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
    && groupadd --gid 7117 shiai \
    && useradd --uid 7117 --gid 7117 --home-dir /nonexistent --shell /usr/sbin/nologin shiai


FROM base AS redis
ARG DEBIAN_FRONTEND=noninteractive
RUN apt-get update \
    && apt-get install -y --no-install-recommends redis-server \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb \
    && install -d -o shiai -g shiai /data
COPY deploy/redis/ /usr/local/bin/
USER 7117:7117
EXPOSE 6379
CMD ["redis-start"]


FROM ${BUILDER_IMAGE:-rust:1.95-bookworm} AS build
# A ready binary to take instead, in target/prebuilt/. The builder then needs no cargo.
ARG PREBUILT
LABEL shiai.prebuilt=$PREBUILT
ARG BUILD_JOBS
WORKDIR /src
COPY . .
RUN if [ -n "$PREBUILT" ]; then \
        install "target/prebuilt/$PREBUILT" /shiai; \
    else \
        cargo build --release --locked --jobs "${BUILD_JOBS:-default}" -p shiai \
        && mv target/release/shiai /shiai && rm -r target; \
    fi


FROM base AS coordinator
RUN install -d -o shiai -g shiai -m 700 /var/lib/shiai
COPY --from=build /shiai /usr/local/bin/
USER 7117:7117
EXPOSE 7117 8117
ENTRYPOINT ["shiai"]


FROM base AS worker
ARG DEBIAN_FRONTEND=noninteractive
# The packages that entrants may use.
ARG TOOLCHAINS
# Slim images lack the folder in which a JDK links its manual.
RUN mkdir -p /usr/share/man/man1 \
    && apt-get update \
    && apt-get install -y --no-install-recommends \
        ${TOOLCHAINS:-g++ make python3 default-jdk-headless nodejs ruby} \
    && rm -rf /var/lib/apt/lists/* /var/cache/apt/archives/*.deb
COPY --from=build /shiai /usr/local/bin/
COPY deploy/worker-entrypoint /usr/local/bin/
ENV XDG_CACHE_HOME=/var/cache SHIAI_LOCK_DIR=/run/lock
# No init and no HEALTHCHECK: on cgroup v2 a worker must start as its cgroup's only process.
ENTRYPOINT ["worker-entrypoint"]
