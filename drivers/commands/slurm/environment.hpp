#pragma once

// sbatch lets variables override a script, and hands its whole environment on to the job.

namespace episweep::slurm {

/// Prepares this process's environment for calls of sbatch. It removes what an enclosing job has
/// set, and the SBATCH_ variables that would undo what the scripts rely on.
void clean_environment();

/// Makes squeue and scontrol ask the cluster to which sbatch sends. Throws InputError if the
/// environment names several.
void use_one_cluster();

}  // namespace episweep::slurm
