#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "drivers/commands/commands.hpp"
#include "drivers/commands/job_options.hpp"
#include "drivers/commands/long_replicas.hpp"
#include "drivers/commands/simd_option.hpp"
#include "engine/base/host.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/cluster/node_resources.hpp"
#include "engine/random/simd.hpp"
#include "engine/run/checkpoint_writer.hpp"
#include "engine/run/resume.hpp"
#include "engine/store/read_errors.hpp"
#include "engine/store/result_writer.hpp"
#include "engine/sweep/calibration.hpp"
#include "engine/sweep/scheduler.hpp"
#include "engine/sweep/work.hpp"

namespace episweep {
namespace {

constexpr double calibration_seconds = 2;

void print_line(std::string_view label, const std::string& text) {
  fmt::print("{:<12}{}\n", label, text);
}

std::string values_text(const Axis& axis) {
  const std::size_t size = axis.values.size();
  if (!axis.words.empty()) return fmt::to_string(fmt::join(axis.words, ", "));
  if (axis.coordinates.empty()) {
    return fmt::format("{} from {} to {}", count_text(size, "value"), axis.text(0),
                       axis.text(size - 1));
  }
  std::vector<std::string> names;
  names.reserve(axis.coordinates.size());
  for (const Axis& column : axis.coordinates) names.push_back(column.name);
  return fmt::format("{} of {}", count_text(size, "row"), fmt::join(names, ", "));
}

void print_grid(const Job& job) {
  const std::string& network = job.settings->network;
  print_line("model", job.model->description().name + (network.empty() ? "" : " on " + network));
  print_line("grid", count_text(job.points(), "point"));
  for (const Axis& axis : job.axes) print_line("", axis.name + ": " + values_text(axis));
  print_line("replicas", count_text(job.replicas) + " at each point");
}

/// What `run` would find in the output. It refuses what that would.
Ledger done_in_output(const Job& job, const std::optional<std::string>& output) {
  if (!output || !std::filesystem::exists(*output)) return Ledger(job.points());
  guard_standard_output(std::array{std::filesystem::path(*output)});
  try {
    return rereading(done_in)(*output, job);
  } catch (const InputError& refusal) {
    throw with_ways_out(refusal);
  }
}

void print_left(const Job& job, const Ledger& done, const std::string& output) {
  std::size_t finished = 0;
  std::size_t fresh = 0;
  for (std::size_t point = 0; point < done.points(); ++point) {
    finished += done[point].size() == job.replicas ? 1 : 0;
    fresh += done[point].empty() ? 1 : 0;
  }
  const std::size_t begun = done.points() - finished - fresh;
  const std::uint64_t all = job.points() * job.replicas;
  print_line("kept", fmt::format("{} of the job, at {} in {}", percent_text(done.total(), all),
                                 count_text(done.points() - fresh, "point"), output));
  std::vector<std::string> parts;
  if (fresh > 0) parts.push_back(count_text(fresh, "new point"));
  if (begun > 0) parts.push_back("more replicas at " + count_text(begun, "point"));
  print_line("left", parts.empty() ? "nothing" : fmt::to_string(fmt::join(parts, ", and ")));
}

void print_units(const Assignment& assignment) {
  std::uint64_t units = 0;
  std::size_t widest = 0;
  for (std::size_t batch = 0; batch < assignment.batches.size(); ++batch) {
    const std::uint32_t left = assignment.left(batch, {0, assignment.replicas}).size();
    units += left;
    if (left > 0) widest = std::max(widest, assignment.batches.points(batch).size());
  }
  print_line("work units", fmt::format("{}, each one replica of {}{}", count_text(units),
                                       widest > 1 ? "up to " : "", count_text(widest, "point")));
}

void print_cost(const Calibration& cost, int threads) {
  const std::string_view bound = cost.lower_bound ? "more than" : "about";
  const double hours = cost.core_seconds / 3600;
  print_line("core-hours",
             fmt::format("{} {}, from {} with {}", bound,
                         number_text(to_number(fmt::format("{:.2g}", hours)).value_or(hours)),
                         count_text(cost.replicas, "unit"), current_simd_target()));
  print_line("time", fmt::format("{} {} on {}", bound, duration_text(cost.core_seconds / threads),
                                 count_text(threads, "thread")));
}

ExitStatus plan(const Arguments& arguments, const Registry& registry) {
  std::optional<int> wanted;
  if (const auto given = arguments.integer("--threads", 1, max_threads)) {
    wanted = static_cast<int>(*given);
  }
  const int threads = wanted ? *wanted : assign_threads(Ranks(), std::nullopt).threads;
  const std::optional<double> time_limit = arguments.duration("--time");
  apply_simd_option(arguments);
  const Job job = job_of(arguments, registry);
  const std::optional<std::string> output = arguments.text("--output");
  const Ledger done = done_in_output(job, output);
  Batches batches(job);
  if (output) batches.split_uneven(done, first_shards(batches, 1), 1);
  const Footprint footprint = footprint_of(job, job.points(), batches, threads);

  print_grid(job);
  if (output) print_left(job, done, *output);
  if (done.total() == job.points() * job.replicas) return ExitStatus::complete;
  print_units({batches, done, job.replicas});
  print_line("memory", fmt::format("about {} on one rank with {}", bytes_text(footprint.total()),
                                   count_text(threads, "thread")));
  print_line("file", "about " + bytes_text(result_bytes(job)));
  const std::string advice = job.model->advice(job.point(0), job.record);
  if (!advice.empty()) print_line("cheaper", advice);
  std::fflush(stdout);

  if (footprint.total() > machine_memory()) {
    log_warning("this machine has {} of memory; {}", bytes_text(machine_memory()),
                footprint.remedy());
  }
  check_memory(Ranks(), footprint_of(job, 0, batches, 1));
  const Calibration cost = calibrate(job, batches, done, calibration_seconds);
  print_cost(cost, threads);
  print_line("longest", to_string(cost.longest, job));
  std::fflush(stdout);
  warn_if_too_long(cost.longest, job, time_limit);
  return ExitStatus::complete;
}

}  // namespace

Command plan_command() {
  return {.name = "plan",
          .summary = "Check a job, and estimate its memory, file size and core-hours",
          .example = "episweep plan job.toml --set replicas=10000 --threads 64",
          .options = job_options(
              {{.name = "--output",
                .help = "A result that holds part of the job: plan only what is left",
                .value_name = "OUT.h5",
                .short_name = "-o"},
               {.name = "--threads",
                .help = "The threads to plan for; by default those of a run here",
                .value_name = "N"},
               {.name = "--time",
                .help = "The time limit of a cluster's task, to check that a replica fits",
                .value_name = "TIME"},
               simd_option()}),
          .run = plan};
}

}  // namespace episweep
