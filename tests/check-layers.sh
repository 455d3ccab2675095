#!/bin/bash
# Usage: check-layers.sh LIBRARY-OBJECT...
# Checks that dependencies point one way, between folders and between files.
status=0

# A folder includes only itself and what the pattern matches.
allow() {
    grep -rnP "#include \"(?!$1/|\w+\.inc|$2)" "src/$1" && status=1
}
below=platform/
for folder in platform base image material geometry shader pipeline scene formats importer; do
    allow $folder "$below"
    below="$below|$folder/"
done
# Within the pipeline, a stage does not reach into one that builds on it.
grep -rn '#include "pipeline/raster/' src/pipeline/primitives && status=1
grep -rn '#include "pipeline/effects/' src/pipeline/shading && status=1
# The two front ends see the library through its public header.
allow cli 'platform/|base/bayer.h'
allow javascript 'platform/|cli/|importer/'
allow viewer 'platform/|cli/apply.h|cli/inputs.h|base/vec3.h'

# Only src/platform includes a header of the system beyond C11's, or asks which system or processor this is.
standard='assert|ctype|errno|fenv|float|inttypes|limits|locale|math|setjmp|std[a-z]*|string|time|uchar|wchar'
libraries='rastra|zlib|yaml|jansson|zstd|zstd_errors|bzlib|expat|tiffio|gif_lib|SDL|stb_\w+|(webp|assimp|draco)/[\w/]+'
outside=(-rnP src include --include='*.[ch]' --include='*.cc' --include='*.hh' --exclude-dir=platform)
grep -e "^#\s*include <(?!($standard|$libraries)\.h>|\w+>|\w+\.hxx>)" "${outside[@]}" && status=1
grep -e '^#\s*(el)?if.*\b(?!__cplusplus|__clang_analyzer__)_[_A-Z]' "${outside[@]}" && status=1

# No two files of the library call each other, however indirectly. tsort names the files of a loop.
nm -A "$@" | awk '{ sub(/:.*/, "", $1) }
    $(NF - 1) == "U" { user[++count] = $1; used[count] = $NF }
    $(NF - 1) ~ /^[TDR]$/ { owner[$NF] = $1 }
    END { for (i = 1; i <= count; i++) if (used[i] in owner) print user[i], owner[used[i]] }' |
    tsort > /dev/null || status=1
exit $status
