#pragma once

// Which keys a job has, and in which section.

#include <memory>
#include <string>
#include <vector>

#include "engine/job/job_entries.hpp"
#include "engine/models/registry.hpp"

namespace episweep {

/// The entries of a job, all of them known to its model and network.
struct JobKeys {
  std::string file;
  std::shared_ptr<const Model> model{};
  std::string network{};
  Entries entries{};  ///< by their proper names, which no two sections share
  std::string points_file{};

  /// Null if the job leaves the key out.
  const Entry* find(std::string_view key) const;

  /// The line or the --set that gave a key, or else the file.
  const std::string& where(std::string_view key) const;
};

/// Throws InputError for a missing model or network and for any key that they do not have, saying
/// where it belongs or what it may be a slip for.
JobKeys resolve_keys(std::vector<Entry> entries, const std::string& file, const Registry& registry);

}  // namespace episweep
