#!/bin/bash
# Usage: run.sh BUILD FORMAT SECONDS. The corpus and any finding stay under BUILD.
set -euo pipefail
corpus=$1/corpus/$2
mkdir -p "$corpus"
find scenes tests/fuzz/seeds tests/compatibility tests/models -name "*.$2" -exec cp {} "$corpus" \;
if [ "$2" = stl ]; then
    head -c 484 scenes/assets/gear.stl > "$corpus/gear.stl"
    printf '\10\0' | dd of="$corpus/gear.stl" bs=1 seek=80 conv=notrunc status=none
fi
case $2 in
3mf) tr '~' '\f' < tests/fuzz/seeds/project.parts > "$corpus/project" ;;
vert) tr '~' '\f' < tests/fuzz/seeds/stages.glsl > "$corpus/stages" ;;
gz) gzip < tests/fuzz/seeds/forms.obj > "$corpus/forms" ;;
zip) zip -qj - tests/fuzz/seeds/forms.* > "$corpus/forms" ;;
npy) printf "\x93NUMPY\1\0\x36\0{'descr': '<f4', 'fortran_order': True, 'shape': (1,2)}12345678" > "$corpus/pair" ;;
points) printf "\x93NUMPY\1\0\x3a\0{'descr': '<f4', 'fortran_order': False, 'shape': (2, 4)}\n%032d" 7 > "$corpus/pair" ;;
spz) printf 'NGSP\3\0\0\0\1\0\0\0\1\14\0\0%029d' 7 > "$corpus/one" ;;
splat) head -c 640 scenes/assets/knot.splat > "$corpus/knot.splat" ;;
las) printf 'LASF%020d\1\2%068d\343\0\343\0\0\0\0\0\0\0\2\32\0\2\0\0\0%0168d' 1 2 3 > "$corpus/two" ;;
bmp) printf 'BM\0\0\0\0\0\0\0\0\76\0\0\0\50\0\0\0\2\0\0\0\1\0\0\0\1\0\10\0\1\0\0\0%020d12345678\2\1\0\1' 0 | tr 0 '\0' > "$corpus/runs" ;;
tif) printf 'II*\0\10\0\0\0\2\0\0\1\3\0\1\0\0\0\4\0\0\0\1\1\4\0\1\0\0\0\4\0\0\0' > "$corpus/header" ;;
esac
longest=4096
case $2 in gl*) longest=20000 ;; esac
FUZZ_FORMAT=$2 RASTRA_IMPORTER=/nonexistent "$1/fuzz" "$corpus" -max_total_time="$3" -max_len=$longest -timeout=20 \
    -artifact_prefix="$1/$2-" > "$1/$2.log" 2>&1 || { tail -n 40 "$1/$2.log"; exit 1; }
echo "$2: $(tail -n 1 "$1/$2.log")"
