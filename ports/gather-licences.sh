#!/bin/bash
# Usage: gather-licences.sh FOLDER SOURCE...
# Copies the licence of each library that a port holds, and those of stb and the font.
set -euo pipefail
mkdir -p "$1"
for source in "${@:2}"; do cp "$source/debian/copyright" "$1/$(basename "$source").txt"; done
cp /usr/share/doc/libstb-dev/copyright "$1/stb.txt"
cp src/image/font/LICENSE "$1/dejavu.txt"
# Debian's files refer to these for the full text.
cp /usr/share/common-licenses/Apache-2.0 "$1/Apache-2.0.txt"
