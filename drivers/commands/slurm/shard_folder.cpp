#include "drivers/commands/slurm/shard_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <set>
#include <sstream>

#include "engine/base/error.hpp"
#include "engine/job/job_file.hpp"
#include "engine/store/integrity.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep::slurm {
namespace {

namespace fs = std::filesystem;

std::string contents(const fs::path& file) {
  std::ostringstream text;
  text << std::ifstream(file).rdbuf();
  return text.str();
}

void put(const fs::path& file, std::string_view text, std::ios::openmode mode) {
  std::ofstream stream(file, mode);
  stream << text;
  stream.close();
  if (!stream) throw std::runtime_error(file.string() + ": cannot write it; is the disk full?");
}

fs::path checked(const fs::path& output) {
  std::error_code ignored;
  const fs::path parent = fs::canonical(fs::absolute(output, ignored).parent_path(), ignored);
  if (!output.has_filename() || fs::is_directory(output, ignored)) {
    throw InputError(output.string() + ": the output must be an ordinary file, such as out.h5");
  }
  if (!fs::is_directory(parent, ignored)) {
    throw InputError(output.string() + ": there is no such folder; choose another output with -o");
  }
  return parent / output.filename();
}

/// A name such as "b=0.5" has no extension to replace.
fs::path folder_beside(fs::path output) {
  if (output.extension() == ".h5") output.replace_extension();
  return output += ".shards";
}

}  // namespace

ShardFolder::ShardFolder(const fs::path& output, const Job& job, std::uint32_t shards)
    : output_(checked(output)), path_(folder_beside(output_)), job_(job), shards_(shards) {}

Underway ShardFolder::underway() const {
  Underway underway = underway_in(path_);
  if (!underway.unrecorded.empty()) {
    throw InputError(fmt::format(
        "{}: its tasks are in the queue, though sbatch did not report them; wait for them or end "
        "them with 'scancel {}', and submit again",
        output_.string(), fmt::join(underway.unrecorded, " ")));
  }
  if (!underway.jobs.empty() && contents(path_ / job_file) != job_text()) {
    throw InputError(fmt::format(
        "{}: it is in the queue with another job or another --tasks; wait for that, end it with "
        "'scancel {}', or choose another output with -o",
        output_.string(), fmt::join(underway.jobs, " ")));
  }
  return underway;
}

ShardFolder::Survey ShardFolder::survey(const Underway& underway) const {
  Survey survey;
  survey.output_is_complete = fs::exists(output_) && is_complete(output_, survey);
  if (survey.output_is_complete) return survey;

  std::set<fs::path> in_use;
  for (const std::uint32_t shard : underway.shards) in_use.insert(shard_file(shard));
  std::set<fs::path> complete;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, absent)) {
    const fs::path name = entry.path().filename();
    if (!name.string().starts_with("shard-") || name.extension() != ".h5") continue;
    if (in_use.contains(name) || !is_complete(entry.path(), survey)) continue;
    complete.insert(name);
  }
  for (std::uint32_t shard = 0; shard < shards_; ++shard) {
    if (!complete.contains(shard_file(shard))) survey.unfinished.push_back(shard);
  }
  return survey;
}

bool ShardFolder::is_complete(const fs::path& file, Survey& survey) const {
  // All the shards are ours. The output is so only once it has shown that it holds this job.
  bool ours = file != output_;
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

fs::path ShardFolder::set_aside(const fs::path& file) {
  fs::path name = fs::path(file) += ".damaged";
  for (int copy = 2; fs::exists(name); ++copy) {
    name = fs::path(file) += fmt::format(".{}.damaged", copy);
  }
  fs::rename(file, name);
  return name;
}

Progress ShardFolder::progress_of(const Checkpoint& checkpoint, const fs::path& file) const {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format("{}: {}; choose another output with -o, or remove {} and {}",
                                  file.string(), problem, output_.filename().string(),
                                  path_.filename().string()));
  };
  if (const std::vector<std::string> changes = checkpoint.differences(job_); !changes.empty()) {
    throw refusal(
        fmt::format("it holds the results of another job ({})", fmt::join(changes, "; ")));
  }
  const Progress progress = checkpoint.progress();
  if (progress.shard.count != (file == output_ ? 1 : shards_)) {
    throw refusal(file == output_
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

void ShardFolder::create() const {
  std::error_code error;
  fs::create_directory(path_, error);
  if (error) {
    throw InputError(fmt::format("{}: cannot make the folder: {}; choose another output with -o",
                                 path_.string(), error.message()));
  }
  write(job_file, job_text());
}

std::string ShardFolder::job_text() const {
  return fmt::format("{}\n{}", job_heading(shards_), to_toml(job_));
}

void ShardFolder::write(std::string_view name, std::string_view text) const {
  const fs::path draft = (path_ / name) += ".tmp";
  put(draft, text, std::ios::trunc);
  fs::rename(draft, path_ / name);
}

void ShardFolder::note_array(JobId job, std::uint32_t first_shard) const {
  put(path_ / record_file, fmt::format("{} array {}\n", job, first_shard), std::ios::app);
}

void ShardFolder::note_merge(JobId job) const {
  put(path_ / record_file, fmt::format("{} merge\n", job), std::ios::app);
}

}  // namespace episweep::slurm
