// The critical value of one parameter, at each point of a job's other axes.

#include "drivers/commands/threshold.hpp"

#include <array>
#include <fstream>
#include <iostream>

#include "analysis/run_studies/threshold/engine_rounds.hpp"
#include "analysis/run_studies/threshold/report.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/run_options.hpp"
#include "drivers/commands/time_slot.hpp"
#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

Method::Rule rule_of(const Arguments& arguments) {
  using enum Method::Rule;
  const std::optional<std::string> typed = arguments.text("--rule");
  if (!typed) {
    return arguments.has("--theta") || arguments.has("--no-search") ? local_slope : automatic;
  }
  const std::vector<std::string> names{"local-slope", "best-r2", "variability", "susceptibility"};
  if (const std::optional<std::size_t> place = match_name(*typed, names)) {
    return std::array{local_slope, best_r2, variability, susceptibility}.at(*place);
  }
  throw InputError(fmt::format("--rule: there is no rule {}; {}", in_quotes(*typed),
                               did_you_mean(*typed, names)));
}

Method method_of(const Arguments& arguments) {
  const Method::Rule rule = rule_of(arguments);
  const Method method{rule, arguments.number("--theta"),
                      rule != Method::Rule::best_r2 && !arguments.has("--no-search")};
  if (method.theta && rule != Method::Rule::local_slope) {
    throw InputError("--theta has a part only in the rule local-slope; leave it out");
  }
  if (method.seeks_a_peak() && !method.search) {
    throw InputError(
        "--no-search has no part in this rule; to read a peak off given values, use run and then "
        "boundary --peak");
  }
  if (method.theta && (*method.theta < 0 || *method.theta >= 1)) {
    throw InputError("--theta must be at least 0 and below 1, such as 0.5845");
  }
  return method;
}

RunOptions options_of(const Arguments& arguments) {
  const std::filesystem::path job = arguments.text("JOB").value();
  RunOptions options = read_run_options(arguments);
  options.output = arguments.text("--output").value_or(job.stem().string() + ".threshold");
  return options;
}

Shard shard_of(const Arguments& arguments) {
  const Shard shard = parse_shard(arguments.text("--shard").value_or("0/1"));
  if (!shard.whole() && arguments.has("--csv")) {
    throw InputError("a shard prints no table; leave out --csv until all shards are complete");
  }
  return shard;
}

ThresholdJob threshold_job_of(const Job& job, const Arguments& arguments) {
  return {job, arguments.text("--over").value(), arguments.text("--observable").value_or(""),
          method_of(arguments), arguments.text("JOB").value()};
}

struct Searched {
  std::vector<Finding>
      findings;  ///< for the shard's points or, if it was stopped, the first of them
  bool stopped = false;
};

Searched search(const Ranks& ranks, const ThresholdJob& job, Shard shard,
                const RunOptions& options) {
  const EngineRounds rounds(ranks, job, options);
  std::vector<Finding> findings;
  try {
    for (std::size_t point = shard.index; point < job.rest().points(); point += shard.count) {
      findings.push_back(find_threshold(
          job.question(point), [&](const Round& round) { return rounds.run(point, round); }));
      if (!ranks.is_master()) continue;
      const std::string label = job.label(point);
      for (const std::string& caution : cautions(job, point, findings.back())) {
        log_warning("{}{}", label.empty() ? "" : label + ": ", caution);
      }
    }
  } catch (const SearchStopped&) {
    return {findings, true};
  }
  return {findings, false};
}

/// What `plot` draws.
void save_peaks(const ThresholdJob& job, std::span<const Finding> findings,
                const std::filesystem::path& folder) {
  for (const auto& [name, table] : {std::pair{"peaks.csv", threshold_table(job, findings, true)},
                                    {"curves.csv", curve_table(job, findings)}}) {
    std::ofstream file(folder / name);
    file << to_csv(table) << std::flush;
    if (!file)
      log_warning("{}: cannot write this file, which plot needs", (folder / name).string());
  }
}

ExitStatus threshold(const Arguments& arguments, const Registry& registry) {
  ExitStatus status = ExitStatus::complete;
  with_ranks([&](const Ranks& ranks) {
    RunOptions options;
    Shard shard;
    std::optional<ThresholdJob> job;
    ranks.together([&] {
      options = options_of(arguments);
      shard = shard_of(arguments);
      job = threshold_job_of(job_of(arguments, registry), arguments);
    });
    if (ranks.is_master() && job->method().seeks_a_peak() && arguments.has("--observable")) {
      log_warning("--observable has no effect, since this rule reads the model's order parameter");
    }
    TimeSlot slot(ranks, arguments, options);

    const auto [findings, stopped] = search(ranks, *job, shard, options);
    if (stopped) status = slot.report_stop("and saved in " + options.output.string());
    if (!ranks.is_master() || findings.empty()) return;
    if (!shard.whole()) {
      if (!stopped)
        log_info("shard {} is complete; once all are, the command without --shard prints the table",
                 to_string(shard));
      return;
    }
    const bool csv = arguments.has("--csv");
    const TextTable table = threshold_table(*job, findings, csv);
    std::cout << (csv ? to_csv(table) : to_columns(table)) << std::flush;
    if (!job->method().seeks_a_peak()) return;
    if (!options.quiet) log_info("{}", peak_note(*job, findings));
    if (!stopped) save_peaks(*job, findings, options.output);
  });
  return status;
}

}  // namespace

std::size_t count_searches(const Job& job, const Arguments& arguments) {
  return threshold_job_of(job, arguments).rest().points();
}

Command threshold_command() {
  return {
      .name = "threshold",
      .summary = "Find the critical value of a parameter, on a lattice or on any network",
      .example = "episweep threshold jobs/tome-ziff.toml --over c",
      .options = run_options({
          {.name = "--over",
           .help = "The parameter; its lowest and highest values in the job are the bracket",
           .value_name = "PARAMETER",
           .required = true},
          {.name = "--rule",
           .help = "local-slope (the default on a lattice); variability or susceptibility "
                   "(elsewhere); or best-r2",
           .value_name = "RULE"},
          {.name = "--theta",
           .help = "Take this exponent as known, for smaller errors",
           .value_name = "VALUE"},
          {.name = "--no-search",
           .help = "Run just the job's values, which must be close around the threshold",
           .kind = Option::Kind::flag},
          {.name = "--observable",
           .help = "The density that spreads (infected), for local-slope and best-r2",
           .value_name = "NAME"},
          {.name = "--shard",
           .help =
               "Search only every K-th point of the other axes, from point I, and print no table",
           .value_name = "I/K"},
          {.name = "--csv", .help = "Print CSV, with all digits", .kind = Option::Kind::flag},
          {.name = "--output",
           .help = "The folder for the rounds' results; by default the job's name with .threshold",
           .value_name = "FOLDER",
           .short_name = "-o"},
      }),
      .run = threshold};
}

}  // namespace episweep
