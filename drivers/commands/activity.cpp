#include "drivers/commands/activity.hpp"

#include <stdexcept>

#include "drivers/commands/slurm/environment.hpp"
#include "drivers/commands/slurm/records.hpp"
#include "engine/base/log.hpp"
#include "engine/store/output_lock.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

std::set<fs::path> queued_in(const fs::path& folder) {
  std::set<fs::path> names;
  if (!slurm::submitted_shards(folder)) return names;
  try {
    slurm::use_one_cluster();
    for (const std::uint32_t shard : slurm::underway_in(folder).shards) {
      names.insert(slurm::shard_file(shard));
    }
  } catch (const std::runtime_error& error) {
    log_warning("a shard shown as stopped or missing may be in the queue: {}", error.what());
  }
  return names;
}

}  // namespace

Activity ActivityProbe::of(const fs::path& file) {
  if (OutputLock::looks_held(file)) return Activity::running;
  const fs::path folder = file.parent_path();
  if (!queued_.contains(folder)) queued_[folder] = queued_in(folder);
  return queued_[folder].contains(file.filename()) ? Activity::queued : Activity::none;
}

}  // namespace episweep
