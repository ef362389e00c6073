#!/bin/bash
# In a bare Debian in which apt has just installed /deb/this. Ends with all of it purged.
source /checks/common.sh
export DEBIAN_FRONTEND=noninteractive

name=postgresql-$major-pg-generalize
this=$(dpkg-query --show --showformat='${Version}' "$name" | cut -d- -f1) next=999.0.0
libraries=/usr/lib/postgresql/$major/lib/pg_generalize

apt() { apt-get -qq --yes --no-install-recommends "$@" >/dev/null; }

# One connection that stays open.
connect() { coproc "${psql[@]}" --dbname="$1"; }

ask() {
    echo "$1;" >&"${COPROC[1]}"
    read -r answer <&"${COPROC[0]}"
}

still_works() {
    ask "SELECT ($VERSION), ($HULL), ($LINE)"
    expect "the open connection runs $1" "$1|4|2" "$answer"
}

disconnect() {
    echo '\q' >&"${COPROC[1]}"
    wait
}

# Usage: upgrade DATABASE OLD NEW PACKAGES
upgrade() {
    connect "$1"
    ask "$HULL"
    apt install "$4"/*.deb
    # As if they had come from a repository, as dependencies.
    apt-mark auto $(dpkg-query --show --showformat='${Package} ' "$name-[0-9]*") >/dev/null
    apt autoremove
    still_works "$2"
    works "$1" "$2"
    create "after_$1"
    works "after_$1" "$3"
    sql "$1" "ALTER EXTENSION pg_generalize UPDATE"
    still_works "$3"
    works "$1" "$3"
    disconnect
}

expect "there is no compiler" "" "$(command -v cc gcc make || true)"
expect "the checksums agree" "" "$(dpkg --verify "$name" "$name-$this")"
expect "every module is byte-compiled" "$(find "$libraries" -name '*.py' | wc -l)" \
    "$(find "$libraries" -name '*.pyc' -perm -o=r | wc -l)"
pg_ctlcluster "$major" main start
# It would hide our own rule, and holds only for a cluster that Debian's tools made.
rm -f /etc/apt/apt.conf.d/02autoremove-postgresql
create fresh
works fresh "$this"
apt purge "$name" "$name-$this"
expect_nothing_left

python=$(python3 -c 'import sys; print(sys.implementation.cache_tag)')
if compgen -G "/release/pg_generalize/*.$python-*.so" >/dev/null; then
    # All that its `make install` does after compiling.
    PYTHONPATH=/release python3 -B -m pg_generalize._cli install >/dev/null
    create released
    create forgotten
    upgrade released 0.1.0 "$this" /deb/this
    # As in a newer image, on the volume of an older one.
    rm -r "$libraries/0.1.0" "/usr/share/postgresql/$major/extension/pg_generalize--0.1.0.sql"
    sql forgotten "ALTER EXTENSION pg_generalize UPDATE"
    works forgotten "$this"
else
    echo "skipped: 0.1.0 is built for this machine's Python, which this Debian does not have"
    apt install /deb/this/*.deb
fi

upgrade fresh "$this" $next /deb/next
apt purge "$name-$this"
expect "only the new library is left" $next "$(ls "$libraries")"
works fresh $next
apt purge "$name" "$name-$next"
expect_nothing_left
pg_ctlcluster "$major" main stop
