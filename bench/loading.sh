#!/bin/bash
# Usage: loading.sh BUILD. The time and peak memory of a whole run, for 1 and 10 million triangles in each format.
set -euo pipefail
model=$1/bench-model
trap 'rm -f "$model"' EXIT
echo '| format | 1 million: s | MiB | 10 million: s | MiB |'
echo '| --- | --: | --: | --: | --: |'
for format in obj stl-text stl-binary ply-text ply-binary; do
    printf '| %s |' $format
    for side in 707 2236; do
        "$1/write-sheet" $format $side > "$model"
        sync "$model"
        /usr/bin/time -f '%e %M' "$1/rastra" render "$model" --size 512x512 -o /dev/null 2>&1 | awk '{ printf " %s | %.0f |", $1, $2 / 1024 }'
    done
    echo
done
