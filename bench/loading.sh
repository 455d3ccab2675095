#!/bin/bash
# Usage: loading.sh BUILD. The time and peak memory of a whole run, for 1 and 10 million triangles or points in each format.
set -euo pipefail
build=$1
trap 'rm -f "$build"/bench-model.*' EXIT

# The best of five, since a virtual machine is slow to hand out memory that it has not used lately.
measure() {
    for _ in 1 2 3 4 5; do
        /usr/bin/time -f '%e %M' "$build/rastra" render "$1" --size 512x512 -o /dev/null 2>&1
    done | sort -n | awk 'NR == 1 { printf " %s | %.0f |", $1, $2 / 1024 }'
}

# WRITER FORMAT SIDE...
row() {
    local writer=$1 format=$2 model=$build/bench-model.${2%%-*}
    printf '| %s |' "$format"
    for side in "${@:3}"; do
        "$build/$writer" "$format" "$side" > "$model"
        sync "$model"
        measure "$model"
    done
    rm "$model"
    echo
}

echo '| format | 1 million: s | MiB | 10 million: s | MiB |'
echo '| --- | --: | --: | --: | --: |'
for format in obj stl-text stl-binary ply-text ply-binary glb-binary; do
    row write-sheet $format 707 2236
done
for format in xyz pts csv pcd-ascii pcd-binary pcd-binary_compressed ply-splats; do
    row write-cloud $format 1000 3162
done

# F3D is the usual way to a picture of a STEP file. Debian's build needs a display, which is started beforehand.
command -v f3d xvfb-run > /dev/null || exit 0
model=tests/models/bearing.step
printf '\n| STEP | s | MiB |\n| --- | --: | --: |\n| Rastra |%s\n' "$(measure $model)"
cp $model "$build/bench-model.stp"
for _ in 1 2 3 4 5; do
    xvfb-run -a /usr/bin/time -f '%e %M' f3d "$build/bench-model.stp" --resolution=512,512 --output="$build/bench-model.png" 2>&1
done | grep '^[0-9]' | sort -n | awk 'NR == 1 { printf "| F3D | %s | %.0f |\n", $1, $2 / 1024 }'
