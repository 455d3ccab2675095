#!/bin/bash
# Usage: BUILD=build run-scripts.sh NAME...
# Runs every test_* function of each tests/scripts/NAME.sh, in an empty folder with the build on the PATH.
project=$PWD
build=$(realpath "$BUILD")
assets=$project/scenes/assets
export PATH=$build:$PATH LC_ALL=C.UTF-8

# Runs a command that must exit with this status and say this on standard error.
fails_with() {
    local status=$1 message=$2 actual=0
    shift 2
    "$@" 2> "$scratch/said" || actual=$?
    cat "$scratch/said"
    [ "$actual" = "$status" ] && grep -qF -- "$message" "$scratch/said"
}

# Waits up to twenty seconds for a command to succeed.
eventually() {
    for _ in $(seq 200); do
        "$@" && return
        sleep 0.1
    done
    return 1
}

files_here() { find . -type f -printf '%P\n' | sort | xargs; }

passed=0 failed=0
for name; do
    for test in $(grep -o '^test_[a-z_0-9]*' "tests/scripts/$name.sh"); do
        scratch=$(mktemp -d)
        mkdir "$scratch/work"
        (set -exo pipefail; . "tests/scripts/$name.sh"; cd "$scratch/work"; "$test") > "$scratch/log" 2>&1
        if [ $? = 0 ]; then
            passed=$((passed + 1))
        else
            failed=$((failed + 1))
            echo "FAILED $name: $test"
            tail -n 20 "$scratch/log"
        fi
        rm -rf "$scratch"
    done
done
echo "$*: $passed passed, $failed failed"
[ "$failed" = 0 ] && [ "$passed" != 0 ]
