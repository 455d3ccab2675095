#!/bin/bash
# Usage: BUILD=build PORTS=build/ports run.sh
# Installs the packed package in a folder outside the checkout, and runs the tests from there.
set -euo pipefail
export PROJECT=$PWD WEB=$(realpath "$BUILD/web") SCREENSHOTS=$(realpath -m "$BUILD/screenshots")
tools=$(realpath "$PORTS/node/node_modules") packed=$(realpath "$BUILD"/rastra-*.tgz)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

[ "$(stat -c %s "$packed")" -lt 1000000 ] || { echo "$packed is over 1 MB" >&2; exit 1; }
echo '{"type": "module"}' > package.json
npm install --silent --offline --no-audit --no-fund "$packed"
[ "$(ls node_modules)" = rastra ]
ln -s "$tools/playwright-core" node_modules
cp "$PROJECT"/tests/javascript/*.{js,ts} .

"$tools/.bin/tsc" --strict --noEmit --target es2022 --module nodenext types.ts
node --test --test-concurrency=1 --test-reporter=spec ./*.test.js
