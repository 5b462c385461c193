#include "engine/sweep/exact_sum.hpp"

#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>
#include <limits>

namespace episweep {
namespace {

using boost::multiprecision::uint256_t;

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// Rounds the leading 64 bits, so that the result does not hang on how Boost would round them all.
double to_double(const uint256_t& number) {
  if (number == 0) return 0;
  const int surplus = std::max(0, static_cast<int>(msb(number)) - 63);
  return std::ldexp(static_cast<double>(static_cast<std::uint64_t>(number >> surplus)), surplus);
}

/// n sum(x^2) - sum(x)^2. The two terms may agree in nearly all their digits, but their difference
/// is exact.
uint256_t spread_of(const ExactSum& sum) {
  const uint256_t magnitude = static_cast<Uint128>(sum.total() < 0 ? -sum.total() : sum.total());
  const uint256_t squares =
      uint256_t{sum.squares[2]} << 128 | uint256_t{sum.squares[1]} << 64 | sum.squares[0];
  return squares * sum.count - magnitude * magnitude;
}

}  // namespace

int fraction_bits(double bound) {
  return 61 - std::ilogb(bound);
}

void ExactSum::add_large(Int128 value) {
  const uint256_t magnitude = static_cast<Uint128>(value < 0 ? -value : value);
  ExactSum term{.count = 1};
  add_wide(term.sum.data(), static_cast<Uint128>(value));
  uint256_t square = magnitude * magnitude;
  for (std::uint64_t& word : term.squares) {
    word = static_cast<std::uint64_t>(square & std::numeric_limits<std::uint64_t>::max());
    square >>= 64;
  }
  add(term);
}

double ExactSum::mean(int bits) const {
  if (count == 0) return no_value;
  // Dividing before rounding makes the mean of equal values exactly that value.
  const Int128 quotient = total() / count;
  const auto remainder = static_cast<std::int64_t>(total() - quotient * count);
  const double fraction = static_cast<double>(remainder) / static_cast<double>(count);
  return std::ldexp(static_cast<double>(quotient) + fraction, -bits);
}

double ExactSum::standard_error(int bits) const {
  if (count < 2) return no_value;
  const auto n = static_cast<double>(count);
  return std::ldexp(std::sqrt(to_double(spread_of(*this)) / (n - 1)) / n, -bits);
}

// Var(x + y) = Var(x) + Var(y) + 2 Cov(x, y).
double covariance_of_means(const ExactSum& x, const ExactSum& y, const ExactSum& both, int bits) {
  if (both.count < 2) return no_value;
  const uint256_t together = spread_of(both);
  const uint256_t apart = spread_of(x) + spread_of(y);
  const double twice =
      together < apart ? -to_double(apart - together) : to_double(together - apart);
  const auto n = static_cast<double>(both.count);
  return std::ldexp(twice / (n - 1) / (n * n), -bits - 1);
}

}  // namespace episweep
