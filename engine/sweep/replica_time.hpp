#pragma once

// A replica cannot be saved half-way, so the longest one sets the shortest useful time limit.

#include <cstddef>
#include <string>

#include "engine/job/job.hpp"

namespace episweep {

/// How long one replica of a batch ran.
struct ReplicaTime {
  std::size_t point = 0;  ///< the batch's first
  double seconds = 0;
  double share_done = 1;  ///< of its steps; 0 if it was cut short at an unknown share

  /// For all its steps at the same pace; a lower bound if the share is unknown.
  double whole_seconds() const { return share_done > 0 ? seconds / share_done : seconds; }

  /// A limit with room for a slower replica or processor, and for starting and saving.
  double time_limit_needed() const { return 3 * whole_seconds() + 60; }
};

ReplicaTime longer(const ReplicaTime& first, const ReplicaTime& second);

/// "a replica at N = 2000000 takes about 7 min 10 s if it runs all its steps".
std::string to_string(const ReplicaTime& time, const Job& job);

}  // namespace episweep
