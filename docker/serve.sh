#!/bin/sh
# Serves $PGDATA. An empty one first gets a cluster with the extension in the database postgres.
set -eu
PATH=$(ls -dv /usr/lib/postgresql/*/bin | tail -n 1):$PATH

if [ ! -e "$PGDATA/PG_VERSION" ]; then
    : "${POSTGRES_PASSWORD:?set it to the password of the superuser postgres}"
    printf '%s\n' "$POSTGRES_PASSWORD" |
        initdb --pwfile=/dev/stdin --auth-local=peer --auth-host=scram-sha-256 --no-instructions
    echo 'host all all all scram-sha-256' >> "$PGDATA/pg_hba.conf"
    pg_ctl start --options='--listen_addresses='
    psql --command='CREATE EXTENSION pg_generalize CASCADE'
    pg_ctl stop
fi
exec postgres -c listen_addresses='*' "$@"
