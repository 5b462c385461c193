// The search for a peak, on made-up curves whose peak is known exactly.

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "analysis/run_studies/threshold/extrapolation.hpp"
#include "analysis/run_studies/threshold/search.hpp"
#include "engine/random/stream.hpp"

namespace episweep {
namespace {

using Outcome = Finding::Outcome;

double normal(Stream& stream) {
  return std::sqrt(2 * stream.exponential()) * std::cos(2 * std::numbers::pi * stream.uniform());
}

/// A lopsided peak with long tails. The values of a block share a tilt, which no number of values
/// averages out, as they do on the engine.
struct Fluctuations {
  double place = 0.2137;
  double width = 0.1;  ///< in ln(value)
  double noise = 0.5;
  double lag = 0;          ///< runs of T steps shift ln(place) by this / T
  double second_peak = 0;  ///< the height of one at 20 times the place
  std::uint64_t seed = 1;

  Spreading operator()(const Round& round) const {
    Stream stream({seed, round.number + 1000 * round.steps()}, Purpose::update);
    Spreading spreading{round, std::vector<Curves>(round.blocks)};
    for (Curves& block : spreading.blocks) {
      const double tilt = normal(stream);
      for (const double value : round.values) {
        const double x = (std::log(value / place) - lag / round.steps()) / width;
        const double luck =
            noise * (tilt * std::tanh(x) + normal(stream)) / std::sqrt(round.replicas);
        const double height = std::pow(1 + x * x * (1 + std::tanh(x) / 2), -0.5) +
                              second_peak / (1 + std::pow(std::log(value / place / 20), 2));
        block.push_back(
            {{.infected = 1, .survival = 1, .infected_squared = 1 + height * (1 + luck)}});
      }
    }
    return spreading;
  }
};

Finding find(const Fluctuations& curve, std::vector<double> bracket = {0.01, 1}) {
  return find_threshold({.values = std::move(bracket),
                         .steps = 1000,
                         .replicas = 20'000,
                         .method = {Method::Rule::susceptibility},
                         .quasi_stationary = true},
                        curve);
}

// With honest errors the mean of the squared pulls is 1 +- 0.15, less what the bias adds to them.
TEST(Peak, IsFoundInAnyBracketWithHonestErrors) {
  constexpr int searches = 100;
  Stream stream({.seed = 2}, Purpose::update);
  double squared_pulls = 0;
  for (std::uint64_t seed = 0; seed < searches; ++seed) {
    const Fluctuations curve{.width = 0.003 * std::pow(100, stream.uniform()), .seed = seed};
    const auto factor = [&] {
      return std::exp(curve.width * std::pow(4 / curve.width, stream.uniform()));
    };
    const Finding finding =
        find(curve, {seed % 5 == 0 ? 0 : curve.place / factor(), curve.place * factor()});
    ASSERT_EQ(finding.outcome, Outcome::found) << seed;
    const Peak& peak = finding.peak.value();
    EXPECT_LT(peak.place.error(), 0.1 * curve.width * curve.place) << seed;
    EXPECT_NEAR(peak.height.value, 1, 0.02) << seed;
    EXPECT_NEAR(peak.width.value / (curve.width * curve.place), 1, 0.25) << seed;
    squared_pulls += std::pow((peak.place.value - curve.place) / peak.place.error(), 2);
  }
  EXPECT_NEAR(squared_pulls / searches, 0.9, 0.45);
}

TEST(Peak, IsNotMadeUpWhereThereIsNone) {
  for (std::uint64_t seed = 0; seed < 5; ++seed) {
    for (const std::vector<double>& beside : {std::vector{0.215, 0.7}, {0, 0.21}, {3, 4}}) {
      const Finding finding = find({.seed = seed}, beside);
      EXPECT_EQ(finding.outcome, Outcome::outside) << seed;
      EXPECT_FALSE(finding.peak);
    }
    EXPECT_FALSE(find({.width = 1e6, .seed = seed}).peak) << seed;
  }
}

TEST(Peak, ErrorsCoverTheBiasOfShortRunsUnlessItIsLarge) {
  const Fluctuations slight{.noise = 0.01, .lag = 10};
  const Peak found = find(slight).peak.value();
  EXPECT_NEAR(found.lag, 0.01 * slight.place, 0.002 * slight.place);
  EXPECT_LT(std::abs(found.place.value - slight.place), 1.3 * found.place.error());
  EXPECT_EQ(find({.lag = 40}).outcome, Outcome::unsettled);
}

TEST(Peak, ASecondOneIsReported) {
  EXPECT_EQ(find({.width = 0.3, .noise = 0.1, .second_peak = 0.6}, {0.01, 100}).outcome,
            Outcome::several_peaks);
}

TEST(Peak, ADensityThatOnlyFallsIsNoFluctuation) {
  Spreading spreading{{.values = {1}, .blocks = 2, .replicas = 1000}, {}};
  Curve curve;
  for (std::uint32_t t = 0; t < 20; ++t) {
    spreading.round.times.push_back(t);
    const double density = std::exp(-0.2 * t);
    curve.push_back({.infected = density / 2,
                     .survival = 0.5,
                     .infected_squared = (density * density + 1e-4) / 2});
  }
  spreading.blocks.assign(2, {curve});
  EXPECT_NEAR(Scan(spreading).at(0).variance, 1e-4, 1e-6);
}

TEST(Extrapolation, AssumesNoExponentAndAllowsForACorrection) {
  for (const double correction : {0.0, 0.5}) {
    std::vector<SizedPeak> peaks;
    for (const double size : {100, 400, 1600, 6400}) {
      const double x = std::pow(size, -0.4);
      peaks.push_back({size, {{0.2 + 0.3 * x + correction * x * x, 1e-6}, {std::sqrt(size)}, {x}}});
    }
    const Extrapolation found = extrapolate(peaks).value();
    EXPECT_NEAR(std::abs(found.threshold.value - 0.2), found.threshold.bias, 1e-12);
    EXPECT_EQ(found.threshold.bias > 1e-4, correction > 0);
    EXPECT_NEAR(found.height_exponent.value, 0.5, 1e-12);
    EXPECT_NEAR(found.width_exponent.value, 0.4, 1e-12);

    for (SizedPeak& sized : peaks) sized.peak.width = {0.1, 0.01};
    EXPECT_FALSE(extrapolate(peaks));
  }
}

}  // namespace
}  // namespace episweep
