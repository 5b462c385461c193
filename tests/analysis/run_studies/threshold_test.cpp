// The search, on made-up outbreaks whose threshold and exponents are known exactly.

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "analysis/run_studies/threshold/search.hpp"
#include "engine/random/stream.hpp"

namespace episweep {
namespace {

using Outcome = Finding::Outcome;

/// A scaling form like that of dynamical percolation. Its noise is a random walk in ln t, of which
/// all the values of a block share the greater part, as they do on the engine.
struct Outbreaks {
  double threshold = 0.2137;
  double direction = -1;  ///< outbreaks grow as the value falls
  double correction = 0;  ///< to scaling, falling as t^-0.8
  double noise = 0.7;
  double ceiling = 1e30;  ///< the most that the system holds
  std::uint64_t seed = 1;

  static constexpr double theta = 0.58;
  static constexpr double delta = 0.09;
  static constexpr double z = 1.77;

  Instant at(double value, double t, double luck) const {
    if (t == 0) return {1, 1, 1, 0, 0};
    const double x = 2 * direction * (value - threshold) * std::pow(t, 2. / 3);
    const double off = x > 0 ? 0.9 * std::log1p(x / 0.9) : x - x * x / 2;
    const double infected =
        std::pow(t, theta) * std::exp(off + luck - correction / std::pow(t, 0.8));
    if (infected < 1e-3) return {};
    const double survival = std::min(1.0, std::pow(t, -delta) * std::exp(off / 4));
    return {std::min(infected, ceiling), survival, survival,
            survival * std::pow(t, z) * std::exp(off / 5), 0};
  }

