#pragma once

// Charts made of characters. Each leaves room on the screen for two lines of title and a prompt.

#include <span>
#include <string>
#include <vector>

#include "analysis/terminal/terminal.hpp"

namespace episweep {

/// The points along one side of a chart.
struct Side {
  std::string name;
  std::vector<double> values;  ///< ascending
  bool logarithmic = false;
};

/// `values` has one row along x for each value of y, with NaN where there is no data. Each cell of
/// the screen shows the point that is nearest to it.
std::string heat_map(const Side& x, const Side& y, const std::string& name,
                     std::span<const double> values, const Terminal& terminal);

struct Curve {
  std::string label;
  std::vector<double> values;  ///< one for each value of x; NaN leaves a gap
};

/// Draws up to `curve_colours` curves.
std::string curves(const Side& x, const std::string& y_name, bool y_logarithmic,
                   std::span<const Curve> curves, const Terminal& terminal);

}  // namespace episweep
