#!/bin/bash
# Usage: loading.sh BUILD. The time and peak memory of a whole run, for 1 and 10 million triangles in each format.
set -euo pipefail
build=$1
model=$build/bench-model
trap 'rm -f "$model"' EXIT

# The best of five, since a virtual machine is slow to hand out memory that it has not used lately.
measure() {
    for _ in 1 2 3 4 5; do
        /usr/bin/time -f '%e %M' "$build/rastra" render "$model" --size 512x512 -o /dev/null 2>&1
    done | sort -n | awk 'NR == 1 { printf " %s | %.0f |", $1, $2 / 1024 }'
}

echo '| format | 1 million: s | MiB | 10 million: s | MiB |'
echo '| --- | --: | --: | --: | --: |'
for format in obj stl-text stl-binary ply-text ply-binary glb-binary; do
    printf '| %s |' $format
    for side in 707 2236; do
        "$build/write-sheet" $format $side > "$model"
        sync "$model"
        measure
    done
    echo
done
