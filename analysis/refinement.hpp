#pragma once

// Where a map needs more values on an axis.

#include <cstddef>
#include <span>
#include <vector>

namespace episweep {

/// For each gap between the `length` values of an axis, the root mean square of the change across
/// it, over all the lines of a map. Neighbours along the axis lie `stride` apart among the `means`.
std::vector<double> changes_along(std::span<const double> means, std::size_t length,
                                  std::size_t stride);

/// Up to `count` new values between the ascending `values`, in order. Each goes to the gap whose
/// parts have the largest change. They cut a gap evenly, in the logarithm if the axis is spaced
/// that way, and have as few digits as that allows.
std::vector<double> values_between(std::span<const double> values, std::span<const double> changes,
                                   std::size_t count, bool integer);

}  // namespace episweep
