#pragma once

#include <filesystem>
#include <optional>
#include <thread>

#include "engine/cluster/ranks.hpp"

namespace episweep {

/// Notices a rank that has frozen, for which MPI would let all the others wait for ever.
///
/// A thread of each rank keeps touching a file, and watches that of the next rank. This works
/// wherever the main threads are, even inside HDF5, and a rank that is only busy is not silent.
/// The thread logs a silence. If it lasts, and the run should have stopped, the thread ends its
/// process with status 1, and the launcher then ends the others.
class RankWatch {
 public:
  /// `draft` is that of the run's Destination. `time_limit` is in seconds from now, and the
  /// master's value counts. Collective.
  RankWatch(const Ranks& ranks, const std::filesystem::path& draft,
            std::optional<double> time_limit);

 private:
  std::jthread thread_;
};

}  // namespace episweep
