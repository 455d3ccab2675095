#!/bin/bash
# Usage: lint.sh TOOLS [--write]
# Checks the format of all the JavaScript, or with --write mends it. Then it lints that, and checks the types of the source.
set -euo pipefail
bin=$1/node_modules/.bin
code=(src/javascript/package src/web tests/javascript tools/*.js bench/*.js ports/node/*.js)
"$bin/prettier" --log-level warn --tab-width 4 --print-width 120 "${2:---check}" "${code[@]}"
cp ports/node/eslint.config.js "$1"
"$bin/eslint" --config "$1/eslint.config.js" "${code[@]}"
"$bin/tsc" --project ports/node/tsconfig.json --typeRoots "$1/node_modules/@types"
