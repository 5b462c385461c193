#include "drivers/commands/slurm/scripts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string_view>

namespace episweep::slurm {
namespace {

constexpr std::string_view task_template = R"sh(#!/bin/bash
#SBATCH --job-name={name}
#SBATCH --ntasks={ranks}
#SBATCH --cpus-per-task={threads}
#SBATCH --open-mode=append
#SBATCH --requeue
#SBATCH --signal=B:USR1@{warning}

# One task of the array. The argument is the shard of the array's index 0.
shard=$((${{1:-0}} + SLURM_ARRAY_TASK_ID))
requeues=${{SLURM_RESTART_COUNT:-0}}

# Left over if the array was submitted from inside another job.
unset SLURM_STEP_NUM_TASKS PMIX_RANK PMI_RANK PMI_SIZE "${{!SLURM_CPU_BIND@}}"

# The run saves and stops at USR1, the warning of the time limit, and at scancel's TERM.
run='' warned='' cancelled=''
trap 'warned=yes; kill -USR1 "$run"' USR1
trap 'cancelled=yes' TERM

{command} \
  --shard "$shard/{shards}" --output "shard-$shard.h5" &
run=$!

# Each signal ends a wait early.
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?

# Status 3 means saved but unfinished. A warning may also catch the run before it has begun.
if [[ $cancelled ]] || ! [[ $status == 3 || ($warned && $status -gt 128) ]]; then
  exit "$status"
elif ((requeues < {requeues})); then
  echo "Shard $shard goes back into the queue."
  scontrol requeue "${{SLURM_ARRAY_JOB_ID}}_$SLURM_ARRAY_TASK_ID"
else
  echo "Shard $shard is unfinished after $requeues requeues; submit again to go on."
fi
exit 3
)sh";

constexpr std::string_view merge_template = R"sh(#!/bin/bash
#SBATCH --job-name={name}.merge
#SBATCH --cpus-per-task={threads}
#SBATCH --open-mode=append

# Left over if the array was submitted from inside another job.
unset SLURM_STEP_NUM_TASKS PMIX_RANK PMI_RANK PMI_SIZE

# If a task did not finish, this merges what there is, names what is missing and exits with 3.
exec {program} merge shard-*.h5 --output {output}
)sh";

bool is_plain(char letter, std::string_view punctuation) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
         (letter >= '0' && letter <= '9') || punctuation.find(letter) != std::string_view::npos;
}

std::string shell_word(std::string_view word) {
  const auto plain = [](char letter) { return is_plain(letter, "%+,-./:=@_"); };
  if (!word.empty() && std::all_of(word.begin(), word.end(), plain)) return std::string(word);
  std::string text = "'";
  for (const char letter : word) text += letter == '\'' ? R"('\'')" : std::string(1, letter);
  return text + "'";
}

std::string job_name(const std::filesystem::path& output) {
  std::string name = output.stem().string();
  std::replace_if(
      name.begin(), name.end(), [](char letter) { return !is_plain(letter, "-."); }, '_');
  return name;
}

/// How long before the time limit the warning is due. SLURM may send it a minute earlier still.
int warning_seconds(std::optional<double> limit) {
  constexpr double most = 120;
  return static_cast<int>(limit ? std::clamp(*limit / 10, 10.0, most) : most);
}

}  // namespace

std::string task_script(const std::filesystem::path& output, const TaskShape& shape) {
  Words command = shape.launcher;
  command.insert(command.end(), {this_program().string(), "run", "job.toml", "--threads",
                                 std::to_string(shape.threads)});
  command.insert(command.end(), shape.run_options.begin(), shape.run_options.end());
  return fmt::format(task_template, fmt::arg("name", job_name(output)),
                     fmt::arg("ranks", shape.ranks), fmt::arg("threads", shape.threads),
                     fmt::arg("warning", warning_seconds(shape.seconds)),
                     fmt::arg("command", shell_line(command)), fmt::arg("shards", shape.shards),
                     fmt::arg("requeues", shape.requeues));
}

std::string merge_script(const std::filesystem::path& output, const TaskShape& shape) {
  // Memory usually comes with the processors, so the merge asks for those of one rank.
  return fmt::format(merge_template, fmt::arg("name", job_name(output)),
                     fmt::arg("threads", shape.threads),
                     fmt::arg("program", shell_word(this_program().string())),
                     fmt::arg("output", shell_word(output.string())));
}

std::string log_pattern(const std::filesystem::path& folder, std::string_view name) {
  // SLURM replaces symbols in the folder's name too. A backslash turns all of them off.
  const bool literal = folder.string().find('\\') != std::string::npos;
  std::string pattern;
  for (const char letter : folder.string()) {
    pattern.append(letter == (literal ? '\\' : '%') ? 2 : 1, letter);
  }
  return fmt::format("{}/{}.log", pattern, literal ? name.substr(0, name.find('-')) : name);
}

std::string shell_line(const Words& words) {
  Words spelt;
  spelt.reserve(words.size());
  for (const std::string& word : words) spelt.push_back(shell_word(word));
  return fmt::format("{}", fmt::join(spelt, " "));
}

}  // namespace episweep::slurm
