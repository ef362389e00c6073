# For the checks that run inside a container.
set -euo pipefail
trap 'echo "error: line $LINENO of $0 failed" >&2' ERR

# Fills the notch, so the area is 4.
HULL="SELECT ST_Area(ST_ShortcutHull('POLYGON((0 0,2 0,2 2,1 1,0 2,0 0))', 1))"
# Of another family, which a connection may not have loaded yet.
LINE="SELECT ST_NPoints(ST_MinLinkSimplify('LINESTRING(0 0,1 0.1,2 0,3 0.1,4 0)', 1))"
VERSION="SELECT extversion FROM pg_extension WHERE extname = 'pg_generalize'"

# Usage: expect WHAT EXPECTED FOUND
expect() {
    if [ "$2" != "$3" ]; then
        echo "error: $1: expected '$2', and found '$3'" >&2
        exit 1
    fi
    echo "ok: $1"
}

psql=(runuser -u postgres -- psql -XAtq --set=ON_ERROR_STOP=1)

# Usage: sql DATABASE STATEMENTS
sql() { "${psql[@]}" --dbname="$1" --command="$2"; }

# Usage: create DATABASE
create() {
    sql postgres "CREATE DATABASE $1"
    sql "$1" "SET client_min_messages = warning; CREATE EXTENSION pg_generalize CASCADE"
}

# Usage: works DATABASE VERSION
works() {
    expect "a new connection to $1 runs $2" "$2|4|2" "$(sql "$1" "SELECT ($VERSION), ($HULL), ($LINE)")"
}

expect_nothing_left() {
    expect "no file is left" "" "$(find /usr /etc -name '*pg[-_]generalize*')"
}

cd /
major=$(ls /usr/lib/postgresql)
