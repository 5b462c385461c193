#include "engine/random/stream.hpp"

#include <cmath>
#include <numbers>

namespace episweep {
namespace {

/// What Stirling's formula leaves out of ln k!.
double stirling_rest(double k) {
  const double n = k + 1;
  if (k >= 16)
    return (1. / 12 - (1. / 360 - (1. / 1260 - 1 / (1680 * n * n)) / (n * n)) / (n * n)) / n;
  double factorial = 1;
  for (int i = 2; i <= static_cast<int>(k); ++i) factorial *= i;
  return portable::log(factorial / std::sqrt(2 * std::numbers::pi)) -
         ((k + 0.5) * portable::log(n) - n);
}

/// Counts successes by jumping from each to the next, for when there are few.
std::uint32_t binomial_by_waiting(Stream& stream, double n, double p) {
  const double rate = -portable::log1p(-p);
  std::uint32_t successes = 0;
  for (double trial = 0;; ++successes) {
    trial += 1 + std::floor(stream.exponential() / rate);
    if (trial > n) return successes;
  }
}

/// Algorithm BTRS of Hörmann, "The generation of binomial random variates": rejection from a
/// transformed uniform variate. Needs p <= 1/2 and n p >= 10.
std::uint32_t binomial_by_rejection(Stream& stream, double n, double p) {
  const double sigma = std::sqrt(n * p * (1 - p));
  const double b = 1.15 + 2.53 * sigma;
  const double a = -0.0873 + 0.0248 * b + 0.01 * p;
  const double alpha = (2.83 + 5.1 / b) * sigma;
  const double odds = p / (1 - p);
  const double mode = std::floor((n + 1) * p);
  for (;;) {
    const double u = stream.uniform() - 0.5;
    const double v = stream.uniform();
    const double margin = 0.5 - std::abs(u);
    const double k = std::floor((2 * a / margin + b) * u + n * p + 0.5);
    if (k < 0 || k > n) continue;
    if (margin >= 0.07 && v <= 0.92 - 4.2 / b) return static_cast<std::uint32_t>(k);

    const double log_ratio_to_mode =
        (mode + 0.5) * portable::log((mode + 1) / (odds * (n - mode + 1))) +
        (n + 1) * portable::log1p((k - mode) / (n - k + 1)) +
        (k + 0.5) * portable::log(odds * (n - k + 1) / (k + 1)) + stirling_rest(mode) +
        stirling_rest(n - mode) - stirling_rest(k) - stirling_rest(n - k);
    if (portable::log(v * alpha / (a / (margin * margin) + b)) <= log_ratio_to_mode) {
      return static_cast<std::uint32_t>(k);
    }
  }
}

}  // namespace

void Stream::refill() {
  draw_next_blocks(key_, next_, blocks_per_refill, words_.data());
  used_ = 0;
}

std::uint32_t binomial(Stream& stream, std::uint32_t trials, double probability) {
  const bool count_failures = probability > 0.5;
  const double p = count_failures ? 1 - probability : probability;
  const double n = trials;
  std::uint32_t count = 0;
  if (n * p >= 10) {
    count = binomial_by_rejection(stream, n, p);
  } else if (p > 0) {
    count = binomial_by_waiting(stream, n, p);
  }
  return count_failures ? trials - count : count;
}

}  // namespace episweep
