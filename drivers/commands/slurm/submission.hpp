#pragma once

// The options of `submit`.

#include <filesystem>
#include <optional>
#include <vector>

#include "drivers/commands/command.hpp"
#include "drivers/commands/slurm/scripts.hpp"

namespace episweep::slurm {

struct Submission {
  std::filesystem::path output;
  TaskShape shape;
  std::optional<std::int64_t> throttle;  ///< the most tasks that run at once
  Words sbatch_options;                  ///< for the arrays and the merge alike
  Words search_options;                  ///< for `threshold`; none for a sweep
  bool dry_run = false;
};

std::vector<Option> submission_options();

/// Throws InputError.
Submission submission_of(const Arguments& arguments);

}  // namespace episweep::slurm
