# PostgreSQL with PostGIS and pg_generalize. See docs/install.md.
ARG BASE=docker.io/library/debian:12-slim
FROM ${BASE}

ENV LANG=C.UTF-8 PGDATA=/var/lib/postgresql/data
WORKDIR /opt/pg_generalize

# The entry point makes the cluster, so Debian must not make one of its own.
COPY tools/system_packages.sh tools/
RUN mkdir -p /etc/postgresql-common/createcluster.d \
    && echo 'create_main_cluster = false' > /etc/postgresql-common/createcluster.d/image.conf \
    && tools/system_packages.sh server "" \
    && tools/system_packages.sh compiler /usr/bin/python3 \
    && tools/system_packages.sh maps \
    && tools/system_packages.sh browser /var/lib/postgresql/.cache/pg_generalize/maplibre \
    && chown -R postgres: /var/lib/postgresql/.cache \
    && apt-get install --yes --no-install-recommends git make \
    && rm -rf /var/lib/apt/lists/*

COPY . .
RUN PIP_NO_CACHE_DIR=1 make install build/venv/dev.stamp \
    && chown -R postgres: . \
    && install -d -o postgres -g postgres -m 700 "$PGDATA" \
    && install -d -o postgres -g postgres /run/postgresql

USER postgres
VOLUME /var/lib/postgresql/data
EXPOSE 5432
# A fast shutdown. SIGTERM would wait for every client to leave.
STOPSIGNAL SIGINT
CMD ["docker/serve.sh"]
