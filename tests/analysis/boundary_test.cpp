#include "analysis/boundary.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "analysis/polynomial.hpp"
#include "engine/random/stream.hpp"

namespace episweep {
namespace {

/// At uneven places from 0 to about 1, with noise of this standard deviation.
Profile sampled(const std::function<double(double)>& curve, double spacing, double noise,
                Stream& random) {
  Profile profile;
  double x = 0;
  while (x < 1) {
    double deviation = -6;
    for (int i = 0; i < 12; ++i) deviation += random.uniform();
    profile.add(x, curve(x) + noise * deviation, noise);
    x += spacing * (0.5 + random.uniform());
  }
  return profile;
}

TEST(Polynomial, IsRecoveredFromUnevenPointsFarFromZero) {
  Stream random({.seed = 1}, Purpose::resampling);
  const auto curve = [](double x) { return 3 - (x - 0.4) * (x - 0.4) * (1 + x * x * x * x); };
  Profile profile = sampled(curve, 0.1, 0, random);
  for (double& x : profile.x) x += 1000;
  const Polynomial fit = fit_polynomial(profile.x, profile.y, 6);
  EXPECT_NEAR(fit(1000.7), curve(0.7), 1e-10);
  EXPECT_NEAR(fit.summit().value(), 1000.4, 1e-9);
  EXPECT_NEAR(fit.derivative().derivative()(1000.4), -2 * (1 + 0.0256), 1e-8);
}

TEST(Polynomial, HasNoSummitIfAnEndIsHigher) {
  EXPECT_TRUE((Polynomial{0, 1, {0, -1, 0, 1.1}}.summit()));
  EXPECT_FALSE((Polynomial{0, 1, {0, -1, 0, 2}}.summit()));
}

TEST(Boundary, ACrossingWorkedOnPaper) {
  const BoundaryPoint point = find_crossing({{0, 1, 3, 4}, {9, 8, 4, 0}, {1, 1, 1, 1}}, 6);
  EXPECT_EQ(point.status, "ok");
  EXPECT_DOUBLE_EQ(point.value, 2);
  EXPECT_DOUBLE_EQ(point.statistical, 0.5);
  EXPECT_DOUBLE_EQ(point.grid, 1. / 3);
}

TEST(Boundary, SaysWhyThereIsNoSingleValue) {
  const Profile hill{{0, 1, 2, 3, 4, 5}, {0, 2, 4, 4, 2, 0}, {0, 0, 0, 0, 0, 0}};
  EXPECT_EQ(find_crossing(hill, 1).status, "several");
  EXPECT_EQ(find_crossing(hill, 5).status, "below");
  EXPECT_EQ(find_crossing(hill, -1).status, "above");
  EXPECT_EQ(find_crossing({}, 1).status, "empty");
  EXPECT_EQ(find_summit({{0, 1, 2}, {1, 2, 3}, {0, 0, 0}}).status, "outside");
  EXPECT_EQ(find_summit({{0, 1, 2}, {1, 3, 2}, {0, 0, 1}}).status, "undecided");
}

TEST(Boundary, TheErrorsCoverTheTruthOnCoarseAndOnNoisyGrids) {
  const auto onset = [](double x) { return x > 0.3 ? 1 - 0.3 / x : 0; };
  const auto peak = [](double x) { return x * x * std::exp(-8 * x); };
  Stream random({.seed = 2}, Purpose::resampling);
  for (const auto& [spacing, noise] : {std::pair{0.08, 1e-4}, {0.04, 0.005}, {0.01, 0.01}}) {
    constexpr int trials = 200;
    int crossings = 0;
    int summits = 0;
    double errors = 0;
    for (int trial = 0; trial < trials; ++trial) {
      const BoundaryPoint crossing = find_crossing(sampled(onset, spacing, noise, random), 0.25);
      const BoundaryPoint summit = find_summit(sampled(peak, spacing, noise / 100, random));
      crossings += static_cast<int>(std::abs(crossing.value - 0.4) < 2 * crossing.error());
      summits += static_cast<int>(std::abs(summit.value - 0.25) < 2 * summit.error());
      errors += crossing.error() + summit.error();
    }
    EXPECT_GT(crossings, 0.9 * trials) << spacing;
    EXPECT_GT(summits, 0.9 * trials) << spacing;
    EXPECT_LT(errors / trials, 0.04) << spacing;
  }
}

}  // namespace
}  // namespace episweep
