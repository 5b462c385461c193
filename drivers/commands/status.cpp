#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <algorithm>
#include <chrono>
#include <map>

#include "analysis/table.hpp"
#include "drivers/commands/commands.hpp"
#include "engine/base/error.hpp"
#include "engine/base/quantities.hpp"
#include "engine/store/output_lock.hpp"
#include "engine/store/result_reader.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

/// What one file, or all the shards of a job, have come to.
struct Standing {
  std::string name;
  std::string shard;
  Progress progress{};
  bool running = false;
  std::optional<double> seconds_left{};
};

Standing standing_of(const ResultReader& result) {
  const Progress progress = result.progress();
  Standing standing{result.path().string(),
                    progress.shard.whole() ? "-" : to_string(progress.shard), progress,
                    OutputLock::looks_held(result.path())};
  if (progress.complete()) {
    standing.seconds_left = 0;
  } else if (progress.rate > 0) {
    // A run has gone on since it wrote the file.
    const std::chrono::duration<double> age =
        fs::file_time_type::clock::now() - fs::last_write_time(result.path());
    const double left = static_cast<double>(progress.wanted - progress.done) / progress.rate;
    standing.seconds_left = standing.running ? std::clamp(left - age.count(), 0.0, left) : left;
  }
  return standing;
}

std::vector<std::string> row_of(const Standing& standing) {
  const Progress& progress = standing.progress;
  const std::string left =
      standing.seconds_left ? duration_text(*standing.seconds_left) : "unknown";
  const std::string state = standing.running ? "running" : "stopped";
  return {standing.name,
          standing.shard,
          percent_text(progress.done, progress.wanted),
          progress.complete() ? "complete" : state,
          duration_text(progress.core_seconds),
          progress.complete() ? "-" : left};
}

/// The shards of one split of one job, by their index.
using Split = std::map<std::uint32_t, Standing>;

/// The time left is that of the slowest shard, and unknown while one has not begun.
Standing whole_of(const Split& split) {
  const Progress& first = split.begin()->second.progress;
  Standing whole{.name = "whole job",
                 .shard = fmt::format("{} of {}", split.size(), first.shard.count),
                 .progress = {.wanted = first.whole_job}};
  if (split.size() == first.shard.count) whole.seconds_left = 0;
  for (const auto& [index, shard] : split) {
    whole.progress.done += shard.progress.done;
    whole.progress.core_seconds += shard.progress.core_seconds;
    whole.running = whole.running || shard.running;
    if (!shard.seconds_left) whole.seconds_left.reset();
    if (whole.seconds_left) whole.seconds_left = std::max(whole.seconds_left, shard.seconds_left);
  }
  return whole;
}

ExitStatus status(const Arguments& arguments, const Registry& /*registry*/) {
  TextTable rows{{"file", "shard", "done", "state", "core time", "time left"}};
  std::map<std::pair<std::string, std::uint32_t>, Split> splits;  // by job and number of shards
  ExitStatus outcome = ExitStatus::complete;

  for (const std::string& file : arguments.list("FILE")) {
    if (std::error_code absent; !fs::exists(file, absent) && OutputLock::looks_held(file)) {
      rows.push_back({file, "?", "0.0%", "starting", "-", "unknown"});
      continue;
    }
    try {
      const ResultReader result(file);
      const Standing standing = standing_of(result);
      const Shard shard = standing.progress.shard;
      rows.push_back(row_of(standing));
      if (!shard.whole()) splits[{result.text("job"), shard.count}].emplace(shard.index, standing);
    } catch (const InputError& error) {
      spdlog::error("{}", error.what());
      outcome = ExitStatus::bad_input;
    }
  }

  std::vector<std::string> absent;
  for (const auto& [key, split] : splits) {
    rows.push_back(row_of(whole_of(split)));
    std::vector<Progress> files;
    for (const auto& [index, shard] : split) files.push_back(shard.progress);
    for (std::string& shards : absent_shards(files)) absent.push_back(std::move(shards));
  }
  if (rows.size() > 1) fmt::print("{}", to_columns(rows));
  for (const std::string& shards : absent) fmt::print("missing: {}\n", shards);
  return outcome;
}

}  // namespace

Command status_command() {
  return {.name = "status",
          .summary = "Show how far results have got, and the time left",
          .example = "episweep status job.shard-*.h5",
          .options = {{.name = "FILE",
                       .help = "Result files, finished or being written",
                       .kind = Option::Kind::many,
                       .required = true}},
          .run = status};
}

}  // namespace episweep
