#include "analysis/terminal/scale.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace episweep {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

/// The multiples, from `low` to `high`, of 1, 2 or 5 times a power of ten that is at least `gap`.
std::vector<double> round_values(double low, double high, double gap) {
  const double power = std::pow(10.0, std::floor(std::log10(gap)));
  double step = 10 * power;
  for (const double factor : {5.0, 2.0, 1.0}) {
    if (factor * power >= gap * (1 - 1e-9)) step = factor * power;
  }
  const double first = std::ceil(low / step - 1e-9);
  const auto count = static_cast<int>(std::floor(high / step + 1e-9) - first) + 1;
  std::vector<double> values;
  values.reserve(count);
  for (int i = 0; i < count; ++i) values.push_back((first + i) * step);
  return values;
}

/// The mean square of the gaps over their squared mean, up to a factor: least when they are equal.
template <class Map>
double unevenness(std::span<const double> values, Map map) {
  double squares = 0;
  for (std::size_t i = 1; i < values.size(); ++i) {
    squares += std::pow(map(values[i]) - map(values[i - 1]), 2);
  }
  return squares / std::pow(map(values.back()) - map(values.front()), 2);
}

/// Whether most gaps are as wide as one beside them, as when even ranges are joined or refined.
bool has_even_stretches(std::span<const double> values) {
  const auto repeats = [&](std::size_t i) {  // the gaps on both sides of this value are equal
    if (i == 0 || i + 1 == values.size()) return false;
    const double gap = values[i] - values[i - 1];
    return std::abs(values[i + 1] - values[i] - gap) <= 1e-6 * gap;
  };
  std::size_t even = 0;
  for (std::size_t i = 1; i < values.size(); ++i) even += repeats(i - 1) || repeats(i) ? 1 : 0;
  return 3 * even > 2 * (values.size() - 1);
}

}  // namespace

Scale::Scale(std::string name, std::span<const double> values, bool logarithmic)
    : name_(std::move(name)), logarithmic_(logarithmic) {
  double low = infinity;
  double high = -infinity;
  for (const double value : values) {
    low = std::fmin(low, position(value));
    high = std::fmax(high, position(value));
  }
  if (low > high) return;
  low_ = low;
  high_ = high;
  // A constant still needs a range, and one that rounding cannot close again.
  if (high - low <= 1e-9 * std::abs(high)) high_ = low + std::max(1.0, std::abs(low));
}

double Scale::position(double value) const {
  if (!std::isfinite(value) || (logarithmic_ && value <= 0)) return std::nan("");
  return logarithmic_ ? std::log10(value) : value;
}

double Scale::fraction(double value) const {
  return (position(value) - low_) / (high_ - low_);
}

std::vector<Scale::Tick> Scale::ticks(int most) const {
  const double gaps = std::max(most, 3);
  std::vector<double> values;
  if (!logarithmic_) {
    values = round_values(low_, high_, (high_ - low_) / gaps);
  } else if (high_ - low_ >= 2) {
    values = round_values(low_, high_, std::max(1.0, (high_ - low_) / gaps));
    for (double& value : values) value = std::pow(10.0, value);
  } else {
    const double low = std::pow(10.0, low_);
    const double high = std::pow(10.0, high_);
    const double power = std::pow(10.0, std::floor(low_));
    for (const double factor : {1, 2, 5, 10, 20, 50, 100, 200, 500}) {
      if (std::abs(fraction(factor * power) - 0.5) < 0.5 + 1e-9) values.push_back(factor * power);
    }
    if (values.size() < 2) values = round_values(low, high, (high - low) / gaps);
  }
  std::vector<Tick> ticks;
  ticks.reserve(values.size());
  for (const double value : values) {
    ticks.push_back({std::clamp(fraction(value), 0.0, 1.0), fmt::format("{:.10g}", value)});
  }
  return ticks;
}

bool is_logarithmic(std::span<const double> values) {
  if (values.size() < 4 || values.front() <= 0 || values.back() < 8 * values.front()) return false;
  if (values.back() < 200 * values.front() && has_even_stretches(values)) return false;
  return unevenness(values, [](double value) { return std::log(value); }) <
         unevenness(values, [](double value) { return value; });
}

}  // namespace episweep
