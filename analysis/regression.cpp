#include "analysis/regression.hpp"

#include <cmath>
#include <vector>

#include "engine/base/portable_math.hpp"

namespace episweep {

Line fit_line(std::span<const double> x, std::span<const double> y,
              std::span<const double> weights) {
  const auto weight = [&](std::size_t i) { return weights.empty() ? 1 : weights[i]; };
  double total = 0;
  double centre = 0;
  double level = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    total += weight(i);
    centre += weight(i) * x[i];
    level += weight(i) * y[i];
  }
  centre /= total;
  level /= total;

  double xx = 0;
  double xy = 0;
  double yy = 0;
  bool constant = true;  // yy need not be zero then, as the mean is rounded
  for (std::size_t i = 0; i < x.size(); ++i) {
    xx += weight(i) * (x[i] - centre) * (x[i] - centre);
    xy += weight(i) * (x[i] - centre) * (y[i] - level);
    yy += weight(i) * (y[i] - level) * (y[i] - level);
    constant = constant && y[i] == y[0];
  }
  if (constant) return {centre, y[0], 0, 0};
  return {centre, level, xy / xx, xy * xy / (xx * yy)};
}

double Parabola::operator()(double x) const {
  return level + (x - centre) * (slope + (x - centre) * curvature);
}

double Parabola::root() const {
  const double discriminant = slope * slope - 4 * curvature * level;
  if (discriminant < 0) return centre - level / slope;
  return centre - 2 * level / (slope + std::copysign(std::sqrt(discriminant), slope));
}

// The curvature is the slope of y on the part of u^2 that no line explains.
Parabola fit_parabola(std::span<const double> x, std::span<const double> y,
                      std::span<const double> weights) {
  const Line line = fit_line(x, y, weights);
  std::vector<double> square(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    square[i] = (x[i] - line.centre) * (x[i] - line.centre);
  }
  const Line explained = fit_line(x, square, weights);
  for (std::size_t i = 0; i < x.size(); ++i) {
    square[i] -= explained.level + explained.slope * (x[i] - line.centre);
  }
  const double curvature = fit_line(square, y, weights).slope;
  return {line.centre, line.level - curvature * explained.level,
          line.slope - curvature * explained.slope, curvature};
}

std::optional<PowerLaw> fit_power_law(std::span<const double> x, std::span<const double> y,
                                      std::span<const double> y_error) {
  std::vector<double> log_x;
  std::vector<double> log_y;
  std::vector<double> log_error;
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (x[i] > 0 && y[i] > 0) {
      log_x.push_back(portable::log(x[i]));
      log_y.push_back(portable::log(y[i]));
      log_error.push_back(y_error.empty() ? 0 : y_error[i] / y[i]);
    }
  }
  if (log_x.size() < 3) return std::nullopt;

  // The slope is a weighted sum of the points, so it scatters most when all their errors add up.
  const Line line = fit_line(log_x, log_y);
  double added_errors = 0;
  double squares = 0;
  for (std::size_t i = 0; i < log_x.size(); ++i) {
    const double lever = log_x[i] - line.centre;
    added_errors += std::abs(lever) * log_error[i];
    squares += lever * lever;
  }
  return PowerLaw{line.slope, line.determination, log_x.size(), added_errors / squares};
}

bool fits_better(const PowerLaw& law, const PowerLaw& rival) {
  if (law.points != rival.points) return law.points > rival.points;
  return law.determination > rival.determination;
}

}  // namespace episweep
