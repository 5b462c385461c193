// The critical value of one parameter, at each point of a job's other axes.

#include "drivers/commands/threshold.hpp"

#include <spdlog/spdlog.h>

#include <iostream>

#include "analysis/run_studies/threshold/engine_rounds.hpp"
#include "analysis/run_studies/threshold/report.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/run_options.hpp"
#include "drivers/commands/time_slot.hpp"
#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

Method method_of(const Arguments& arguments) {
  const std::vector<std::string> rules{"local-slope", "best-r2"};
  const std::string typed = arguments.text("--rule").value_or(rules.front());
  const std::optional<std::size_t> rule = match_name(typed, rules);
  if (!rule) {
    throw InputError(fmt::format("--rule: there is no rule {}; {}", in_quotes(typed),
                                 did_you_mean(typed, rules)));
  }
  const Method method{*rule == 0 ? Method::Rule::local_slope : Method::Rule::best_r2,
                      arguments.number("--theta"), *rule == 0 && !arguments.has("--no-search")};
  if (method.theta && method.rule == Method::Rule::best_r2) {
    throw InputError("--theta has no part in the rule best-r2; leave one of them out");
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
        spdlog::warn("{}{}", label.empty() ? "" : label + ": ", caution);
      }
    }
  } catch (const SearchStopped&) {
    return {findings, true};
  }
  return {findings, false};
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
    TimeSlot slot(ranks, arguments, options);

    const auto [findings, stopped] = search(ranks, *job, shard, options);
    if (stopped) status = slot.report_stop("and saved in " + options.output.string());
    if (!ranks.is_master() || findings.empty()) return;
    if (!shard.whole()) {
      if (!stopped)
        spdlog::info(
            "shard {} is complete; once all are, the command without --shard prints the table",
            to_string(shard));
      return;
    }
    const bool csv = arguments.has("--csv");
    const TextTable table = threshold_table(*job, findings, csv);
    std::cout << (csv ? to_csv(table) : to_columns(table)) << std::flush;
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
      .summary = "Find the critical value of a parameter, and the spreading exponents there",
      .example = "episweep threshold jobs/tome-ziff.toml --over c",
      .options = run_options({
          {.name = "--over",
           .help = "The parameter; its lowest and highest values in the job are the bracket",
           .value_name = "PARAMETER",
           .required = true},
          {.name = "--rule",
           .help = "local-slope (the default), or best-r2 to choose among the job's values",
           .value_name = "RULE"},
          {.name = "--theta",
           .help = "Take this exponent as known, for smaller errors",
           .value_name = "VALUE"},
          {.name = "--no-search",
           .help = "Run just the job's values, which must be close around the threshold",
           .kind = Option::Kind::flag},
          {.name = "--observable",
           .help = "The density that spreads (infected)",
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
