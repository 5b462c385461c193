#include "analysis/polynomial.hpp"

#include <algorithm>
#include <numeric>

namespace episweep {
namespace {

/// A polynomial, with its values at the points of a fit.
struct Tabulated {
  std::vector<double> coefficients;
  std::vector<double> values;

  /// How many times this goes into `other`.
  double share_in(std::span<const double> other) const {
    return std::inner_product(values.begin(), values.end(), other.begin(), 0.0) /
           std::inner_product(values.begin(), values.end(), values.begin(), 0.0);
  }

  void add(const Tabulated& other, double times) {
    for (std::size_t k = 0; k < coefficients.size(); ++k) {
      coefficients[k] += times * other.coefficients[k];
    }
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += times * other.values[i];
  }
};

}  // namespace

double Polynomial::operator()(double x) const {
  const double u = (x - centre) / half_range;
  double sum = 0;
  for (std::size_t k = coefficients.size(); k-- > 0;) sum = sum * u + coefficients[k];
  return sum;
}

Polynomial Polynomial::derivative() const {
  Polynomial slope{centre, half_range};
  for (std::size_t k = 1; k < coefficients.size(); ++k) {
    slope.coefficients.push_back(static_cast<double>(k) * coefficients[k] / half_range);
  }
  return slope;
}

std::optional<double> Polynomial::summit() const {
  constexpr int stretches = 64;  // far more than it has turns
  constexpr int halvings = 50;
  const auto place = [&](int i) { return centre + half_range * (2.0 * i / stretches - 1); };
  const Polynomial slope = derivative();
  std::optional<double> best;
  double height = std::max((*this)(place(0)), (*this)(place(stretches)));
  for (int i = 0; i < stretches; ++i) {
    double rising = place(i);
    double falling = place(i + 1);
    if (slope(rising) <= 0 || slope(falling) > 0) continue;
    for (int halving = 0; halving < halvings; ++halving) {
      const double middle = (rising + falling) / 2;
      (slope(middle) > 0 ? rising : falling) = middle;
    }
    if ((*this)(rising) <= height) continue;
    best = rising;
    height = (*this)(rising);
  }
  return best;
}

// The powers of u are made orthogonal over the points, and the fit is the sum of its parts along
// them: Forsythe, "Generation and use of orthogonal polynomials for data-fitting".
Polynomial fit_polynomial(std::span<const double> x, std::span<const double> y,
                          std::size_t degree) {
  const double centre = (x.front() + x.back()) / 2;
  const double half_range = (x.back() - x.front()) / 2;
  Tabulated fit{std::vector<double>(degree + 1), std::vector<double>(x.size())};
  std::vector<double> powers(x.size(), 1);
  std::vector<Tabulated> basis;
  for (std::size_t k = 0; k <= degree; ++k) {
    Tabulated next{std::vector<double>(degree + 1), powers};
    next.coefficients[k] = 1;
    for (const Tabulated& earlier : basis) next.add(earlier, -earlier.share_in(next.values));
    fit.add(next, next.share_in(y));
    basis.push_back(next);
    for (std::size_t i = 0; i < x.size(); ++i) powers[i] *= (x[i] - centre) / half_range;
  }
  return {centre, half_range, fit.coefficients};
}

}  // namespace episweep
