#!/bin/bash
# Usage: same-pixels.sh BUILD [short]
# Holds the golden pictures against other compilers, optimisation levels and processors, exactly.
set -euo pipefail
build=$1
short=${2:-}
export RASTRA_IMPORTER=$(realpath "$build/rastra-import")

check() {
    echo "== $1"
    shift
    make -s golden WITH_SDL= WITH_ASSIMP= WITH_CAD= "$@" | grep -v '^  [A-Z][A-Z]  '
}

# The arm64 libraries are unpacked beside the build, since installing them would change the machine's own.
fetch_arm_libraries() {
    local root=$1 apt=(-o APT::Architecture=arm64 -o APT::Architectures=arm64 -o "Dir::State::lists=$1/lists"
        -o Dir::State::status=/dev/null -o "Dir::Cache=$1/cache" -o APT::Sandbox::User="$(id -un)" -qq)
    [ -e "$root/usr/lib/aarch64-linux-gnu/libgif.a" ] && return
    mkdir -p "$root/lists/partial"
    apt-get "${apt[@]}" update
    (cd "$root" && apt-get "${apt[@]}" download libyaml-dev zlib1g-dev libjansson-dev libwebp-dev libzstd-dev libbz2-dev libgif-dev)
    for package in "$root"/*.deb; do dpkg-deb -x "$package" "$root"; done
}

check_arm() {
    local root=$(realpath -m "$build/arm64")
    fetch_arm_libraries "$root"
    check "aarch64, gcc $*" BUILD="$build/aarch64$1" CC=aarch64-linux-gnu-gcc OBJCOPY=aarch64-linux-gnu-objcopy \
        CFLAGS="$1 -Werror" CPPFLAGS="-idirafter $root/usr/include" LDFLAGS="-static -L$root/usr/lib/aarch64-linux-gnu" \
        RUN=qemu-aarch64 "${@:2}"
}

check "a processor without AVX2" BUILD="$build" RUN="qemu-x86_64 -cpu Nehalem"
if [ -n "$short" ]; then
    check_arm -O1 FLAGS_portable=-DSMALL_KERNELS # only NEON is run, and this is far quicker to build
    exit
fi
check_arm -O2
check_arm -O2 RENDER_FLAGS="--isa portable"
check_arm -O0
for variant in gcc-O0 gcc-O2 clang-O0 clang-O2; do
    for isa in portable avx2 auto; do
        check "$variant, $isa" BUILD="$build/$variant" CC="${variant%-*}" CFLAGS="-${variant#*-} -Werror" RENDER_FLAGS="--isa $isa"
    done
done
