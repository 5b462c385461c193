#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>

#include "analysis/table.hpp"
#include "drivers/commands/activity.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/slurm/records.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/store/integrity.hpp"
#include "engine/store/read_errors.hpp"
#include "engine/store/result_reader.hpp"
#include "engine/store/shard_list.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

/// What one file, or all the shards of a job, have come to.
struct Standing {
  std::string name;
  std::string shard;
  Progress progress{};
  Activity activity = Activity::none;
  std::optional<double> seconds_left{};
};

Standing standing_of(const ResultReader& result, ActivityProbe& probe) {
  const Progress progress = result.progress();
  Standing standing{result.path().string(),
                    progress.shard.whole() ? "-" : to_string(progress.shard), progress};
  if (progress.complete()) {
    standing.seconds_left = 0;
    return standing;
  }
  standing.activity = probe.of(result.path());
  if (progress.rate > 0) {
    // A run has gone on since it wrote the file.
    const std::chrono::duration<double> age =
        fs::file_time_type::clock::now() - fs::last_write_time(result.path());
    const double left = static_cast<double>(progress.wanted - progress.done) / progress.rate;
    const bool running = standing.activity == Activity::running;
    standing.seconds_left = running ? std::clamp(left - age.count(), 0.0, left) : left;
  }
  return standing;
}

std::string state_of(Activity activity, bool has_saved) {
  if (activity == Activity::queued) return "queued";
  if (activity == Activity::running) return has_saved ? "running" : "starting";
  return has_saved ? "stopped" : "missing";
}

std::vector<std::string> row_of(const Standing& standing) {
  const Progress& progress = standing.progress;
  const std::string left =
      standing.seconds_left ? duration_text(*standing.seconds_left) : "unknown";
  return {standing.name,
          standing.shard,
          percent_text(progress.done, progress.wanted),
          progress.complete() ? "complete" : state_of(standing.activity, true),
          duration_text(progress.core_seconds),
          progress.complete() ? "-" : left};
}

/// The shards of one split of one job.
struct Split {
  fs::path example;  ///< the file of one of them, after which the others are taken to be named
  Shard shard;       ///< which one that is
  std::map<std::uint32_t, Standing> saved{};
};

/// As `run` and `submit` name them. Nothing if the example has a name of the user's own.
std::optional<fs::path> file_of(const Split& split, std::uint32_t index) {
  std::string name = split.example.filename().string();
  const std::string own = fmt::format("shard-{}", split.shard.index);
  const std::size_t place = name.rfind(own);
  if (place == std::string::npos) return std::nullopt;
  return split.example.parent_path() /
         name.replace(place, own.size(), fmt::format("shard-{}", index));
}

/// The shards that have no sound file, by what is being done about them.
using Unsaved = std::map<Activity, ReplicaSet>;

Unsaved unsaved_of(const Split& split, ActivityProbe& probe) {
  Unsaved unsaved;
  for (std::uint32_t index = 0; index < split.shard.count; ++index) {
    if (split.saved.contains(index)) continue;
    const std::optional<fs::path> file = file_of(split, index);
    unsaved[file ? probe.of(*file) : Activity::none].add({index, index + 1});
  }
  return unsaved;
}

/// The time left is that of the slowest shard, and unknown while one has not begun.
Standing whole_of(const Split& split, const Unsaved& unsaved) {
  Standing whole{.name = "whole job",
                 .shard = fmt::format("{} of {}", split.saved.size(), split.shard.count),
                 .progress = {.wanted = split.saved.begin()->second.progress.whole_job}};
  if (unsaved.empty()) {
    whole.seconds_left = 0;
  } else {
    whole.activity = unsaved.rbegin()->first;
  }
  if (const fs::path base = split.example.parent_path() / slurm::base_file;
      slurm::submitted_shards(base.parent_path()) && fs::exists(base)) {
    const Progress kept = ResultReader(base).progress();
    whole.progress.done = kept.done;
    whole.progress.core_seconds = kept.core_seconds;
  }
  for (const auto& [index, shard] : split.saved) {
    whole.progress.done += shard.progress.done;
    whole.progress.core_seconds += shard.progress.core_seconds;
    whole.activity = std::max(whole.activity, shard.activity);
    if (!shard.seconds_left) whole.seconds_left.reset();
    if (whole.seconds_left) whole.seconds_left = std::max(whole.seconds_left, shard.seconds_left);
  }
  return whole;
}

/// Gathers the standing of files, and prints it.
class Report {
 public:
  explicit Report(const Registry& registry) : registry_(registry) {}

