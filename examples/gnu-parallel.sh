#!/bin/sh
# Splits a batch with GNU parallel: gnu-parallel.sh SHARDS RENDER-ARGUMENT...
# For several machines that share a file system, set PARALLEL='--sshloginfile hosts --workdir .'
shards=$1
shift
seq "$shards" | parallel --will-cite --quote -I @SHARD@ rastra render --shard "@SHARD@/$shards" --skip-existing "$@"
