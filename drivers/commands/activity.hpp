#pragma once

#include <filesystem>
#include <map>
#include <set>

namespace episweep {

/// What is being done about an unfinished result, from least to most.
enum class Activity { none, queued, running };

/// Tells that from a result's lock and, in the folder of a submission, from SLURM's queue.
class ActivityProbe {
 public:
  /// The file need not exist yet.
  Activity of(const std::filesystem::path& file);

 private:
  /// The names of the files that queued tasks will write, by folder. SLURM is asked once for each.
  std::map<std::filesystem::path, std::set<std::filesystem::path>> queued_;
};

}  // namespace episweep
