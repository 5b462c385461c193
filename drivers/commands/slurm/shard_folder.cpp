#include "drivers/commands/slurm/shard_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "engine/base/error.hpp"
#include "engine/job/job_file.hpp"
#include "engine/store/integrity.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep::slurm {
namespace {

namespace fs = std::filesystem;

fs::path checked(const fs::path& output) {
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
  const std::optional<Holding> result = examine(output(), survey);
  survey.output_is_complete = result && result->is_complete;
  if (survey.output_is_complete) return survey;

  std::set<fs::path> in_use;
  for (const std::uint32_t shard : underway.shards) in_use.insert(shard_file(shard));
  std::set<fs::path> complete;
  std::vector<fs::path> parts;
  bool has_grown = false;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(path(), absent)) {
    const fs::path name = entry.path().filename();
    if (!name.string().starts_with("shard-") || name.extension() != ".h5") continue;
    if (in_use.contains(name)) continue;
    const std::optional<Holding> shard = examine(entry.path(), survey);
    if (!shard) continue;
    parts.push_back(shard->file);
    has_grown = has_grown || !shard->has_same_grid;
    if (shard->is_complete) complete.insert(name);
  }

  survey.has_base = examine(path() / base_file, survey).has_value();
  if (underway.jobs.empty() && (has_grown || (result && parts.empty()))) {
    survey.outdated = parts;
    complete.clear();
    if (survey.has_base) parts.push_back(path() / base_file);
    start_from_output(result, parts, survey);
  }
  for (std::uint32_t shard = 0; shard < shards(); ++shard) {
    if (!complete.contains(shard_file(shard))) survey.unfinished.push_back(shard);
  }
  return survey;
}

void ShardFolder::start_from_output(const std::optional<Holding>& result,
                                    std::span<const fs::path> parts, Survey& survey) const {
  for (const fs::path& part : parts) {
    if (result && EarlierResult(part, job_).ledger().without(result->done).total() == 0) continue;
    const std::string name = shell_line({fs::proximate(output()).string()});
    throw InputError(fmt::format(
        "{}: it holds replicas that {} does not; merge them first, with: episweep merge {}/*.h5{} "
        "-o {}",
        part.string(), output().filename().string(), shell_line({fs::proximate(path()).string()}),
        result ? " " + name : "", name));
  }
  survey.has_base = survey.output_becomes_base = true;
}

std::optional<ShardFolder::Holding> ShardFolder::examine(const fs::path& file,
                                                         Survey& survey) const {
  if (!fs::exists(file)) return std::nullopt;
  // The output is ours only once it has shown that it holds this job. The shards rely on the base.
  bool can_be_remade = file != output() && file.filename() != base_file;
  const auto read = rereading([&] {
    const EarlierResult earlier(file, job_);
    check_belongs(earlier, file);
    can_be_remade = file.filename() != base_file;
    check_intact(earlier.checkpoint(), earlier.own_job());
    return Holding{file, earlier.ledger(), earlier.has_same_grid(),
                   earlier.has_same_grid() && earlier.own_job().replicas == job_.replicas &&
                       earlier.checkpoint().progress().complete()};
  });
  try {
    return read();
  } catch (const UnreadableFile& error) {
    if (!can_be_remade) {
      throw InputError(fmt::format("{}; move {} away, or choose another output with -o",
                                   error.what(), file == output() ? "it" : "its folder"));
    }
    survey.damaged.push_back({file, error.what()});
    return std::nullopt;
  }
}

void ShardFolder::check_belongs(const EarlierResult& earlier, const fs::path& file) const {
  const auto refusal = [&](std::string_view problem) {
    return InputError(fmt::format("{}: {}; choose another output with -o, or remove {} and {}",
                                  file.string(), problem, output().filename().string(),
                                  path().filename().string()));
  };
  if (!earlier.obstacles().empty()) {
    throw refusal(fmt::format("it holds the results of another job ({})",
                              fmt::join(earlier.obstacles(), "; ")));
  }
  const Shard shard = earlier.checkpoint().progress().shard;
  if (file == output() || file.filename() == base_file) {
    if (!shard.whole()) throw refusal("it holds " + scope_text(shard));
  } else if (shard.count != shards() && earlier.has_same_grid()) {
    throw refusal(fmt::format("it was begun with --tasks {}", shard.count));
  }
  if (const std::uint32_t replicas = earlier.own_job().replicas; replicas > job_.replicas) {
    throw refusal(
        fmt::format("it was begun with more replicas ({} -> {})", replicas, job_.replicas));
  }
}

}  // namespace episweep::slurm
