#pragma once

#include <cstdint>

#include "engine/job/job.hpp"
#include "engine/sweep/batches.hpp"
#include "engine/sweep/replica_time.hpp"

namespace episweep {

struct Calibration {
  double core_seconds = 0;     ///< that the whole job would take
  std::uint64_t replicas = 0;  ///< of batches, on which that rests
  bool lower_bound = false;    ///< a replica was cut short, so the job takes longer
  ReplicaTime longest{};       ///< of the replicas that were tried
};

/// Estimates a job's cost on this processor from replicas spread over its grid. It runs them on one
/// thread for about `seconds`, and for up to five times as long if it has seen only a few by then.
Calibration calibrate(const Job& job, const Batches& batches, double seconds);

/// The same for what is left of it, once the replicas in `done` are there.
Calibration calibrate(const Job& job, const Batches& batches, const Ledger& done, double seconds);

}  // namespace episweep
