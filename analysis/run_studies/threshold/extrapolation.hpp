#pragma once

// From the peaks of several sizes to the threshold of an infinite system.

#include <optional>
#include <span>

#include "analysis/run_studies/threshold/peak.hpp"

namespace episweep {

struct SizedPeak {
  double size = 0;
  Peak peak{};
};

struct Extrapolation {
  Measured threshold;
  Measured height_exponent;  ///< height ~ size^this
  Measured width_exponent;   ///< width ~ size^-this
};

/// A peak nears the threshold as fast as it narrows, so the places are fitted with a line in
/// size^-width_exponent, and no exponent is assumed. The bias is how far a parabola would move the
/// threshold, and how far leaving out the smallest size would move an exponent.
///
/// The sizes must ascend. Gives nothing for fewer than three, or if the peaks do not narrow.
std::optional<Extrapolation> extrapolate(std::span<const SizedPeak> peaks);

}  // namespace episweep
