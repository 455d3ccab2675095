#!/bin/bash
# Usage: bundle-libraries.sh FOLDER PROGRAM...
# Copies every library that the programs load, but for the parts of the C library, with its licence.
set -euo pipefail
mkdir -p "$1"
ldd "${@:2}" | awk '$2 == "=>" && $1 !~ /^(libc|libm|libdl|libpthread|librt|ld-linux.*|libc\.musl.*)\.so/ { print $1, $3 }' | sort -u |
    while read -r name path; do
        install "$path" "$1/$name"
        package=$(dpkg-query -S "*/$(basename "$(realpath "$path")")" 2> /dev/null | sed -n '1s/:.*//p') || true
        [ ! -e "/usr/share/doc/$package/copyright" ] || cp "/usr/share/doc/$package/copyright" "$1/$package.licence.txt"
    done
