#!/bin/bash
# Usage: windows.sh BUILD PORTS. The frame times of the Windows build under wine, in turns with those of the Linux one.
set -euo pipefail
export WINEPREFIX=$(realpath -m "$2/wine") WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
frame_ms() { "$@" bench "scenes/$scene.yaml" --size 1920x1080 --frames 15 --json | jq .median_ms; }

echo '| scene | Linux ms | Windows ms | ratio |'
echo '| --- | --: | --: | --: |'
for scene in shading showcase lobes transparency texture-filters glsl-screen splats; do
    for _ in 1 2 3 4 5; do
        echo "$(frame_ms "$1/rastra") $(frame_ms wine "$1/windows/rastra.exe")"
    done | awk -v name=$scene 'NR == 1 || $1 < ours { ours = $1 } NR == 1 || $2 < theirs { theirs = $2 }
        END { printf "| %s | %.1f | %.1f | %.2f |\n", name, ours, theirs, theirs / ours }'
done
