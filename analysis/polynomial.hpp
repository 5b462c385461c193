#pragma once

// Least-squares polynomials of low degree, for finding the top of a peak. The results have the same
// bits on every machine.

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace episweep {

/// A sum of powers of u = (x - centre) / half_range, which runs from -1 to 1 over the fitted range.
struct Polynomial {
  double centre = 0;
  double half_range = 1;
  std::vector<double> coefficients{};  ///< from the constant up

  double operator()(double x) const;
  Polynomial derivative() const;

  /// Where it is highest in the fitted range; nothing if that is at an end.
  std::optional<double> summit() const;
};

/// `x` must ascend, and have more values than `degree`.
Polynomial fit_polynomial(std::span<const double> x, std::span<const double> y, std::size_t degree);

}  // namespace episweep
