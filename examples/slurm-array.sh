#!/bin/sh
# Splits a batch as a Slurm job array: sbatch --array=1-SHARDS slurm-array.sh RENDER-ARGUMENT...
#SBATCH --job-name=rastra
#SBATCH --cpus-per-task=1
#SBATCH --output=rastra-%A-%a.log
exec rastra render --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX" --skip-existing \
    --threads "${SLURM_CPUS_PER_TASK:-1}" "$@"
