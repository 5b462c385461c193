#pragma once

#include <span>
#include <string>
#include <vector>

namespace episweep {

/// Maps the values along one side of a chart to fractions of that side.
class Scale {
 public:
  struct Tick {
    double fraction;
    std::string label;
  };

  /// Just covers the values that it can show: not NaN, nor those that have no logarithm.
  Scale(std::string name, std::span<const double> values, bool logarithmic);

  const std::string& name() const { return name_; }

  /// NaN for a value that the scale cannot show.
  double fraction(double value) const;

  /// Round values, ascending, with about `most` of them or fewer.
  std::vector<Tick> ticks(int most) const;

 private:
  double position(double value) const;

  std::string name_;
  bool logarithmic_;
  double low_ = 0, high_ = 1;  ///< positions: the values, or their decimal logarithms
};

/// Whether ascending values are spaced more evenly in their logarithms than in themselves.
bool is_logarithmic(std::span<const double> values);

}  // namespace episweep
