#!/bin/bash
# Starts an image's command, queries it over TCP, stops it, and finds the data after a restart.
# Usage: serve.sh COMMAND STOP_SIGNAL
command=$PWD/$1 signal=$2
source /checks/common.sh

remote() { PGPASSWORD=${password:-secret} psql -XAtq --host=127.0.0.1 --command="$1"; }

start() {
    "$command" >/tmp/server.log 2>&1 &
    until pg_isready --quiet --host=127.0.0.1; do
        kill -0 $! || { cat /tmp/server.log; exit 1; }
        sleep 0.5
    done
}

stop() {
    kill -s "$signal" $!
    wait $!
}

expect "it needs a password" 1 "$("$command" 2>&1 | grep -c POSTGRES_PASSWORD)"
POSTGRES_PASSWORD=secret start
expect "it answers" "4|2" "$(remote "SELECT ($HULL), ($LINE)")"
expect "a wrong password fails" 1 "$(password=wrong remote "" 2>&1 | grep -cm1 'authentication failed')"
remote "CREATE TABLE kept AS $HULL"
stop
start
expect "the data outlives a restart" 4 "$(remote "TABLE kept")"
stop
