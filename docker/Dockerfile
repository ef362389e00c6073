# PostgreSQL with PostGIS and pg_generalize. The target `serve` only serves. The last, which is the
# default, also holds the checkout and all that `make test` needs. See docs/install.md.
ARG BASE=docker.io/library/debian:12-slim

FROM ${BASE} AS postgis
ENV LANG=C.UTF-8 PGDATA=/var/lib/postgresql/data
WORKDIR /opt/pg_generalize
# The entry point makes the cluster, so Debian must not make one of its own.
COPY tools/system_packages.sh tools/
RUN mkdir -p /etc/postgresql-common/createcluster.d \
    && echo 'create_main_cluster = false' > /etc/postgresql-common/createcluster.d/image.conf \
    && tools/system_packages.sh server "" \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o postgres -g postgres -m 700 "$PGDATA" \
    && install -d -o postgres -g postgres /run/postgresql
VOLUME /var/lib/postgresql/data
EXPOSE 5432
# A fast shutdown. SIGTERM would wait for every client to leave.
STOPSIGNAL SIGINT
CMD ["docker/serve.sh"]

FROM postgis AS compiler
RUN tools/system_packages.sh compiler /usr/bin/python3 \
    && tools/system_packages.sh install make \
    && rm -rf /var/lib/apt/lists/*

FROM compiler AS build
ARG CFLAGS
COPY . .
RUN PIP_NO_CACHE_DIR=1 make deb

FROM postgis AS serve
COPY --from=build /opt/pg_generalize/build/deb /tmp/deb
RUN tools/system_packages.sh install /tmp/deb/*.deb && rm -rf /tmp/deb /var/lib/apt/lists/*
COPY docker/serve.sh docker/
USER postgres

FROM compiler AS test
RUN tools/system_packages.sh maps \
    && tools/system_packages.sh browser /var/lib/postgresql/.cache/pg_generalize/maplibre \
    && tools/system_packages.sh install git \
    && chown -R postgres: /var/lib/postgresql/.cache \
    && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/pg_generalize .
RUN PIP_NO_CACHE_DIR=1 make install build/venv/dev.stamp && chown -R postgres: .
USER postgres
