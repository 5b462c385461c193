#pragma once

// The batch scripts of a submission. They run in its SubmissionFolder.
//
// sbatch reads #SBATCH lines by quoting rules of its own, so no text of the user's goes into one.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include "drivers/commands/process.hpp"

namespace episweep::slurm {

/// How each task of the array runs.
struct TaskShape {
  std::uint32_t shards = 1;
  int ranks = 1;
  int threads = 1;
  int requeues = 0;                 ///< how often it may go back into the queue
  std::optional<double> seconds{};  ///< its time limit
  Words launcher{};                 ///< what starts the ranks; nothing for a single one
  Words run_options{};
  bool has_base = false;  ///< it leaves out what `base_file` holds
};

/// What an srun needs in order to start the task's ranks.
Words srun_options(const TaskShape& shape);

struct Scripts {
  std::string task;  ///< runs the shard that is the task's index plus the script's argument
  std::string merge;
};

Scripts sweep_scripts(const std::filesystem::path& output, const TaskShape& shape);

/// For `threshold` with these options. Its output is the folder of the `table`.
Scripts search_scripts(const std::filesystem::path& table, const Words& options,
                       const TaskShape& shape);

/// The value of sbatch's --output for a log in `folder`, with a `name` such as "merge-%j".
std::string log_pattern(const std::filesystem::path& folder, std::string_view name);

/// A line that a shell reads as exactly these words.
std::string shell_line(const Words& words);

}  // namespace episweep::slurm
