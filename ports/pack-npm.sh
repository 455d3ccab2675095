#!/bin/bash
# Usage: pack-npm.sh BUILD PORTS VERSION SOURCE...
# Gathers the JavaScript package in PORTS/package, with its types and licences, and packs it into BUILD.
set -euo pipefail
build=$(realpath "$1") ports=$2 version=$3 package=$2/package
shift 3

rm -rf "$package" && mkdir "$package"
cp src/javascript/package/*.js "$ports/wasm/rastra.wasm" LICENSE "$package"
chmod -x "$package/rastra.wasm"
sed "s/@VERSION@/$version/" src/javascript/package/package.json > "$package/package.json"
sed -E 's/\[([^]]*)\]\([^)]*\)/\1/g; /^!/d' docs/javascript.md > "$package/README.md"
ports/gather-licences.sh "$package/licences" "$@"
cp "$(dirname "$(realpath "$(command -v "$ZIG")")")/../lib/zig/libc/wasi/LICENSE-MIT" "$package/licences/wasi-libc.txt"

"$ports/node/node_modules/.bin/tsc" --project ports/node/tsconfig.json --typeRoots "$ports/node/node_modules/@types" \
    --noEmit false --declaration --emitDeclarationOnly --outDir "$ports/types"
cp "$ports"/types/javascript/package/*.d.ts "$package"
(cd "$package" && npm pack --silent --pack-destination "$build")
