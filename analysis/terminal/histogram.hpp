#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/terminal/terminal.hpp"

namespace episweep {

/// The edges of bins that cover some values, which are finite and not empty. Whole numbers get bins
/// of whole width. Logarithmic bins need positive values, and double unless those lie close.
std::vector<double> bin_edges(std::span<const double> values, bool logarithmic);

/// A bin holds its lower edge, and the last one its upper edge too.
std::vector<double> bin_counts(std::span<const double> values, std::span<const double> edges);

/// Bars between the edges. One that is not empty is always seen.
std::string histogram(const std::string& name, std::span<const double> edges,
                      std::span<const double> counts, bool x_logarithmic, bool y_logarithmic,
                      const Terminal& terminal);

}  // namespace episweep
