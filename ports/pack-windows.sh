#!/bin/bash
# Usage: pack-windows.sh BUILD VERSION SOURCE...
# Adds the headers and the licences to BUILD/windows, and makes a ZIP archive and a Python wheel of it.
set -euo pipefail
build=$1 version=$2
shift 2

cp -r include "$build/windows"
cp LICENSE "$build/windows/LICENSE.txt"
ports/gather-licences.sh "$build/windows/licences" "$@"
for package in libutfcpp-dev mingw-w64-common gcc-mingw-w64-base; do
    cp "/usr/share/doc/$package/copyright" "$build/windows/licences/$package.txt"
done
rm -f "$build/rastra-$version-windows.zip"
(cd "$build/windows" && zip -qrX "../rastra-$version-windows.zip" .)

package=$build/ports/windows-wheel
rm -rf "$package" && mkdir -p "$package"
cp -r src/python/rastra "$package"
cp -r "$build"/windows/{rastra.dll,rastra-import.exe,licences} "$package/rastra"
python3 -B packaging/wheel_backend.py "$package" win_amd64 "$build"
