#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <fstream>

#include "analysis/run_studies/scaling/report.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/job_options.hpp"
#include "drivers/commands/output_guard.hpp"
#include "drivers/commands/process.hpp"
#include "drivers/commands/python.hpp"
#include "drivers/commands/simd_option.hpp"
#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/cluster/launcher.hpp"
#include "engine/sweep/work.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

constexpr int max_ranks = 100'000;

std::vector<Option> scaling_options() {
  return job_options({
      {.name = "--output",
       .help = "The table; by default the job's name with .scaling.csv",
       .value_name = "OUT.csv",
       .short_name = "-o"},
      {.name = "--plot",
       .help = "A .png, .pdf or .svg, or 'none'; by default the table's name with .png",
       .value_name = "PICTURE"},
      {.name = "--threads",
       .help = "Threads of each rank, as in 1,2,4; by default up to its processors",
       .value_name = "LIST"},
      {.name = "--ranks",
       .help = "Ranks, as in 1,2,4, which mpirun starts; under a launcher, by default up to all",
       .value_name = "LIST"},
      {.name = "--duration",
       .help = "Cut the job to the replicas that take one thread this long (3s or more)",
       .value_name = "TIME"},
      {.name = "--repeats", .help = "Take the median of this many runs (3)", .value_name = "N"},
      simd_option(),
  });
}

std::vector<int> counts_of(const Arguments& arguments, std::string_view name, int most) {
  std::vector<int> counts;
  if (const std::optional<std::string> list = arguments.text(name)) {
    for (const std::string_view item : split(*list, ',')) {
      counts.push_back(static_cast<int>(parse_integer(trim(item), 1, most, name)));
    }
  }
  return counts;
}

struct Outputs {
  fs::path table;
  std::optional<fs::path> picture;
};

void check_writable(const fs::path& file) {
  std::error_code ignored;
  const fs::path place = fs::exists(file, ignored) ? file : fs::absolute(file).parent_path() / ".";
  if (fs::is_directory(file, ignored) || access(place.c_str(), W_OK) != 0) {
    throw InputError(file.string() + ": cannot write there; choose another place");
  }
}

void check_outputs(const Outputs& outputs, const fs::path& scratch,
                   std::span<const fs::path> inputs) {
  guard_output(outputs.table, OutputKind::scaling_table, inputs);
  guard_output(scratch, OutputKind::result, inputs);
  check_writable(outputs.table);
  if (!outputs.picture) return;
  guard_output(*outputs.picture, OutputKind::picture, inputs, "--plot");
  check_writable(*outputs.picture);
}

Outputs outputs_of(const Arguments& arguments) {
  const fs::path job = arguments.text("JOB").value();
  const fs::path table = arguments.text("--output").value_or(job.stem().string() + ".scaling.csv");
  if (table.extension() != ".csv") throw InputError(table.string() + ": end its name with .csv");
  const fs::path picture =
      arguments.text("--plot").value_or(fs::path(table).replace_extension(".png"));
  if (picture == "none") return {table, std::nullopt};
  if (const fs::path kind = picture.extension();
      kind != ".png" && kind != ".pdf" && kind != ".svg") {
    throw InputError(picture.string() + ": end the picture's name with .png, .pdf or .svg");
  }
  return {table, picture};
}

scaling::Study study_of(const Arguments& arguments, const fs::path& table) {
  scaling::Study study{.ranks = counts_of(arguments, "--ranks", max_ranks),
                       .threads = counts_of(arguments, "--threads", max_threads),
                       .seconds = arguments.duration("--duration"),
                       .scratch = fs::path(table) += ".scratch.h5"};
  study.repeats = static_cast<int>(arguments.integer("--repeats", 1, 1000).value_or(study.repeats));
  return study;
}

/// Starts this command again on that many ranks.
[[noreturn]] void relaunch(const Arguments& arguments, int ranks) {
  Words words = mpirun_words(ranks);
  words.insert(words.end(), {this_program().string(), "scaling"});
  for (const Option& option : scaling_options()) {
    if (option.name == "JOB") continue;
    for (const std::string& value : arguments.list(option.name))
      words.push_back(option.name + "=" + value);
  }
  words.insert(words.end(), {"--", arguments.text("JOB").value()});
  become(words);
}

void publish(std::span<const scaling::Measurement> rows, const fs::path& table) {
  fmt::print("{}", to_columns(scaling::table_for_people(rows)));
  std::fflush(stdout);
  std::ofstream file(table);
  file << to_csv(scaling::table_for_programs(rows));
  file.close();
  if (!file) throw std::runtime_error(table.string() + ": cannot write it; is the disk full?");
  log_info("the table is in {}", table.string());
}

/// A compute node often has no Python, and the times are too dear to fail for that.
void draw(const fs::path& table, const fs::path& picture) {
  try {
    const Words files{"--", table.string(), picture.string()};
    if (run_python("episweep.scaling", files) != ExitStatus::complete) {
      throw std::runtime_error("Python could not draw it");
    }
    log_info("the plot is in {}", picture.string());
  } catch (const std::runtime_error& error) {
    log_warning("there is no plot: {}", error.what());
  }
}

ExitStatus measure_scaling(const Arguments& arguments, const Registry& registry) {
  const Outputs outputs = outputs_of(arguments);
  const scaling::Study study = study_of(arguments, outputs.table);
  std::vector<scaling::Measurement> rows;  // stays empty but on the master
  bool finished = true;

  with_ranks([&](const Ranks& ranks) {
    Job job;
    ranks.together([&] {
      apply_simd_option(arguments);
      job = job_of(arguments, registry);
      if (!ranks.is_master()) return;
      check_outputs(outputs, study.scratch, inputs_of(job, arguments.text("JOB").value()));
    });
    const int most =
        study.ranks.empty() ? 1 : *std::max_element(study.ranks.begin(), study.ranks.end());
    if (most > ranks.size()) {
      if (ranks.size() == 1 && !this_launch().serves_mpi) relaunch(arguments, most);
      throw InputError(fmt::format("--ranks {}: the launcher started only {}", most,
                                   count_text(ranks.size(), "rank")));
    }
    if (ranks.size() == 1 && study.ranks.empty()) {
      log_info("timing threads only; add --ranks 1,2 or use a launcher to time ranks too");
    }

    std::vector<scaling::Measurement> planned = scaling::plan(ranks, job, study);
    const bool whole = scaling::measure(ranks, job, study, planned);
    if (!ranks.is_master()) return;
    finished = whole;
    rows = std::move(planned);
    if (!rows.front().seconds.empty()) publish(rows, outputs.table);
  });

  if (!finished) throw std::runtime_error("stopped by a signal before all the runs were timed");
  if (!rows.empty() && outputs.picture) draw(outputs.table, *outputs.picture);
  return ExitStatus::complete;
}

}  // namespace

Command scaling_command() {
  return {.name = "scaling",
          .summary = "Measure a job's strong and weak scaling over threads and ranks",
          .example = "episweep scaling job.toml --ranks 1,2,4 --threads 1,2",
          .options = scaling_options(),
          .run = measure_scaling};
}

}  // namespace episweep
