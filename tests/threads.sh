#!/bin/bash
# Runs whatever uses threads, in a build with ThreadSanitizer. That cannot cope with a widely randomised address space.
set -euo pipefail
export TSAN_OPTIONS=halt_on_error=1
run() { if setarch -R true 2> /dev/null; then setarch -R "$@"; else "$@"; fi; }
for pattern in 'renderers_on*' 'sorting*' 'a_large_*' 'chunks_of_*' 'lossless*'; do run "$BUILD/tests/unit" "$pattern" 2>&1 | grep -vE '=====|PASSED  \] 0'; done
run "$BUILD/rastra" render scenes/{bump,showcase,transparency}.yaml --size 160x120 --threads 6 -o "$BUILD/out/{stem}.png"
run "$BUILD/rastra" render scenes/animation.yaml --size 160x120 --threads 4 --frames 0-7 -o - > /dev/null
