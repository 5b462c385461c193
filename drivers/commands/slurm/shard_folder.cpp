#include "drivers/commands/slurm/shard_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "engine/base/error.hpp"
#include "engine/job/job_file.hpp"
#include "engine/store/integrity.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep::slurm {
namespace {

namespace fs = std::filesystem;

const fs::path& checked(const fs::path& output) {
  if (std::error_code ignored; !output.has_filename() || fs::is_directory(output, ignored)) {
    throw InputError(output.string() + ": the output must be an ordinary file, such as out.h5");
  }
  return output;
}

}  // namespace

ShardFolder::ShardFolder(const fs::path& output, const Job& job, std::uint32_t shards)
    : SubmissionFolder(checked(output), shards, to_toml(job)), job_(job) {}

ShardFolder::Survey ShardFolder::survey(const Underway& underway) const {
  Survey survey;
  survey.output_is_complete = fs::exists(output()) && is_complete(output(), survey);
  if (survey.output_is_complete) return survey;

  std::set<fs::path> in_use;
  for (const std::uint32_t shard : underway.shards) in_use.insert(shard_file(shard));
  std::set<fs::path> complete;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(path(), absent)) {
    const fs::path name = entry.path().filename();
    if (!name.string().starts_with("shard-") || name.extension() != ".h5") continue;
    if (in_use.contains(name) || !is_complete(entry.path(), survey)) continue;
    complete.insert(name);
  }
  for (std::uint32_t shard = 0; shard < shards(); ++shard) {
    if (!complete.contains(shard_file(shard))) survey.unfinished.push_back(shard);
  }
  return survey;
}

bool ShardFolder::is_complete(const fs::path& file, Survey& survey) const {
  // All the shards are ours. The output is so only once it has shown that it holds this job.
  bool ours = file != output();
  const auto read = rereading([&] {
    const Checkpoint checkpoint(file);
    const Progress progress = progress_of(checkpoint, file);
    ours = true;
    check_intact(checkpoint, job_);
    return progress.whole_job / job_.points() == job_.replicas && progress.complete();
  });
  try {
    return read();
  } catch (const UnreadableFile& error) {
    if (!ours) {
      throw InputError(
          fmt::format("{}; move it away, or choose another output with -o", error.what()));
    }
    survey.damaged.push_back({file, error.what()});
    return false;
  }
}

Progress ShardFolder::progress_of(const Checkpoint& checkpoint, const fs::path& file) const {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format("{}: {}; choose another output with -o, or remove {} and {}",
                                  file.string(), problem, output().filename().string(),
                                  path().filename().string()));
  };
  if (const std::vector<std::string> changes = checkpoint.differences(job_); !changes.empty()) {
    throw refusal(
        fmt::format("it holds the results of another job ({})", fmt::join(changes, "; ")));
  }
  const Progress progress = checkpoint.progress();
  if (progress.shard.count != (file == output() ? 1 : shards())) {
    throw refusal(file == output()
                      ? "it holds " + scope_text(progress.shard)
                      : fmt::format("it was begun with --tasks {}", progress.shard.count));
  }
  const std::uint64_t replicas = progress.whole_job / job_.points();
  if (replicas > job_.replicas) {
    throw refusal(
        fmt::format("it was begun with more replicas ({} -> {})", replicas, job_.replicas));
  }
  return progress;
}

}  // namespace episweep::slurm
