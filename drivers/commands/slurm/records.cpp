#include "drivers/commands/slurm/records.hpp"

#include <fmt/format.h>

#include <fstream>
#include <map>

#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/sweep/shard.hpp"

namespace episweep::slurm {

std::string shard_file(std::uint32_t shard) {
  return fmt::format("shard-{}.h5", shard);
}

std::string done_file(std::uint32_t shard) {
  return fmt::format("shard-{}.done", shard);
}

std::string job_heading(std::uint32_t shards) {
  return fmt::format("# As submitted, in {}.", count_text(shards, "shard"));
}

std::optional<std::uint32_t> submitted_shards(const std::filesystem::path& folder) {
  std::string heading;
  std::getline(std::ifstream(folder / job_file), heading);
  std::string digits = heading;
  std::erase_if(digits, [](char letter) { return letter < '0' || letter > '9'; });
  const double count = to_number(digits).value_or(0);
  if (count < 1 || count > Shard::most) return std::nullopt;
  const auto shards = static_cast<std::uint32_t>(count);
  return heading == job_heading(shards) ? std::optional(shards) : std::nullopt;
}

bool is_search(const std::filesystem::path& folder) {
  std::ifstream job(folder / job_file);
  std::string line;
  return std::getline(job, line) && std::getline(job, line) && line.starts_with(search_heading);
}

Underway underway_in(const std::filesystem::path& folder) {
  std::map<JobId, std::optional<std::uint32_t>> first_shards;  // nothing for a merge
  JobId latest = 0;
  std::ifstream record(folder / record_file);
  for (std::string kind; record >> latest >> kind;) {
    first_shards[latest].reset();
    if (kind == "array") record >> first_shards[latest].emplace();
  }
  if (first_shards.empty() && !submitted_shards(folder)) return {};

  Underway underway;
  for (const auto& [job, index, runs_in] : queue()) {
    const auto ours = first_shards.find(job);
    if (ours == first_shards.end()) {
      if (index && runs_in == folder) underway.unrecorded.insert(job);
      continue;
    }
    underway.jobs.insert(job);
    if (ours->second && index) underway.shards.insert(*ours->second + *index);
    if (!ours->second && job == latest) underway.ends_in_merge = true;
  }
  return underway;
}

}  // namespace episweep::slurm
