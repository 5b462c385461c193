#!/bin/bash
# Strong and weak scaling over many nodes: 1, 2, 4, ... ranks, each with 1, 2, 4, ... threads.
#
#   sbatch [--nodes=N] scaling.sbatch JOB [OPTIONS OF episweep scaling]
#
# Give each socket a rank, and set --cpus-per-task to its cores. These values suit nodes with two
# Xeon E5405. The nodes are exclusive, since another job's load would be measured too.

#SBATCH --job-name=episweep-scaling
#SBATCH --nodes=8
#SBATCH --ntasks-per-node=2
#SBATCH --cpus-per-task=4
#SBATCH --exclusive
#SBATCH --time=2:00:00

episweep=${EPISWEEP:-episweep}

# If this was submitted from inside another job, srun would find that job's memory option too.
unset "${!SLURM_MEM_PER_@}"

# Outlive the signal of the time limit, so that the runs timed so far reach the table.
trap : TERM

# In blocks, the first ranks fill one node before the next is used.
srun --mpi=pmix --cpus-per-task="$SLURM_CPUS_PER_TASK" --kill-on-bad-exit=1 --distribution=block \
  "$episweep" scaling "$@"