  /// Takes a result, or the folder of a submission.
  void add(const fs::path& path) {
    // A shell leaves this pattern as it is until the first task has saved.
    const fs::path folder = path.filename() == "shard-*.h5" ? path.parent_path() : path;
    if (const std::optional<std::uint32_t> shards = slurm::submitted_shards(folder)) {
      if (slurm::is_search(folder)) {
        add_search(folder, *shards);
      } else {
        add_submission(folder, *shards);
      }
    } else {
      add_file(path);
    }
  }

  void print() {
    for (const auto& [key, split] : splits_) {
      const Unsaved unsaved = unsaved_of(split, probe_);
      if (!split.saved.empty()) rows_.push_back(row_of(whole_of(split, unsaved)));
      for (const auto& [activity, indices] : unsaved) {
        lines_ += fmt::format("{}: {}\n", state_of(activity, false),
                              shard_list(indices, split.shard.count));
      }
    }
    fmt::print("{}{}", rows_.size() > 1 ? to_columns(rows_) : "", lines_);
  }

  bool read_all() const { return read_all_; }

 private:
  void add_submission(const fs::path& folder, std::uint32_t shards) {
    bool any_read = false;
    for (std::uint32_t index = 0; index < shards; ++index) {
      const fs::path file = folder / slurm::shard_file(index);
      if (fs::exists(file) && add_file(file)) any_read = true;
    }
    if (any_read) return;
    splits_.try_emplace({folder.string(), shards},
                        Split{folder / slurm::shard_file(0), {0, shards}});
  }

  /// A search cannot know how many rounds are to come, so it has no share done.
  void add_search(const fs::path& folder, std::uint32_t shards) {
    std::map<std::string_view, ReplicaSet> by_state;
    for (std::uint32_t index = 0; index < shards; ++index) {
      std::string_view state = "complete";
      if (!fs::exists(folder / slurm::done_file(index))) {
        const bool queued = probe_.of(folder / slurm::shard_file(index)) == Activity::queued;
        state = queued ? "queued or running" : "stopped";
      }
      by_state[state].add({index, index + 1});
    }
    for (const auto& [state, indices] : by_state) {
      lines_ += fmt::format("{}: {}\n", state, shard_list(indices, shards));
    }
  }

  /// Returns whether the file could be read.
  bool add_file(const fs::path& file) {
    if (std::error_code absent; !fs::exists(file, absent) && probe_.of(file) != Activity::none) {
      rows_.push_back(
          {file.string(), "?", "0.0%", state_of(probe_.of(file), false), "-", "unknown"});
      return false;
    }
    try {
      rereading([&] { read(file); })();
      return true;
    } catch (const UnreadableFile& error) {
      const bool submitted = slurm::submitted_shards(file.parent_path()).has_value();
      log_error("{}{}", error.what(), submitted ? "; submit again to compute it anew" : "");
    } catch (const InputError& error) {
      log_error("{}", error.what());
    }
    read_all_ = false;
    return false;
  }

  void read(const fs::path& file) {
    const ResultReader result(file);
    const Standing standing = standing_of(result, probe_);
    // A run replaces its file from memory, so damage to that one does no harm.
    if (standing.activity != Activity::running) check_intact(Checkpoint(file), registry_);
    if (const Shard shard = standing.progress.shard; !shard.whole()) {
      splits_.try_emplace({result.text("job"), shard.count}, Split{file, shard})
          .first->second.saved.emplace(shard.index, standing);
    }
    rows_.push_back(row_of(standing));
  }

  const Registry& registry_;
  ActivityProbe probe_;
  TextTable rows_{{"file", "shard", "done", "state", "core time", "time left"}};
  std::map<std::pair<std::string, std::uint32_t>, Split> splits_;  ///< by job and number of shards
  std::string lines_;                                              ///< below the table
  bool read_all_ = true;
};

ExitStatus status(const Arguments& arguments, const Registry& registry) {
  Report report(registry);
  for (const std::string& path : arguments.list("FILE")) report.add(path);
  report.print();
  return report.read_all() ? ExitStatus::complete : ExitStatus::bad_input;
}

}  // namespace

Command status_command() {
  return {.name = "status",
          .summary = "Show how far results have got, and the time left",
          .example = "episweep status job.shard-*.h5",
          .options = {{.name = "FILE",
                       .help = "Result files, finished or being written, or a submission's folder",
                       .kind = Option::Kind::many,
                       .required = true}},
          .run = status};
}

}  // namespace episweep
