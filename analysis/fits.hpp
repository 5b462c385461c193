#pragma once

// Power laws through the curves of a result.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/regression.hpp"
#include "analysis/selection.hpp"

namespace episweep {

/// Curves of one observable, with the `seed` axis averaged away.
struct Fits {
  struct Row {
    std::vector<double> coordinates;
    std::optional<PowerLaw> law;  ///< none if fewer than three points are positive

    /// Of the exponent: from the scatter of the seeds, or else `PowerLaw::error_bound`.
    double error = 0;

    bool best = false;
    std::vector<std::string> labels{};  ///< the coordinates, as numbers or words
  };

  std::vector<std::string> axes;  ///< the parameters that tell the rows apart
  std::vector<Row> rows;          ///< the last axis runs fastest
  std::size_t seeds = 1;
};

/// Fits `dataset` along the dimension `x`, for each combination of the other dimensions.
Fits fit_result(const ResultReader& result, const Selection& selection, const std::string& dataset,
                std::size_t x);

/// Marks the highest r squared among each set of rows that differ only in this axis. A curve that
/// has fewer points than its rivals, as when every run has died out, cannot win.
void mark_best(Fits& fits, std::size_t axis);

}  // namespace episweep
