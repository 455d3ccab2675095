#!/bin/bash
# Usage: render-pictures.sh BUILD RUN [RENDER-OPTION]...
# Renders every golden picture into BUILD/pictures. RUN is empty, or what starts a program of that build.
set -euo pipefail
build=$1 run=$2 suffix=${SUFFIX:-} out=$1/pictures
shift 2
rm -rf "$out" "$build/heat-maps"
$run "$build/rastra$suffix" render scenes/*.yaml -o "$out/{stem}.png" --strict --quiet "$@"
$run "$build/rastra$suffix" render scenes/light-directional.yaml -o /dev/null "$@" \
    --depth "$out/data-depth.png" --normals "$out/data-normals.png" --ids "$out/data-ids.png"
$run "$build/rastra$suffix" render tests/compatibility/version-1{,-model,-lobes,-poses,-pinhole,-programs,-figures}.yaml -o "$out/{stem}.png" --strict --quiet "$@"
$run "$build/examples/model_to_png$suffix" scenes/assets/gear.stl "$out/example-model.png"
$run "$build/examples/mesh_in_code$suffix" "$out/example-mesh.png"
$run "$build/examples/shader$suffix" world 1 "$out/example-shader-world.png"
$run "$build/examples/shader$suffix" screen -2 "$out/example-shader-screen.png"
$run "$build/examples/pixels$suffix" "$out/example-pixels.png"
$run "$build/examples/mirror$suffix" "$out/example-mirror.png"
