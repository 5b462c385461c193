#!/bin/bash
#SBATCH --job-name=job.merge
#SBATCH --cpus-per-task=1
#SBATCH --open-mode=append

# Left over if the array was submitted from inside another job.
unset SLURM_STEP_NUM_TASKS PMIX_RANK PMI_RANK PMI_SIZE

# If a task did not finish, this merges what there is, names what is missing and exits with 3.
exec @PROGRAM@ merge shard-*.h5 --output @FOLDER@/job.h5
