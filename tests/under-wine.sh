#!/bin/bash
# Usage: BUILD=build PORTS=build/ports under-wine.sh
# Runs the unit tests, the golden pictures and tests/scripts/windows.sh on what the Windows archive holds.
set -euo pipefail
packaging/dependencies.sh test wine
unset RASTRA_IMPORTER RASTRA_CAD
ports=$(realpath "$PORTS")
export WINEPREFIX=$ports/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml=' LC_ALL=C.UTF-8
mkdir -p "$WINEPREFIX"
wineserver -p60
trap 'wineserver -k' EXIT
wineboot > /dev/null 2>&1

unpacked=$ports/unpacked
rm -rf "$unpacked"
python3 -m zipfile -e "$BUILD"/rastra-*-windows.zip "$unpacked"
mkdir "$unpacked/examples"
cp "$ports"/windows/examples/*.exe "$unpacked/rastra.dll" "$unpacked/examples"
cp "$ports/windows/tests/unit.exe" "$unpacked"

# Wine mends a misaligned vector move, where Windows would crash. So the code itself must have none.
aligned=$(x86_64-w64-mingw32-objdump -d "$unpacked/rastra.dll" | grep -cE 'vmov(ap[sd]|dqa(32|64)?) .*(%[yz]mm.*\(%r[sb]p|\(%r[sb]p.*%[yz]mm)' || true)
[ "$aligned" = 0 ] || { echo "rastra.dll has $aligned aligned moves of wide vectors on the stack" >&2; exit 1; }

for isa in portable $(grep -sow -m 1 avx2 /proc/cpuinfo) auto; do
    SUFFIX=.exe tests/render-pictures.sh "$unpacked" wine --isa "$isa"
    wine "$unpacked/rastra.exe" diff reference_images "$unpacked/pictures"
done
wine "$unpacked/unit.exe" > "$unpacked/unit.log" 2>&1 || { cat "$unpacked/unit.log"; exit 1; }
echo "unit, under wine: $(grep -c '  OK \]' "$unpacked/unit.log") passed, 0 failed"
BUILD=$unpacked tests/run-scripts.sh windows
