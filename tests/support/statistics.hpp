#pragma once

// The bounds of the statistical tests. Every test has a fixed seed, so none can fail at random.

#include <gtest/gtest.h>

#include <cmath>
#include <cstddef>
#include <span>

namespace episweep::test {

struct Estimate {
  double mean = 0;
  double error = 0;  ///< the standard error; 0 for an exact value
};

/// The mean of the values that are not NaN.
inline Estimate estimate(std::span<const double> values) {
  double count = 0;
  double mean = 0;
  double squares = 0;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    const double change = value - mean;
    mean += change / ++count;
    squares += change * (value - mean);
  }
  return {count > 0 ? mean : NAN, count > 1 ? std::sqrt(squares / (count - 1) / count) : 0};
}

/// Within four combined standard errors, which chance exceeds 6 times in 100,000.
inline testing::AssertionResult agrees(Estimate measured, Estimate expected) {
  const double bound = 4 * std::hypot(measured.error, expected.error) + 1e-12;
  if (std::abs(measured.mean - expected.mean) <= bound) return testing::AssertionSuccess();
  return testing::AssertionFailure() << measured.mean << " +- " << measured.error << " is not "
                                     << expected.mean << " +- " << expected.error;
}

/// Pearson's test at the level of four standard deviations, in the Wilson-Hilferty approximation.
/// Classes that expect fewer than five counts are pooled.
inline testing::AssertionResult fits(std::span<const double> counts,
                                     std::span<const double> probabilities) {
  double total = 0;
  for (const double count : counts) total += count;
  double chi2 = 0;
  double freedom = -1;
  double rare_count = 0;
  double rare_expected = 0;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const double expected = total * probabilities[i];
    if (expected == 0 && counts[i] > 0) return testing::AssertionFailure() << i << " is impossible";
    if (expected < 5) {
      rare_count += counts[i];
      rare_expected += expected;
    } else {
      chi2 += std::pow(counts[i] - expected, 2) / expected;
      ++freedom;
    }
  }
  if (rare_expected > 0) {
    chi2 += std::pow(rare_count - rare_expected, 2) / std::fmax(rare_expected, 5);
    ++freedom;
  }
  if (freedom < 1) return testing::AssertionSuccess();
  const double variance = 2 / (9 * freedom);
  const double bound = freedom * std::pow(1 - variance + 4 * std::sqrt(variance), 3);
  if (chi2 <= bound) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "chi^2 = " << chi2 << " exceeds " << bound;
}

}  // namespace episweep::test
