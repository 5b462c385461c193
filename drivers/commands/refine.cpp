// Grows a result by values of one axis, where its map changes fastest.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>

#include "analysis/refinement.hpp"
#include "analysis/roles.hpp"
#include "analysis/selection.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/result_options.hpp"
#include "drivers/commands/run_job.hpp"
#include "drivers/commands/run_options.hpp"
#include "drivers/commands/simd_option.hpp"
#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"

namespace episweep {
namespace {

/// The place among the dimensions of the axis that --over names.
std::size_t axis_to_refine(Selection& selection, const std::string& typed) {
  const Dimension& dimension = selection.dimensions()[selection.find(typed)];
  if (dimension.has_words() || !dimension.stored.coordinates.empty() ||
      dimension.name.ends_with("seed")) {
    throw InputError(
        fmt::format("--over {}: nothing lies between the values of {}; add some to "
                    "the job, and run that",
                    typed, dimension.name));
  }
  if (dimension.values.size() < 2) {
    throw InputError(fmt::format("--over {}: refining needs two or more values of it", typed));
  }
  return selection.find(typed);
}

/// Those that were asked for, or else the first that changes, starting with the order parameters.
std::vector<double> changes_of(const ResultReader& result, const Selection& selection,
                               std::size_t axis, const std::vector<std::string>& asked) {
  const std::vector<std::string> known = choose_observables(result, asked, "");
  std::vector<std::string> names = asked.empty() ? roles_of(result).order_parameters : known;
  std::erase_if(names,
                [&](const auto& name) { return !std::count(known.begin(), known.end(), name); });
  if (asked.empty()) names.insert(names.end(), known.begin(), known.end());

  const std::size_t length = selection.dimensions()[axis].values.size();
  std::vector<double> largest(length - 1);
  for (const std::string& name : names) {
    const std::vector<double> changes =
        changes_along(selection.read(name), length, selection.stride(axis));
    const double most = *std::max_element(changes.begin(), changes.end());
    if (most == 0) continue;
    // Observables have their own units, so each counts by its own steepest gap.
    for (std::size_t i = 0; i < changes.size(); ++i) {
      largest[i] = std::max(largest[i], changes[i] / most);
    }
    if (asked.empty()) break;
  }
  return largest;
}

std::vector<double> values_to_add(const ResultReader& result, const Selection& selection,
                                  std::size_t axis, const Arguments& arguments) {
  const Dimension& dimension = selection.dimensions()[axis];
  std::vector<double> changes = changes_of(result, selection, axis, arguments.list("--observable"));
  // Two values that --at has kept may have others between them.
  std::vector<double> all = dimension.stored.values;
  std::sort(all.begin(), all.end());
  for (std::size_t gap = 0; gap < changes.size(); ++gap) {
    const double next = *std::upper_bound(all.begin(), all.end(), dimension.values[gap]);
    if (next != dimension.values[gap + 1]) changes[gap] = 0;
  }
  const auto usual =
      static_cast<std::int64_t>(std::max<std::size_t>(4, dimension.values.size() / 2));
  const auto count =
      static_cast<std::size_t>(arguments.integer("--add", 1, 10'000).value_or(usual));
  std::vector<double> added =
      values_between(dimension.values, changes, count, dimension.stored.integer);
  if (!added.empty()) return added;
  throw InputError(
      fmt::format("{}: no value can be added, since nothing changes between those of "
                  "{} that have room for one; try another --observable, or widen the "
                  "axis in the job",
                  result.path().string(), dimension.name));
}

/// The result's own job, with the new values. An unfinished one gets none, so that the command
/// that was stopped goes on.
Job refined_job(const Arguments& arguments, const Registry& registry, bool speaks) {
  const std::filesystem::path file = arguments.text("FILE").value();
  guard_standard_output({&file, 1});
  const ResultReader result(file);
  const Progress progress = result.progress();
  if (!progress.shard.whole()) {
    throw InputError(fmt::format("{}: it holds {}; merge the shards, and refine that",
                                 file.string(), scope_text(progress.shard)));
  }
  Selection selection(result, arguments.list("--at"));
  const std::size_t axis = axis_to_refine(selection, arguments.text("--over").value());
  const Axis& before = selection.dimensions()[axis].stored;

  Axis after = before;
  std::vector<double> added;
  if (progress.complete()) {
    added = values_to_add(result, selection, axis, arguments);
    after.values.insert(after.values.end(), added.begin(), added.end());
    std::sort(after.values.begin(), after.values.end());
  }
  std::vector<std::string> texts(after.values.size());
  for (std::size_t i = 0; i < texts.size(); ++i) texts[i] = after.text(i);
  const std::string line = fmt::format("{} = [{}]", after.name, fmt::join(texts, ", "));

  std::vector<std::string> overrides = arguments.list("--set");
  overrides.push_back(line);
  Job job = parse_job(result.text("job"), file, overrides, registry);
  if (!speaks) return job;
  if (added.empty()) {
    log_info("{} is unfinished, so no value is added until it is complete", file.string());
  } else {
    log_info("{} of {}, from {} to {}", count_text(added.size(), "new value"), after.name,
             number_text(added.front()), number_text(added.back()));
  }
  fmt::print("{}\n", line);
  std::fflush(stdout);
  return job;
}

ExitStatus refine(const Arguments& arguments, const Registry& registry) {
  RunOptions options = read_run_options(arguments);
  options.output = arguments.text("FILE").value();
  if (arguments.has("--dry-run")) {
    refined_job(arguments, registry, true);
    return ExitStatus::complete;
  }
  return run_job(arguments, options, [&](const Ranks& ranks) {
    return refined_job(arguments, registry, ranks.is_master());
  });
}

}  // namespace

Command refine_command() {
  std::vector<Option> options = result_options(
      {{.name = "--over", .help = "The axis to refine", .value_name = "AXIS", .required = true},
       {.name = "--add",
        .help = "How many values to add; by default half as many as there are, and at least 4",
        .value_name = "N"},
       {.name = "--dry-run",
        .help = "Print the new axis, and run nothing",
        .kind = Option::Kind::flag},
       simd_option()});
  for (const Option& option : run_options({})) {
    if (option.name != "JOB") options.push_back(option);
  }
  return {.name = "refine",
          .summary = "Add values to an axis of a result where it changes fastest, and run them",
          .example = "episweep refine out.h5 --over b",
          .options = std::move(options),
          .run = refine};
}

}  // namespace episweep
