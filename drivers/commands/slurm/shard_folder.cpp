#include "drivers/commands/slurm/shard_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <fstream>
#include <map>
#include <sstream>

#include "engine/base/error.hpp"
#include "engine/base/quantities.hpp"
#include "engine/job/job_file.hpp"
#include "engine/store/checkpoint.hpp"

namespace episweep::slurm {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view job_file = "job.toml";
constexpr std::string_view record_file = "submitted.txt";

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
  std::map<JobId, std::optional<std::uint32_t>> first_shards;  // nothing for a merge
  JobId latest = 0;
  std::ifstream record(path_ / record_file);
  for (std::string kind; record >> latest >> kind;) {
    first_shards[latest].reset();
    if (kind == "array") record >> first_shards[latest].emplace();
  }
  if (first_shards.empty()) return {};

  Underway underway;
  for (const auto [job, index] : queue()) {
    const auto ours = first_shards.find(job);
    if (ours == first_shards.end()) continue;
    underway.jobs.insert(job);
    if (ours->second && index) underway.shards.insert(*ours->second + *index);
    if (!ours->second && job == latest) underway.ends_in_merge = true;
  }
  if (!underway.jobs.empty() && contents(path_ / job_file) != job_text()) {
    throw InputError(fmt::format(
        "{}: it is in the queue with another job or another --tasks; wait for that, end it with "
        "'scancel {}', or choose another output with -o",
        output_.string(), fmt::join(underway.jobs, " ")));
  }
  return underway;
}

bool ShardFolder::output_is_complete() const {
  return fs::exists(output_) && is_complete(output_, 1);
}

std::vector<std::uint32_t> ShardFolder::unfinished_shards() const {
  std::set<fs::path> complete;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, absent)) {
    const fs::path& file = entry.path();
    if (!file.filename().string().starts_with("shard-") || file.extension() != ".h5") continue;
    if (is_complete(file, shards_)) complete.insert(file.filename());
  }
  std::vector<std::uint32_t> unfinished;
  for (std::uint32_t shard = 0; shard < shards_; ++shard) {
    if (!complete.contains(fmt::format("shard-{}.h5", shard))) unfinished.push_back(shard);
  }
  return unfinished;
}

bool ShardFolder::is_complete(const fs::path& file, std::uint32_t shards) const {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format("{}: {}; choose another output with -o, or remove {} and {}",
                                  file.string(), problem, output_.filename().string(),
                                  path_.filename().string()));
  };
  const Checkpoint checkpoint(file);
  if (const std::vector<std::string> changes = checkpoint.differences(job_); !changes.empty()) {
    throw refusal(
        fmt::format("it holds the results of another job ({})", fmt::join(changes, "; ")));
  }
  const Progress progress = checkpoint.progress();
  if (progress.shard.count != shards) {
    throw refusal(file == output_
                      ? "it holds " + scope_text(progress.shard)
                      : fmt::format("it was begun with --tasks {}", progress.shard.count));
  }
  const std::uint64_t replicas = progress.whole_job / job_.points();
  if (replicas > job_.replicas) {
    throw refusal(
        fmt::format("it was begun with more replicas ({} -> {})", replicas, job_.replicas));
  }
  return replicas == job_.replicas && progress.complete();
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
  return fmt::format("# As submitted, in {}.\n{}", count_text(shards_, "shard"), to_toml(job_));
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
