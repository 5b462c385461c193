#include "drivers/commands/slurm/submission.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <iterator>
#include <sstream>

#include "drivers/commands/commands.hpp"
#include "drivers/commands/run_options.hpp"
#include "drivers/commands/slurm/controller.hpp"
#include "engine/base/error.hpp"
#include "engine/base/slurm_time.hpp"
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

constexpr std::array<Reserved, 8> reserved{{
    {"--array", "-a", "use --tasks and --throttle"},
    {"--ntasks", "-n", "use --ranks"},
    {"--cpus-per-task", "-c", "use --threads"},
    {"--chdir", "-D", "the tasks run beside the output, which -o names"},
    {"--clusters", "-M", "set SLURM_CLUSTERS, which squeue heeds too"},
    {"--wrap", "", "episweep writes the script"},
    {"--quiet", "-Q", "episweep needs the job id that sbatch prints"},
    {"--test-only", "", "use --dry-run"},
}};

/// sbatch takes the beginning of a long name for the whole, and several short ones in one word.
bool is_spelt(const Reserved& option, std::string_view word) {
  if (word.starts_with("--")) {
    const std::string_view name = word.substr(0, word.find('='));
    return name.size() > 2 && option.name.starts_with(name);
  }
  const std::size_t letter = word.find_first_not_of("HOsvW", 1);  // these take no value
  return word.starts_with('-') && letter != std::string_view::npos &&
         option.short_name.ends_with(word[letter]);
}

void check_passed_on(const Words& words) {
  if (!words.empty() && !words.front().starts_with('-')) {
    throw InputError(fmt::format("unexpected argument {}; options for sbatch follow '--'",
                                 in_quotes(words.front())));
  }
  for (const std::string& word : words) {
    for (const Reserved& option : reserved) {
      if (!is_spelt(option, word)) continue;
      throw InputError(
          fmt::format("{} cannot be passed to sbatch; {}", option.name, option.remedy));
    }
  }
}

/// The time limit that sbatch will find, from whichever source it prefers.
std::optional<double> time_limit_in(const Words& words) {
  const char* variable = std::getenv("SBATCH_TIMELIMIT");
  std::string limit = variable ? variable : "";
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    if (word == "--time" || word == "-t") {
      limit = i + 1 < words.size() ? words[i + 1] : "";
    } else if (word.starts_with("--time=")) {
      limit = word.substr(word.find('=') + 1);
    } else if (word.starts_with("-t")) {
      limit = word.substr(2);
    }
  }
  const std::optional<double> seconds = read_slurm_time(limit);
  return seconds == 0 ? std::nullopt : seconds;
}

Words sbatch_options_of(const Arguments& arguments) {
  Words words = arguments.list("SBATCH_OPTION");
  check_passed_on(words);
  // On the command line these outrank a site's SBATCH_* variables; in the script they would not.
  if (const auto seconds = arguments.duration("--time")) {
    words.push_back("--time=" + slurm_time_text(*seconds));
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
    const Words options = srun_options(shape);
    words.insert(words.begin() + 1, options.begin(), options.end());
  }
  return words;
}

/// The options of `threshold` that say what to search, rather than how to run or print it.
std::vector<Option> search_options() {
  const std::vector<Option> others = run_options({{.name = "--output", .help = ""},
                                                  {.name = "--shard", .help = ""},
                                                  {.name = "--csv", .help = ""}});
  std::vector<Option> options = threshold_command().options;
  std::erase_if(options, [&](const Option& option) {
    return std::any_of(others.begin(), others.end(),
                       [&](const Option& other) { return other.name == option.name; });
  });
  for (Option& option : options) {
    option.required = false;
    option.help = option.name == "--over"
                      ? "Search for this parameter's threshold, as 'threshold' does"
                      : "With --over: as for 'threshold'";
  }
  return options;
}

Words search_options_of(const Arguments& arguments) {
  Words words;
  for (const Option& option : search_options()) {
    if (!arguments.has(option.name)) continue;
    if (!arguments.has("--over")) {
      throw InputError(option.name + " belongs to a search; name its parameter with --over");
    }
    for (const std::string& value : arguments.list(option.name)) {
      words.push_back(option.kind == Option::Kind::flag ? option.name : option.name + "=" + value);
    }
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
      .seconds = time_limit_in(sbatch_options_of(arguments))};
  if (arguments.duration("--checkpoint-every")) {
    shape.run_options = {"--checkpoint-every", arguments.text("--checkpoint-every").value()};
  }
  shape.launcher = launcher_of(arguments, shape);
  return shape;
}

}  // namespace

std::vector<Option> submission_options() {
  std::vector<Option> options = job_options({
      {.name = "SBATCH_OPTION",
       .help = "After '--', options for sbatch, such as --account=physics --mem=2G",
       .kind = Option::Kind::many},
      {.name = "--tasks",
       .help = "The shards to split the job into: each is a task of the array",
       .value_name = "K",
       .required = true},
      {.name = "--output",
       .help = "The merged result; by default the job's name with .h5. With --over, the folder",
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
  const std::vector<Option> of_a_search = search_options();
  options.insert(options.end(), of_a_search.begin(), of_a_search.end());
  return options;
}

Submission submission_of(const Arguments& arguments) {
  const std::filesystem::path job = arguments.text("JOB").value();
  const char* extension = arguments.has("--over") ? ".threshold" : ".h5";
  return {.output = arguments.text("--output").value_or(job.stem().string() + extension),
          .shape = shape_of(arguments),
          .throttle = arguments.integer("--throttle", 1, Shard::most),
          .sbatch_options = sbatch_options_of(arguments),
          .search_options = search_options_of(arguments),
          .dry_run = arguments.has("--dry-run")};
}

}  // namespace episweep::slurm
