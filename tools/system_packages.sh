#!/bin/sh
# Installs the packages that are missing for one purpose, and upgrades none.
# Usage: system_packages.sh compiler PYTHON | server PG_CONFIG | newest DIRECTORY | maps
#     | browser DIRECTORY | mapshaper DIRECTORY | fuzzer
#     | containers | install PACKAGE...
set -eu

install() {
    [ $# -gt 0 ] || return 0
    as_root=
    [ "$(id -u)" -eq 0 ] || as_root=sudo
    echo "Installing $*"
    if ! command -v apt-get >/dev/null || ! $as_root true; then
        echo "error: these packages are missing, and installing them needs apt-get and root: $*" >&2
        exit 1
    fi
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends --no-upgrade "$@" >/dev/null
}

compiler() {
    missing=
    command -v "${CC:-cc}" >/dev/null || missing="gcc"
    [ -e /usr/include/stdio.h ] || missing="$missing libc6-dev"
    "$1" -c 'import ensurepip' 2>/dev/null || missing="$missing python3-venv ca-certificates"
    headers=$("$1" -c 'import sysconfig; print(sysconfig.get_path("include"))' 2>/dev/null) || true
    [ -e "$headers/Python.h" ] || missing="$missing python3-dev"
    install $missing
}

server() {
    pg_config=$1
    if [ -z "$pg_config" ]; then
        install postgresql
        pg_config=$(ls -v /usr/lib/postgresql/*/bin/pg_config | tail -n 1)
    elif ! command -v "$pg_config" >/dev/null; then
        echo "error: PG_CONFIG=$pg_config is not a program" >&2
        exit 1
    fi
    major=$("$pg_config" --version | sed -E 's/^PostgreSQL ([0-9]+).*/\1/')
    if [ "$major" -lt 14 ]; then
        echo "error: PostgreSQL 14 or later is needed, and $pg_config has $major" >&2
        exit 1
    fi
    extensions=$("$pg_config" --sharedir)/extension
    missing=
    [ -x "$("$pg_config" --bindir)/initdb" ] || missing="postgresql-$major"
    [ -e "$extensions/postgis.control" ] ||
        missing="$missing postgresql-$major-postgis-3 postgresql-$major-postgis-3-scripts"
    [ -e "$extensions/plpython3u.control" ] || missing="$missing postgresql-plpython3-$major"
    if [ -n "$missing" ] && [ "$extensions" != "/usr/share/postgresql/$major/extension" ]; then
        echo "error: the server of $pg_config needs PostGIS and PL/Python in $extensions" >&2
        exit 1
    fi
    install $missing
}

newest() {
    [ ! -e "$1/complete" ] || return 0
    if ! command -v micromamba >/dev/null; then
        echo "error: the newest server comes from conda-forge, through micromamba, which is missing." >&2
        echo "Install it as https://mamba.readthedocs.io says, and put it on PATH." >&2
        exit 1
    fi
    echo "Installing PostgreSQL 18 and PostGIS 3.6 in $1"
    rm -rf "$1"
    umask 022
    micromamba create --quiet --yes --prefix "$1" --override-channels --channel conda-forge \
        postgresql=18 postgresql-plpython postgis=3.6
    touch "$1/complete"
}

containers() {
    missing=
    command -v buildah >/dev/null || missing="buildah"
    command -v debootstrap >/dev/null || missing="$missing debootstrap debian-archive-keyring"
    command -v ip >/dev/null || missing="$missing iproute2"
    install $missing
}

maps() {
    missing=
    command -v ogrinfo >/dev/null || missing="gdal-bin"
    command -v mapserv >/dev/null || missing="$missing mapserver-bin"
    install $missing
}

# Chromium, and MapLibre GL JS in the directory.
browser() {
    version=5.24.2
    sha512=0c393fb3ef7590743b153cfdebb99e2e955d6f5f87d20f129fa8b33da4fb3259b62d470e93e56a70c8e24f1a0cb96b27bd39eb91c2048034b1ee121501ca9659
    command -v chromium >/dev/null || install chromium
    mkdir -p "$1"
    cd "$1"
    archive=maplibre-gl-$version.tgz
    [ ! -e "$archive.complete" ] || return 0
    command -v npm >/dev/null || install npm
    echo "Installing MapLibre GL JS $version in $1"
    rm -f ./*.complete
    npm pack --silent "maplibre-gl@$version" >/dev/null
    echo "$sha512  $archive" | sha512sum --check --quiet
    tar -xzf "$archive" --strip-components=2 package/dist/maplibre-gl.js
    mv "$archive" "$archive.complete"
}

# The peer of the benchmark suite `files`, in the directory.
mapshaper() {
    version=0.8.14
    [ ! -e "$1/$version.complete" ] || return 0
    command -v npm >/dev/null || install npm
    echo "Installing mapshaper $version in $1"
    mkdir -p "$1"
    rm -f "$1"/*.complete
    npm install --silent --prefix "$1" --ignore-scripts --omit=optional --no-audit --no-fund \
        --save-exact "mapshaper@$version"
    touch "$1/$version.complete"
}

fuzzer() {
    command -v clang >/dev/null || install clang
    # Debian only recommends the sanitizers' runtime.
    ls "$(clang -print-runtime-dir)"/libclang_rt.asan* >/dev/null 2>&1 || install libclang-rt-dev
}

"$@"
