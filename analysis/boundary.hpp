#pragma once

// Where one curve of a finished map crosses a level, or peaks.

#include <cmath>
#include <string_view>
#include <vector>

namespace episweep {

/// The means along an axis, with their standard errors.
struct Profile {
  std::vector<double> x, y, error;

  /// `at` must ascend. A point without a mean is left out, and a missing error counts as 0.
  void add(double at, double mean, double its_error);
};

struct BoundaryPoint {
  std::string_view status;
  double value = NAN;
  double statistical = NAN;
  double grid = NAN;   ///< what interpolating between the axis's values may add
  double level = NAN;  ///< for a peak, its height

  double error() const { return std::sqrt(statistical * statistical + grid * grid); }
};

/// The crossing at the lowest x. The status is ok, several, above, below or empty.
BoundaryPoint find_crossing(const Profile& profile, double level);

/// The status is ok, outside, undecided or empty.
BoundaryPoint find_summit(const Profile& profile);

}  // namespace episweep
