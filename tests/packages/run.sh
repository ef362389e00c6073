#!/bin/bash
# Builds the images and packages in a bare Debian, then installs and queries each. Needs root, and
# no container engine. `make test-packages` runs it, and docs/releasing.md says what each part does.
# Usage: run.sh DIRECTORY BUNDLE RELEASE_LIBRARY [DEBIAN:PART]...
set -euo pipefail

if [ "$(id -u)" -ne 0 ]; then
    echo "error: bootstrapping a Debian needs root" >&2
    exit 1
fi
# Every mount and every process ends with these namespaces.
[ $$ -eq 1 ] || exec unshare --mount --pid --mount-proc --kill-child "$0" "$@"
trap 'exit 130' INT TERM

mkdir -p "$1"
directory=$(realpath "$1") bundle=$(realpath "$2") release=$(realpath "$3")
shift 3
[ $# -gt 0 ] || set -- {12,13}:{images,serve,deb,suite} 12:pgxn
cd "$(dirname "$0")/../.."
declare -A codenames=([12]=bookworm [13]=trixie)
export BUILDAH_ISOLATION=chroot

buildah() { command buildah "${storage[@]}" "$@"; }

# Each Debian has a folder of its own, so the two can be checked at the same time.
take_folder() {
    kept=$directory/debian-$debian
    archives=$kept/archives
    mkdir -p "$archives" "$kept/deb" "$kept/run"
    exec 9>"$kept/lock"
    flock 9
    mountpoint --quiet "$kept/run" || mount -t tmpfs none "$kept/run"
    storage=(--root "$kept/storage" --runroot "$kept/run" --storage-driver "${STORAGE_DRIVER:-overlay}")
    # What a failed run left.
    buildah rm --all >/dev/null
}

# Like Debian's own image, but it trusts the certificates that were added to this machine.
bootstrap() {
    buildah inspect --type image "localhost/bare:$debian" &>/dev/null && return
    local container tree certificates=/etc/ssl/certs/ca-certificates.crt
    container=$(buildah from scratch)
    tree=$(buildah mount "$container")
    unshare --mount debootstrap --variant=minbase --cache-dir="$archives" \
        "${codenames[$debian]}" "$tree" >/dev/null
    rm -rf "$tree"/var/cache/apt/archives/*.deb "$tree"/var/lib/apt/lists/*
    printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$tree/usr/sbin/policy-rc.d"
    echo 'Dir::Cache { pkgcache ""; srcpkgcache ""; };' > "$tree/etc/apt/apt.conf.d/no-cache"
    echo force-unsafe-io > "$tree/etc/dpkg/dpkg.cfg.d/no-sync"
    cp -rL /usr/local/share/ca-certificates "$tree/usr/local/share/"
    buildah config --env PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin \
        --env PIP_CERT=$certificates --env NODE_EXTRA_CA_CERTS=$certificates "$container"
    buildah commit --quiet --rm "$container" "localhost/bare:$debian" >/dev/null
}

# Makes a container of an image. `online` and `offline` run a command in it.
enter() {
    container=$(buildah from --pull-never "localhost/$1:$debian")
    inside=(buildah "${storage[@]}" run --volume "$archives:/var/cache/apt/archives"
        --volume "$PWD/tests/packages:/checks:ro" --volume "$kept/deb:/deb"
        --volume "$bundle:/bundle.zip:ro" --volume "$release:/release:ro")
}

online() { command "${inside[@]}" "$container" -- "$@"; }

# For whatever starts a server on a port: its network has only a loopback.
offline() {
    unshare --net sh -c 'ip link set lo up && exec "$@"' - "${inside[@]}" "$container" -- "$@"
}

part_images() {
    bootstrap
    local target options=(--build-arg "BASE=localhost/bare:$debian")
    # Only Debian 13 runs the whole suite, and so needs the optimizer.
    [ "$debian" = 13 ] || options+=(--build-arg CFLAGS=-O0)
    # A copy, or an edit between two targets would have all of it compiled again.
    mkdir -p "$kept/run/context"
    tar --create --exclude=./.git --exclude=./build . | tar --extract --directory="$kept/run/context"
    for target in postgis build serve ""; do
        buildah bud --layers --pull-never --format docker "${options[@]}" \
            --volume "$archives:/var/cache/apt/archives" --file "$kept/run/context/docker/Dockerfile" \
            ${target:+--target "$target"} --tag "localhost/${target:-default}:$debian" "$kept/run/context"
    done
    buildah rmi --prune >/dev/null
}

part_serve() {
    local image
    for image in serve default; do
        enter $image
        offline /checks/serve.sh \
            "$(buildah inspect --format '{{index .Docker.Config.Cmd 0}}' "$container")" \
            "$(buildah inspect --format '{{.Docker.Config.StopSignal}}' "$container")"
    done
    enter serve
    online sh -c '! command -v cc && ! command -v make'
    buildah images --format '{{.Name}}:{{.Tag}} {{.Size}}' | grep -E "/(serve|default):$debian "
}

part_deb() {
    enter build
    online /checks/make_debs.sh
    enter bare
    online sh -c 'apt-get update -qq && DEBIAN_FRONTEND=noninteractive \
        apt-get install -qq --yes --no-install-recommends /deb/this/*.deb >/dev/null'
    offline /checks/deb.sh
}

part_suite() {
    enter default
    if [ "$debian" = 13 ]; then online make test; else online make test ARGS=tests/test_docs.py; fi
    inside+=(--user root)
    online make demo
}

part_pgxn() {
    enter postgis
    online tools/system_packages.sh install pgxnclient make sudo
    online useradd --create-home admin
    online sh -c 'printf "Defaults !fqdn\nadmin ALL=NOPASSWD: ALL\n" >> /etc/sudoers'
    online runuser -u admin -- env CFLAGS=-O0 pgxn install --sudo -- /bundle.zip
    offline /checks/pgxn.sh
}

for step; do
    debian=${step%%:*} part=part_${step#*:}
    if [[ ! $debian =~ ^1[23]$ ]] || ! declare -F "$part" >/dev/null; then
        echo "error: $step is not 12 or 13, a colon, and images, serve, deb, suite or pgxn" >&2
        exit 2
    fi
    take_folder
    echo "== $step"
    TIMEFORMAT="== $step took %0R s, with %0U + %0S s of processor time"
    time "$part"
    buildah rm --all >/dev/null
    echo "== $step passed"
done
