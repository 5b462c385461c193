#pragma once

#include <cstddef>

#include "engine/job/job.hpp"

namespace episweep {

/// The sites or agents at a point of the grid; 1 if the job does not say.
double sites_at(const Job& job, std::size_t point);

/// The values in all the snapshots of one point.
struct SnapshotSize {
  double codes = 0;
  double reals = 0;

  double values() const { return codes + reals; }
  double file_bytes() const { return codes + reals * sizeof(double); }
};

struct SnapshotSizes {
  SnapshotSize largest{};
  double mean_values = 0;  ///< over the points
};

/// An estimate, which does not depend on the order of the values on an axis.
SnapshotSizes snapshot_sizes(const Job& job);

}  // namespace episweep
