#pragma once

// Least squares. Without `weights`, all points count alike. The results have the same bits on every
// machine.

#include <cstddef>
#include <optional>
#include <span>

namespace episweep {

/// y = level + slope (x - centre).
struct Line {
  double centre = 0;
  double level = 0;
  double slope = 0;
  double determination = 0;  ///< r squared; 0 if y is constant
};

/// Needs two distinct x.
Line fit_line(std::span<const double> x, std::span<const double> y,
              std::span<const double> weights = {});

/// y = level + slope u + curvature u^2, with u = x - centre.
struct Parabola {
  double centre = 0;
  double level = 0;
  double slope = 0;
  double curvature = 0;

  double operator()(double x) const;

  /// The zero on the same branch as the centre or, if there is none, that of the tangent there.
  double root() const;
};

/// Needs three distinct x.
Parabola fit_parabola(std::span<const double> x, std::span<const double> y,
                      std::span<const double> weights = {});

/// y ~ x^exponent.
struct PowerLaw {
  double exponent = 0;
  double determination = 0;
  std::size_t points = 0;  ///< how many were used

  /// The largest standard error that the exponent can have, to first order, however the errors of
  /// the points are correlated.
  double error_bound = 0;
};

/// The line of ln y on ln x, as in eqs. 4.8 and 4.9 of Cruz (2013). It uses the points that have
/// logarithms, and needs three. `y_error` is needed only for the bound.
std::optional<PowerLaw> fit_power_law(std::span<const double> x, std::span<const double> y,
                                      std::span<const double> y_error = {});

/// The best-r^2 rule: whether `law` fits better than `rival`. A curve with fewer points, as when
/// every run has died out, loses whatever its r squared.
bool fits_better(const PowerLaw& law, const PowerLaw& rival);

}  // namespace episweep
