#!/bin/bash
#SBATCH --job-name=job
#SBATCH --ntasks=1
#SBATCH --cpus-per-task=1
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@120

# One task of the array. The argument is the shard of the array's index 0.
shard=$((${1:-0} + SLURM_ARRAY_TASK_ID))
requeues=${SLURM_RESTART_COUNT:-0}

# Left over if the array was submitted from inside another job.
unset SLURM_STEP_NUM_TASKS PMIX_RANK PMI_RANK PMI_SIZE "${!SLURM_CPU_BIND@}"

# The run saves and stops at USR1, the warning of the time limit, and at scancel's TERM.
run='' warned='' cancelled=''
trap 'warned=yes; kill -USR1 "$run"' USR1
trap 'cancelled=yes' TERM

@PROGRAM@ run job.toml --threads 1 \
  --shard "$shard/3" --output "shard-$shard.h5" &
run=$!

# Each signal ends a wait early.
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?

# Status 3 means saved but unfinished. A warning may also catch the run before it has begun.
if [[ $cancelled ]] || ! [[ $status == 3 || ($warned && $status -gt 128) ]]; then
  exit "$status"
elif ((requeues < 20)); then
  echo "Shard $shard goes back into the queue."
  scontrol requeue "${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"
else
  echo "Shard $shard is unfinished after $requeues requeues; submit again to go on."
fi
exit 3
