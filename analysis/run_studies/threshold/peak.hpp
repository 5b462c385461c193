#pragma once

// The peak of the order parameter's fluctuations, which marks the threshold of a finite network.
//
// Shu, Wang, Tang and Do, "Numerical identification of epidemic thresholds for
// susceptible-infected-recovered model on finite-size networks"; Ferreira, Castellano and
// Pastor-Satorras, "Epidemic thresholds of the susceptible-infected-susceptible model on networks".

#include <functional>
#include <optional>
#include <vector>

#include "analysis/run_studies/threshold/estimate.hpp"
#include "analysis/run_studies/threshold/moments.hpp"

namespace episweep {

/// What peaks.
using Fluctuation = std::function<double(const Moments&)>;

/// What a scan has measured at one value.
struct ScanPoint {
  double value = 0;
  Measured fluctuation{}, moment_ratio{}, order_parameter{};
};

/// The errors are those of the jackknife over the blocks.
std::vector<ScanPoint> points_of(const Scan& scan, const Fluctuation& fluctuation);

struct Peak {
  Measured place, height;
  Measured width;  ///< of the Gaussian that has the same curvature
  double lag = 0;  ///< the part of the place's bias that is due to the length of the runs
};

/// Rates are compared by their ratios, so values are spaced and fitted on a logarithmic ruler,
/// unless some are not positive.
struct Ruler {
  bool logarithmic = true;

  double mark(double value) const;
  double value(double mark) const;
};

/// The top of a quartic through all of the scan, which needs at least nine values. The bias allows
/// for the peak's shape and, from `halved` if that is given, for the length of the runs. Gives
/// nothing unless the curve surely falls on both sides.
std::optional<Peak> estimate_peak(const Scan& scan, const Scan* halved, Ruler ruler,
                                  const Fluctuation& fluctuation);

}  // namespace episweep
