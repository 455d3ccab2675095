#!/bin/bash
# Usage: windows-libraries.sh SOURCES FOLDER NAME...
# Cross-builds those of the larger libraries that are not built yet, with their own CMake files, and installs them in FOLDER.
set -euo pipefail
sources=$(realpath "$1") prefix=$(realpath -m "$2")
shift 2
cross=x86_64-w64-mingw32

# NAME OPTION...
build() {
    local work=$prefix/work/$1
    cmake -S "$sources/$1" -B "$work" -G Ninja -DCMAKE_SYSTEM_NAME=Windows -DCMAKE_SYSTEM_PROCESSOR=AMD64 \
        -DCMAKE_C_COMPILER=$cross-gcc-posix -DCMAKE_CXX_COMPILER=$cross-g++-posix -DCMAKE_RC_COMPILER=$cross-windres \
        -DCMAKE_FIND_ROOT_PATH="$prefix" -DCMAKE_FIND_ROOT_PATH_MODE_{LIBRARY,INCLUDE,PACKAGE}=ONLY \
        -DCMAKE_INSTALL_PREFIX="$prefix" -DCMAKE_BUILD_TYPE=Release -DCMAKE_{C,CXX}_FLAGS_RELEASE='-O1 -w -DNDEBUG' \
        -DBUILD_SHARED_LIBS=OFF -DZLIB_INCLUDE_DIR="$sources/zlib" -DZLIB_LIBRARY="$prefix/libothers.a" "${@:2}"
    cmake --build "$work" --parallel "$(nproc)" ${target:+--target $target}
    [ -n "${target:-}" ] || cmake --install "$work"
}

build_libjpeg-turbo() { build libjpeg-turbo -DENABLE_SHARED=OFF -DWITH_TURBOJPEG=OFF -DWITH_SIMD=OFF; }
build_tiff() { build tiff -Dtiff-{tools,tests,contrib,docs}=OFF -Dcxx=OFF; }
build_libsdl2() { build libsdl2 -DSDL_SHARED=OFF -DSDL_{TEST,AUDIO,HAPTIC,SENSOR,HIDAPI,VULKAN,OPENGLES}=OFF; }
build_cmocka() { build cmocka -DWITH_STATIC_LIB=ON -DWITH_EXAMPLES=OFF; }

build_draco() {
    target=draco_static build draco -DDRACO_{TESTS,MAYA_PLUGIN,UNITY_PLUGIN,JS_GLUE}=OFF
    install -D -t "$prefix/lib" "$prefix/work/draco/libdraco.a"
    install -D -t "$prefix/include/draco" "$prefix/work/draco/draco/draco_features.h"
}

# Debian's source leaves out the copies of other libraries that Assimp brings, so they are lent to it here.
build_assimp() {
    ln -sfn ../../zlib/contrib/minizip "$sources/assimp/contrib/unzip"
    touch "$sources/assimp/contrib/unzip/crypt.c"
    mkdir -p "$prefix/lent"
    ln -sf /usr/include/stb /usr/include/stb/* /usr/include/utf8cpp /usr/include/utf8cpp/* "$prefix/lent"
    touch "$prefix/lent/draco-config.cmake" # only its reader of glTF would use that
    build assimp -Ddraco_DIR="$prefix/lent" -DCMAKE_CXX_FLAGS="-isystem $prefix/lent -Wa,-mbig-obj" -DASSIMP_NO_EXPORT=ON -DASSIMP_BUILD_MINIZIP=ON \
        -DASSIMP_{BUILD_TESTS,BUILD_ZLIB,BUILD_ASSIMP_TOOLS,WARNINGS_AS_ERRORS,BUILD_ALL_IMPORTERS_BY_DEFAULT}=OFF \
        -DASSIMP_BUILD_{FBX,COLLADA,3DS,AMF,DXF,X,LWO}_IMPORTER=ON
}

mkdir -p "$prefix/work"
for name; do
    [ -e "$prefix/work/$name.done" ] && continue
    echo "  MAKE $name"
    ("build_$name") > "$prefix/work/$name.log" 2>&1 &
    wait $! || { tail -n 30 "$prefix/work/$name.log" >&2; exit 1; }
    touch "$prefix/work/$name.done"
done
