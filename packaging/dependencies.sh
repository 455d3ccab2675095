#!/bin/sh
# Usage: dependencies.sh GROUP...
# On Debian and Ubuntu, installs the packages that are missing. Elsewhere, lists them all.
set -eu

packages_of() {
    case $1 in
    build) echo gcc libc6-dev make pkg-config libyaml-dev libstb-dev zlib1g-dev libjansson-dev libwebp-dev libzstd-dev \
        libsdl2-dev libassimp-dev libexpat1-dev libbz2-dev libtiff-dev libgif-dev libdraco-dev g++ \
        libocct-data-exchange-dev libocct-ocaf-dev libocct-visualization-dev ;;
    test) echo libcmocka-dev jq parallel xvfb xdotool x11-apps ffmpeg zip python3-numpy python3-pytest ;;
    bench) echo libosmesa6-dev time ;;
    ci) echo libzip-dev clang clang-format clang-tidy git dpkg-dev qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross \
        libclang-rt-dev mypy python3-pip python3-venv ;;
    ports) echo dpkg-dev xz-utils bzip2 zip ;;
    windows) echo g++-mingw-w64-x86-64-posix cmake ninja-build libutfcpp-dev ;;
    wine) echo wine wine64 ;;
    browser) echo chromium fonts-dejavu-core ;;
    fuzz) echo clang libclang-rt-dev libzip-dev ;;
    esac
}

wanted=$(for group; do packages_of "$group"; done)
if ! command -v apt-get > /dev/null; then
    echo "This needs your system's equivalents of these Debian packages:" $wanted >&2
    exit 0
fi

missing=$(for package in $wanted; do
    dpkg-query -W -f '${Status}\n' "$package" 2> /dev/null | grep -q 'ok installed' || echo "$package"
done)
[ -n "$missing" ] || exit 0
echo "Installing with apt-get:" $missing >&2
as_root=
[ "$(id -u)" = 0 ] || as_root=sudo
$as_root apt-get update -qq
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing > /dev/null
