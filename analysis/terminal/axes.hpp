#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/terminal/scale.hpp"
#include "analysis/terminal/terminal.hpp"

namespace episweep {

/// The two labelled axes of a chart, and the area of the screen between them. The ends of each
/// scale lie at the centres of the area's first and last cells.
class Axes {
 public:
  /// `lines_below` are kept free under the axes, for a key.
  Axes(Scale x, Scale y, const Terminal& terminal, int lines_below);

  int columns() const { return columns_; }
  int rows() const { return rows_; }

  /// What goes before a line to put it under the area.
  std::string indent() const;

  /// The axes around `area`, whose lines run from top to bottom.
  std::string around(std::span<const std::string> area) const;

  /// A line with the labels of a scale's ticks, spread over the width of the area.
  std::string labels(const Scale& scale) const;

 private:
  std::vector<Scale::Tick> horizontal_ticks(const Scale& scale) const;

  Scale x_, y_;
  bool unicode_;
  int rows_;
  std::vector<std::string> row_labels_;
  int margin_ = 0;  ///< the width of those labels
  int columns_ = 0;
};

}  // namespace episweep
