#include "engine/base/portable_math.hpp"

#include <cmath>
#include <limits>
#include <numbers>

namespace episweep::portable {

double exp(double x) {
  if (std::isnan(x)) return x;
  if (x > 710) return std::numeric_limits<double>::infinity();
  if (x < -746) return 0;

  // e^x = 2^k e^r with |r| <= ln(2)/2, where 14 terms of the Taylor series are enough.
  const double k = std::floor(x * std::numbers::log2e + 0.5);
  const double r = (x - k * ln2_high) - k * ln2_low;
  double series = 1;
  for (int n = 14; n >= 1; --n) series = 1 + series * (r / n);
  return std::ldexp(series, static_cast<int>(k));
}

}  // namespace episweep::portable
