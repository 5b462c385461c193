#include "engine/sweep/derived.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <vector>

namespace episweep {
namespace {

using Vector = std::vector<double>;

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// For i > j.
std::size_t cell_of_pair(std::size_t terms, std::size_t i, std::size_t j) {
  return terms + i * (i - 1) / 2 + j;
}

Vector means_of(const FunctionOfMeans& function, std::span<const ExactSum> sums) {
  Vector means(function.bounds.size());
  for (std::size_t i = 0; i < means.size(); ++i) {
    means[i] = sums[i].mean(fraction_bits(function.bounds[i]));
  }
  return means;
}

/// For i >= j.
double covariance(const FunctionOfMeans& function, std::span<const ExactSum> sums, std::size_t i,
                  std::size_t j) {
  const Vector& bounds = function.bounds;
  if (i != j) {
    return covariance_of_means(sums[i], sums[j], sums[cell_of_pair(bounds.size(), i, j)],
                               fraction_bits(bounds[i]) + fraction_bits(bounds[j]));
  }
  const double error = sums[i].standard_error(fraction_bits(bounds[i]));
  return error * error;
}

/// The directions in which the means scatter independently, each one standard error long: the
/// columns of the covariance's Cholesky factor. A term that follows from the others adds none.
std::vector<Vector> independent_errors(const FunctionOfMeans& function,
                                       std::span<const ExactSum> sums) {
  constexpr double rounding = 1e-14;
  const std::size_t terms = function.bounds.size();
  std::vector<Vector> directions;
  for (std::size_t j = 0; j < terms; ++j) {
    Vector rest(terms);
    for (std::size_t i = j; i < terms; ++i) {
      rest[i] = covariance(function, sums, i, j);
      for (const Vector& earlier : directions) rest[i] -= earlier[i] * earlier[j];
    }
    if (rest[j] <= rounding * covariance(function, sums, j, j)) continue;
    const double length = std::sqrt(rest[j]);
    for (double& part : rest) part /= length;
    directions.push_back(rest);
  }
  return directions;
}

}  // namespace

void add_terms(const Observable& observable, std::span<const double> row,
               std::span<ExactSum> sums) {
  const Vector& bounds = observable.derived.bounds;
  const std::span<const double> terms = row.first(bounds.size());
  if (std::any_of(terms.begin(), terms.end(), [](double term) { return std::isnan(term); })) return;
  const auto fixed = [&](std::size_t i) -> std::int64_t {
    return std::llrint(std::ldexp(terms[i], fraction_bits(bounds[i])));
  };
  for (std::size_t i = 0; i < terms.size(); ++i) {
    if (std::abs(terms[i]) > bounds[i]) {
      throw std::range_error(
          fmt::format("the model gave {} for term {} of {}, beyond the bound of {} it declares",
                      terms[i], i + 1, observable.name, bounds[i]));
    }
    const std::int64_t own = fixed(i);
    sums[i].add(own);
    for (std::size_t j = 0; j < i; ++j) sums[cell_of_pair(terms.size(), i, j)].add(own + fixed(j));
  }
}

double derived_value(const FunctionOfMeans& function, std::span<const ExactSum> sums) {
  if (sums.front().count == 0) return no_value;
  const double value = function.value(means_of(function, sums));
  return std::isfinite(value) ? value : no_value;
}

// Derivatives along the terms themselves would cancel in most of their digits, as the terms are
// closely correlated. Along independent directions they add in quadrature.
double derived_error(const FunctionOfMeans& function, std::span<const ExactSum> sums) {
  if (sums.front().count < 2 || std::isnan(derived_value(function, sums))) return no_value;
  constexpr double step = 0x1p-7;  // in standard errors
  const Vector means = means_of(function, sums);
  double variance = 0;
  for (const Vector& direction : independent_errors(function, sums)) {
    const auto value_at = [&](double distance) {
      Vector moved = means;
      for (std::size_t i = 0; i < moved.size(); ++i) moved[i] += distance * direction[i];
      return function.value(moved);
    };
    const double change = (value_at(step) - value_at(-step)) / (2 * step);
    variance += change * change;
  }
  return std::isfinite(variance) ? std::sqrt(variance) : no_value;
}

}  // namespace episweep
