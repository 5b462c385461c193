#pragma once

// What the scheduler and the threads say to each other.

#include <cstdint>
#include <vector>

#include "engine/sweep/replica_set.hpp"

namespace episweep {

/// Of one rank.
inline constexpr int max_threads = 4096;

/// Some replicas of one batch.
struct Unit {
  std::uint32_t batch = 0;
  ReplicaRange replicas{};
  std::uint32_t price = 1;  ///< what each is expected to take, in microseconds; at least 1
};

/// The units that answer one request for work.
using Bundle = std::vector<Unit>;

/// What some finished replicas of one batch took.
struct Cost {
  std::uint32_t batch = 0;
  std::uint32_t replicas = 0;
  double seconds = 0;
};

}  // namespace episweep
