#!/bin/sh
# Installs each named command that is missing, through the system's package manager.
set -eu

present() {
    command -v "$1" >/dev/null 2>&1
}

missing=""
for name in "$@"; do
    present "$name" && continue
    if [ "$name" = chromium ] && { present chromium-browser || present google-chrome; }; then
        continue
    fi
    missing="$missing $name"
done
[ -n "$missing" ] || exit 0

manager=""
for candidate in apt-get dnf pacman apk brew; do
    if present "$candidate"; then
        manager=$candidate
        break
    fi
done
if [ -z "$manager" ]; then
    echo "Missing:$missing. No known package manager is here; install, then run make again." >&2
    exit 1
fi

packages=""
for name in $missing; do
    case "$manager:$name" in
        apt-get:chromedriver) name=chromium-driver ;;
        apk:chromedriver) name=chromium-chromedriver ;;
        pacman:chromedriver) name=chromium ;;
        brew:node) ;;
        *:node) name=nodejs ;;
        dnf:gfortran) name=gcc-gfortran ;;
        pacman:gfortran) name=gcc-fortran ;;
        brew:gfortran) name=gcc ;;
    esac
    packages="$packages $name"
done

as_root=""
if [ "$manager" != brew ] && [ "$(id -u)" != 0 ]; then
    as_root=sudo
fi
echo "Missing:$missing. Installing$packages with ${as_root:+sudo }$manager."

# $as_root and $packages are split into words on purpose.
case "$manager" in
    apt-get)
        $as_root apt-get update -qq
        $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq $packages >/dev/null
        ;;
    dnf) $as_root dnf install -y -q $packages ;;
    pacman) $as_root pacman -S --needed --noconfirm $packages ;;
    apk) $as_root apk add $packages ;;
    brew) brew install $packages ;;
esac
