#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>

#include "drivers/commands/commands.hpp"
#include "drivers/commands/job_options.hpp"
#include "drivers/commands/long_replicas.hpp"
#include "drivers/commands/simd_option.hpp"
#include "engine/base/host.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/cluster/node_resources.hpp"
#include "engine/random/simd.hpp"
#include "engine/store/result_writer.hpp"
#include "engine/sweep/calibration.hpp"
#include "engine/sweep/work.hpp"

namespace episweep {
namespace {

constexpr double calibration_seconds = 2;

void print_line(std::string_view label, const std::string& text) {
  fmt::print("{:<12}{}\n", label, text);
}

void print_grid(const Job& job) {
  const std::string& network = job.settings->network;
  print_line("model", job.model->description().name + (network.empty() ? "" : " on " + network));
  print_line("grid", count_text(job.points(), "point"));
  for (const Axis& axis : job.axes) {
    print_line(
        "", fmt::format("{}: {} from {} to {}", axis.name, count_text(axis.values.size(), "value"),
                        number_text(axis.values.front()), number_text(axis.values.back())));
  }
  print_line("replicas", count_text(job.replicas) + " at each point");
}

void print_units(const Job& job, const Batches& batches) {
  std::size_t widest = 0;
  for (std::size_t batch = 0; batch < batches.size(); ++batch) {
    widest = std::max(widest, batches.points(batch).size());
  }
  print_line("work units",
             fmt::format("{}, each one replica of {}{}", count_text(batches.size() * job.replicas),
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
  const Batches batches(job);
  const Footprint footprint = footprint_of(job, job.points(), batches, threads);

  print_grid(job);
  print_units(job, batches);
  print_line("memory", fmt::format("about {} on one rank with {}", bytes_text(footprint.total()),
                                   count_text(threads, "thread")));
  print_line("file", "about " + bytes_text(result_bytes(job)));
  std::fflush(stdout);

  if (footprint.total() > machine_memory()) {
    spdlog::warn("this machine has {} of memory; {}", bytes_text(machine_memory()),
                 footprint.remedy());
  }
  check_memory(Ranks(), footprint_of(job, 0, batches, 1));
  const Calibration cost = calibrate(job, batches, calibration_seconds);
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
              {{.name = "--threads",
                .help = "The threads to plan for; by default those of a run here",
                .value_name = "N"},
               {.name = "--time",
                .help = "The time limit of a cluster's task, to check that a replica fits",
                .value_name = "TIME"},
               simd_option()}),
          .run = plan};
}

}  // namespace episweep
