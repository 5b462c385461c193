#include "drivers/commands/slurm/scripts.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string_view>

#include "drivers/commands/slurm/records.hpp"
#include "engine/run/deadline.hpp"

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

# Left over from where the array was submitted.
unset SLURM_STEP_NUM_TASKS PMIX_RANK PMI_RANK PMI_SIZE SLURM_CLUSTERS \
  "${{!SLURM_CPU_BIND@}}" "${{!SLURM_MEM_PER_@}}"

# SLURM warns this shell of the time limit with USR1, and ends it with TERM. The run must then save
# and stop. It is told so with USR1 in both cases, since srun answers TERM by killing the ranks.
run='' warned='' cancelled=''
stop() {{ kill -USR1 "$run" 2>/dev/null; }}
trap 'warned=yes; stop' USR1
trap 'cancelled=yes; stop' TERM

{launcher}{command} \
  --shard "$shard/{shards}" --output {output} &
run=$!
if [[ $warned || $cancelled ]]; then stop; fi

# Each signal ends a wait early.
while kill -0 "$run" 2>/dev/null; do wait "$run"; done
wait "$run"
status=$?
{epilogue}
# Status 3 means saved but unfinished. A warning may also catch the run before it has begun.
# A run that finished no replica in all its time exits with 1, since another turn would not help.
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

/// Outside SLURM, as when the script is tried by hand, this expands to nothing.
constexpr std::string_view single_rank_template =
    R"sh(# SLURM gives notice of pre-emption to job steps only, so even one rank runs as a step.
${{SLURM_JOB_ID:+srun {} --ntasks=1 --mpi=none}} \
  )sh";

constexpr std::string_view merge_template = R"sh(#!/bin/bash
#SBATCH --job-name={name}.merge
#SBATCH --cpus-per-task={threads}
#SBATCH --open-mode=append

# Left over if the array was submitted from inside another job.
unset SLURM_STEP_NUM_TASKS PMIX_RANK PMI_RANK PMI_SIZE

{body})sh";

constexpr std::string_view sweep_merge_template =
    R"sh(# If a task did not finish, this merges what there is, names what is missing and exits with 3.
exec {program} merge shard-*.h5{base} --output {output}
)sh";

constexpr std::string_view search_epilogue =
    R"sh(if ((status == 0)); then touch "shard-$shard.done"; fi
)sh";

constexpr std::string_view search_merge_template = R"sh(unfinished=''
for ((shard = 0; shard < {shards}; ++shard)); do
  [[ -e shard-$shard.done ]] || unfinished+=" $shard"
done
if [[ $unfinished ]]; then
  echo "There is no table yet. Read the logs of these shards, and submit again:$unfinished"
  exit 3
fi

# The whole search finds its rounds finished, and only reads them.
{command} --csv \
  --output {output} >table.tmp &&
  mv table.tmp {table}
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
  constexpr double most = longest_warning_seconds;
  return static_cast<int>(limit ? std::clamp(*limit / 10, 10.0, most) : most);
}

std::string launcher_text(const TaskShape& shape) {
  if (!shape.launcher.empty()) return shell_line(shape.launcher) + " ";
  return fmt::format(single_rank_template, shell_line(srun_options(shape)));
}

Words command_of(std::string_view name, const Words& options, const TaskShape& shape) {
  Words words{this_program().string(), std::string(name), "job.toml"};
  words.insert(words.end(), options.begin(), options.end());
  words.insert(words.end(), {"--require-progress", "--threads", std::to_string(shape.threads)});
  words.insert(words.end(), shape.run_options.begin(), shape.run_options.end());
  return words;
}

/// `output` and `epilogue` are text for the shell.
std::string task_script(std::string_view name, const Words& command, std::string_view output,
                        std::string_view epilogue, const TaskShape& shape) {
  return fmt::format(
      task_template, fmt::arg("name", name), fmt::arg("ranks", shape.ranks),
      fmt::arg("threads", shape.threads), fmt::arg("warning", warning_seconds(shape.seconds)),
      fmt::arg("launcher", launcher_text(shape)), fmt::arg("command", shell_line(command)),
      fmt::arg("output", output), fmt::arg("epilogue", epilogue), fmt::arg("shards", shape.shards),
      fmt::arg("requeues", shape.requeues));
}

std::string merge_script(std::string_view name, std::string_view body, const TaskShape& shape) {
  // Memory usually comes with the processors, so the merge asks for those of one rank.
  return fmt::format(merge_template, fmt::arg("name", name), fmt::arg("threads", shape.threads),
                     fmt::arg("body", body));
}

}  // namespace

Words srun_options(const TaskShape& shape) {
  return {
      fmt::format("--cpus-per-task={}", shape.threads),  // the srun of 22.05 does not inherit it
      "--kill-on-bad-exit=1",  // or the ranks wait until the time limit for one that has died
      "--export=ALL"};         // or sbatch's --export=NONE leaves them with no environment
}

Scripts sweep_scripts(const std::filesystem::path& output, const TaskShape& shape) {
  const std::string name = job_name(output);
  const std::string base(base_file);
  const Words options = shape.has_base ? Words{"--skip", base} : Words{};
  const std::string merge =
      fmt::format(sweep_merge_template, fmt::arg("program", shell_word(this_program().string())),
                  fmt::arg("base", shape.has_base ? " " + base : ""),
                  fmt::arg("output", shell_word(output.string())));
  return {task_script(name, command_of("run", options, shape), R"("shard-$shard.h5")", "", shape),
          merge_script(name, merge, shape)};
}

Scripts search_scripts(const std::filesystem::path& table, const Words& options,
                       const TaskShape& shape) {
  const std::string name = job_name(table.parent_path());
  const std::string output = shell_word(table.parent_path().string());
  const Words command = command_of("threshold", options, shape);
  const std::string merge =
      fmt::format(search_merge_template, fmt::arg("shards", shape.shards),
                  fmt::arg("command", shell_line(command)), fmt::arg("output", output),
                  fmt::arg("table", shell_word(table.string())));
  return {task_script(name, command, output, search_epilogue, shape),
          merge_script(name, merge, shape)};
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
