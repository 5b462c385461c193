#!/bin/bash
# One sweep as one SLURM job. Copy it, edit it, and submit it from the folder for the result:
#
#   sbatch sweep.sbatch JOB [OPTIONS OF episweep run]
#
# The profile is for the nodes of Cruz's dissertation: two Xeon E5405 with four cores each, and 8 GB.
# Each socket gets one rank, and each of its cores a thread. The default build runs on them.

#SBATCH --job-name=episweep
#SBATCH --nodes=1
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=4
#SBATCH --mem-per-cpu=900M
#SBATCH --time=8:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

episweep=${EPISWEEP:-episweep}

# If this was submitted from inside another job, srun would find that job's memory option too.
unset "${!SLURM_MEM_PER_@}"

# scancel sends TERM to the ranks and to this shell, which must outlive it while they save.
cancelled=''
trap 'cancelled=yes' TERM

srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit=1 \
  "$episweep" run --require-progress --threads "$SLURM_CPUS_PER_TASK" "$@"
status=$?

# The run finds the time limit itself, saves before it and exits with 3. The next start goes on from
# there, so --overwrite does not belong among the options. If no replica was finished in all that time,
# it exits with 1 instead.
if [[ $status == 3 && ! $cancelled ]] && ((${SLURM_RESTART_COUNT:-0} < 20)); then
  scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