  Spreading operator()(const Round& round) const {
    Stream stream({seed, round.number}, Purpose::update);
    const auto normal = [&] {
      return std::sqrt(2 * stream.exponential()) *
             std::cos(2 * std::numbers::pi * stream.uniform());
    };
    Spreading spreading{round, std::vector<Curves>(round.blocks, Curves(round.values.size()))};
    for (Curves& block : spreading.blocks) {
      std::vector<double> luck(block.size());
      double before = 0;
      for (const double t : round.times) {
        const double size = noise * std::sqrt(std::log((t + 1) / (before + 1)) / round.replicas);
        const double shared = 0.95 * normal();
        for (std::size_t v = 0; v < block.size(); ++v) {
          luck[v] += size * (shared + 0.3 * normal());
          block[v].push_back(at(round.values[v], t, luck[v]));
        }
        before = t;
      }
    }
    return spreading;
  }
};

Question question(std::vector<double> values = {0.02, 0.7}, std::uint32_t steps = 1000) {
  return {.values = std::move(values), .steps = steps, .replicas = 10'000};
}

TEST(Threshold, IsThatOfAPurePowerLawEitherWayRound) {
  for (const double direction : {-1, 1}) {
    const Outbreaks outbreaks{.direction = direction, .noise = 0};
    const Finding finding = find_threshold(question(), outbreaks);
    ASSERT_EQ(finding.outcome, Outcome::found);
    EXPECT_NEAR(finding.estimate->threshold.value, outbreaks.threshold, 3e-5);
    EXPECT_NEAR(finding.estimate->theta.value, Outbreaks::theta, 1e-3);
    EXPECT_NEAR(finding.estimate->delta.value, Outbreaks::delta, 1e-3);
    EXPECT_NEAR(finding.estimate->z.value, Outbreaks::z, 1e-3);
  }
}

TEST(Threshold, IsFoundAnywhereInAnyBracket) {
  Stream stream({.seed = 2}, Purpose::update);
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const Outbreaks outbreaks{
        .direction = seed % 2 == 0 ? 1. : -1., .correction = 1, .ceiling = 3000, .seed = seed};
    const auto margin = [&] { return 0.002 * std::pow(1000, stream.uniform()); };
    const Finding finding = find_threshold(
        question({outbreaks.threshold - margin(), outbreaks.threshold + margin()}), outbreaks);
    ASSERT_EQ(finding.outcome, Outcome::found) << seed;
    EXPECT_NEAR(finding.estimate->threshold.value, outbreaks.threshold, 0.0015) << seed;
  }
}

// With honest errors from 20 blocks, the mean of the squared pulls is 1.15 +- 0.2.
TEST(Threshold, StatisticalErrorsRespectSharedRandomNumbers) {
  constexpr int searches = 80;
  double squared_pulls = 0;
  for (std::uint64_t seed = 0; seed < searches; ++seed) {
    const Outbreaks outbreaks{.seed = seed};
    const Measured found = find_threshold(question(), outbreaks).estimate.value().threshold;
    squared_pulls += std::pow((found.value - outbreaks.threshold) / found.statistical, 2);
  }
  EXPECT_NEAR(squared_pulls / searches, 1.15, 0.55);
}

TEST(Threshold, ErrorsCoverTheBiasOfShortRuns) {
  for (const std::optional<double> theta : {std::optional<double>(), {Outbreaks::theta}}) {
    const Outbreaks outbreaks{.correction = 1, .noise = 0};
    Question asked = question({0.02, 0.7}, 400);
    asked.method.theta = theta;
    const Estimate estimate = find_threshold(asked, outbreaks).estimate.value();
    const double miss = std::abs(estimate.threshold.value - outbreaks.threshold);
    EXPECT_GT(miss, 5e-5);
    EXPECT_GT(estimate.threshold.error(), miss);
    EXPECT_LT(estimate.threshold.error(), 3 * miss);
    EXPECT_GE(estimate.theta.error(), std::abs(estimate.theta.value - Outbreaks::theta));
  }
}

TEST(Threshold, SpendsItsRunsNearTheThreshold) {
  const Outbreaks outbreaks;
  double near = 0;
  double all = 0;
  find_threshold(question(), [&](const Round& round) {
    for (const double value : round.values) {
      const double work = 1.0 * round.steps() * round.blocks * round.replicas;
      all += work;
      if (std::abs(value - outbreaks.threshold) < 0.003) near += work;
    }
    return outbreaks(round);
  });
  EXPECT_GT(near / all, 0.8);
}

TEST(Threshold, IsNotMadeUpWhereThereIsNone) {
  EXPECT_EQ(find_threshold(question({0.3, 0.7}), Outbreaks{}).outcome, Outcome::all_absorbing);
  EXPECT_EQ(find_threshold(question({0.02, 0.15}), Outbreaks{}).outcome, Outcome::all_active);
  for (std::uint64_t seed = 0; seed < 10; ++seed) {
    for (const std::vector<double>& near : {std::vector{0.215, 0.7}, {0.02, 0.2122}}) {
      const Finding finding = find_threshold(question(near), Outbreaks{.seed = seed});
      EXPECT_NE(finding.outcome, Outcome::found) << seed;
      EXPECT_FALSE(finding.estimate);
    }
  }
}

TEST(Threshold, GivenValuesFarFromItDoNotPullItAside) {
  const Outbreaks outbreaks{.noise = 0};
  Question asked = question({0.19, 0.2, 0.205, 0.211, 0.213, 0.215, 0.222});
  asked.method = {.theta = Outbreaks::theta, .search = false};
  EXPECT_NEAR(find_threshold(asked, outbreaks).estimate.value().threshold.value,
              outbreaks.threshold, 5e-5);
}

TEST(Threshold, BestR2ChoosesAmongTheGivenValues) {
  const Outbreaks outbreaks{.noise = 0};
  Question asked = question({0.2, 0.21, 0.2137, 0.22, 0.9}, 64);
  asked.method = {.rule = Method::Rule::best_r2, .search = false};
  const Estimate estimate = find_threshold(asked, outbreaks).estimate.value();
  EXPECT_EQ(estimate.threshold.value, 0.2137);
  EXPECT_NEAR(estimate.threshold.error(), (0.22 - 0.2137) / 2, 1e-12);
  EXPECT_NEAR(estimate.theta.value, Outbreaks::theta, 1e-9);

  asked.values = {0.22, 0.23, 0.24};
  EXPECT_EQ(find_threshold(asked, outbreaks).outcome, Outcome::outside);
}

}  // namespace
}  // namespace episweep
