#include "drivers/commands/slurm/submission.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <sstream>

#include "drivers/commands/job_options.hpp"
#include "drivers/commands/slurm/controller.hpp"
#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/sweep/shard.hpp"
#include "engine/sweep/work.hpp"

namespace episweep::slurm {
namespace {

constexpr int max_ranks = 1'000'000;
constexpr int default_requeues = 20;

/// An option of sbatch that would undo what the scripts rely on.
struct Reserved {
  std::string_view name, short_name, remedy;
};

constexpr std::array<Reserved, 6> reserved{{
    {"--array", "-a", "use --tasks and --throttle"},
    {"--ntasks", "-n", "use --ranks"},
    {"--cpus-per-task", "-c", "use --threads"},
    {"--chdir", "-D", "the tasks run beside the output, which -o names"},
    {"--clusters", "-M", "set SLURM_CLUSTERS, which squeue heeds too"},
    {"--wrap", "", "episweep writes the script"},
}};

void check_passed_on(const Words& words) {
  if (!words.empty() && !words.front().starts_with('-')) {
    throw InputError(fmt::format("unexpected argument {}; options for sbatch follow '--'",
                                 in_quotes(words.front())));
  }
  for (const std::string& word : words) {
    for (const auto& [name, short_name, remedy] : reserved) {
      if (word.substr(0, word.find('=')) == name ||
          (!short_name.empty() && word.starts_with(short_name))) {
        throw InputError(fmt::format("{} cannot be passed to sbatch; {}", name, remedy));
      }
    }
  }
}

/// SLURM counts in whole minutes, and would read 0 as no limit.
std::string time_text(double seconds) {
  const auto minutes = static_cast<std::int64_t>(std::clamp(std::ceil(seconds / 60), 1.0, 1e7));
  return fmt::format("{}:{:02}:00", minutes / 60, minutes % 60);
}

Words sbatch_options_of(const Arguments& arguments) {
  Words words = arguments.list("SBATCH_OPTION");
  check_passed_on(words);
  // On the command line these outrank a site's SBATCH_* variables; in the script they would not.
  if (const auto seconds = arguments.duration("--time")) {
    words.push_back("--time=" + time_text(*seconds));
  }
  if (const auto name = arguments.text("--partition")) words.push_back("--partition=" + *name);
  return words;
}

Words launcher_of(const Arguments& arguments, const TaskShape& shape) {
  Words words;
  if (const auto given = arguments.text("--launcher")) {
    std::istringstream stream(*given);
    words.assign(std::istream_iterator<std::string>(stream), {});
    if (words.empty()) throw InputError("--launcher needs a command, such as 'srun --mpi=pmi2'");
  } else if (shape.ranks == 1) {
    return {};
  } else if (lacks_pmix()) {
    // Its own binding would squeeze a rank's threads onto one core.
    words = {"mpirun", "--bind-to", "none", "-np", std::to_string(shape.ranks)};
  } else {
    words = {"srun", "--mpi=pmix"};
  }
  if (std::filesystem::path(words.front()).filename() == "srun") {
    // The srun of 22.05 does not inherit the first. Without the second, the ranks would wait
    // until the time limit for one that has died.
    words.insert(words.begin() + 1,
                 {fmt::format("--cpus-per-task={}", shape.threads), "--kill-on-bad-exit=1"});
  }
  return words;
}

TaskShape shape_of(const Arguments& arguments) {
  TaskShape shape{
      .shards = static_cast<std::uint32_t>(arguments.integer("--tasks", 1, Shard::most).value()),
      .ranks = static_cast<int>(arguments.integer("--ranks", 1, max_ranks).value_or(1)),
      .threads = static_cast<int>(arguments.integer("--threads", 1, max_threads).value_or(1)),
      .requeues =
          static_cast<int>(arguments.integer("--requeues", 0, 10'000).value_or(default_requeues)),
      .seconds = arguments.duration("--time")};
  if (arguments.duration("--checkpoint-every")) {
    shape.run_options = {"--checkpoint-every", arguments.text("--checkpoint-every").value()};
  }
  shape.launcher = launcher_of(arguments, shape);
  return shape;
}

}  // namespace

std::vector<Option> submission_options() {
  return job_options({
      {.name = "SBATCH_OPTION",
       .help = "After '--', options for sbatch, such as --account=physics --mem=2G",
       .kind = Option::Kind::many},
      {.name = "--tasks",
       .help = "The shards to split the job into: each is a task of the array",
       .value_name = "K",
       .required = true},
      {.name = "--output",
       .help = "The merged result; by default the job's name with .h5",
       .value_name = "OUT.h5",
       .short_name = "-o"},
      {.name = "--ranks", .help = "MPI ranks of each task (1)", .value_name = "N"},
      {.name = "--threads", .help = "Threads of each rank (1)", .value_name = "N"},
      {.name = "--time",
       .help = "The time limit of each task, such as 8h; by default the partition's",
       .value_name = "TIME"},
      {.name = "--partition", .help = "SLURM's partition", .value_name = "NAME"},
      {.name = "--throttle", .help = "Run at most this many tasks at once", .value_name = "N"},
      {.name = "--requeues",
       .help = fmt::format("How often a task that runs out of time may requeue itself ({})",
                           default_requeues),
       .value_name = "N"},
      {.name = "--checkpoint-every", .help = "Save at least this often (5m)", .value_name = "TIME"},
      {.name = "--launcher",
       .help = "What starts the ranks; by default 'srun --mpi=pmix', or mpirun if srun lacks PMIx",
       .value_name = "COMMAND"},
      {.name = "--dry-run",
       .help = "Print the scripts and the sbatch commands; write and submit nothing",
       .kind = Option::Kind::flag},
  });
}

Submission submission_of(const Arguments& arguments) {
  const std::filesystem::path job = arguments.text("JOB").value();
  return {.output = arguments.text("--output").value_or(job.stem().string() + ".h5"),
          .shape = shape_of(arguments),
          .throttle = arguments.integer("--throttle", 1, Shard::most),
          .sbatch_options = sbatch_options_of(arguments),
          .dry_run = arguments.has("--dry-run")};
}

}  // namespace episweep::slurm
