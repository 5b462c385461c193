#include <gmock/gmock.h>

#include <cmath>
#include <utility>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/random/stream.hpp"
#include "tests/support/trial.hpp"

namespace episweep::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// A thousand times tighter than the manual's 1e-6.
constexpr double tolerance = 1e-9;

Case game_of(double beta_n, double zeta) {
  return {"quarantine-mean-field", "", {{"beta_n", beta_n}, {"beta_q", 1}, {"zeta", zeta}}};
}

TEST(MeanField, SisFollowsTheLogisticCurve) {
  for (const auto& [b, c] : {std::pair{0.8, 0.2}, {0.1, 0.3}, {40.0, 1.0}, {0.5, 0.5}}) {
    Trial trial({"sis-mean-field", "", {{"b", b}, {"c", c}, {"interval", 0.5}}},
                {{"infected", "incidence"}, true});
    trial.run(0);
    const auto infected = trial.series("infected");
    const auto incidence = trial.series("incidence");
    ASSERT_EQ(infected.size(), 201U);
    for (std::size_t n = 0; n < infected.size(); ++n) {
      const double t = 0.5 * static_cast<double>(n);
      const double r = b - c;
      const double y = 1 / (100 * std::exp(-r * t) + b * (r == 0 ? t : -std::expm1(-r * t) / r));
      ASSERT_NEAR(infected[n], y, tolerance * y) << b << " at " << t;
      ASSERT_NEAR(incidence[n], b * y * (1 - y), tolerance * b);
    }
  }
}

TEST(MeanField, SirHasTheFinalSizeAndPeakOfTheory) {
  for (const double b : {0.1, 0.3, 0.75, 5.0}) {
    for (const double y0 : {0.01, 1e-12}) {
      const Case job{
          "sir-mean-field", "", {{"b", b}, {"c", 0.25}, {"initial_fraction", y0}, {"steps", 2000}}};
      Trial trial(job, {{"recovered", "peak", "waves"}});
      trial.run(0);
      const double r0 = b / 0.25;
      double size = 1;
      for (int i = 0; i < 1000; ++i) size = 1 - (1 - y0) * std::exp(-r0 * size);
      const double peak = r0 > 1 ? 1 - (1 + std::log(r0 * (1 - y0))) / r0 : y0;
      EXPECT_NEAR(trial.value("recovered"), size, tolerance) << b;
      EXPECT_NEAR(trial.value("peak"), peak, tolerance) << b;
      EXPECT_EQ(trial.value("waves"), peak - y0 >= 0.015 ? 1 : 0) << b;
    }
  }
}

struct Crest {
  double time, infected;
};

std::vector<Crest> crests_of(const std::vector<double>& curve, double interval) {
  std::vector<Crest> crests;
  for (std::size_t n = 1; n + 1 < curve.size(); ++n) {
    if (curve[n] > std::max({curve[n - 1], curve[n + 1], 0.001})) {
      crests.push_back({interval * static_cast<double>(n), curve[n]});
    }
  }
  return crests;
}

/// The expected values come from a separate integration, and hold to the digits given.
void expect_epidemic(const Case& job, double recovered, const std::vector<Crest>& expected) {
  Trial trial(job.with("interval", 0.01).with("prominence", 0.005),
              {{"infected", "recovered", "waves"}, true});
  trial.run(0);
  EXPECT_NEAR(trial.value("recovered"), recovered, 1e-6);
  EXPECT_EQ(trial.value("waves"), expected.size());
  const std::vector<Crest> found = crests_of(trial.series("infected"), 0.01);
  ASSERT_EQ(found.size(), expected.size());
  for (std::size_t n = 0; n < found.size(); ++n) {
    EXPECT_NEAR(found[n].time, expected[n].time, 0.011);
    EXPECT_NEAR(found[n].infected, expected[n].infected, 1e-5);
  }
}

TEST(MeanField, TheQuarantineGameHasTheWavesOfTheReference) {
  expect_epidemic(game_of(5, 0), 0.945972, {{2.44, 0.37815}});
  expect_epidemic(game_of(5, 5), 0.831736, {{2.24, 0.14610}, {17.13, 0.06831}});
  expect_epidemic(game_of(5, 10), 0.817605, {{2.09, 0.06540}, {17.15, 0.06746}, {31.59, 0.03614}});
  expect_epidemic(game_of(10, 10), 0.930635,
                  {{1.73, 0.08848}, {22.95, 0.08148}, {41.89, 0.04305}, {72.74, 0.01081}});
}

TEST(MeanField, PeaksAndWavesAreFoundBetweenTheOutputs) {
  Trial trial(game_of(5, 10).with("interval", 100), {{"peak", "peak_time", "waves"}});
  trial.run(0);
  EXPECT_NEAR(trial.value("peak"), 0.06746, 1e-5);
  EXPECT_NEAR(trial.value("peak_time"), 17.15, 0.005);
  EXPECT_EQ(trial.value("waves"), 3);
}

TEST(MeanField, NoNoiseIsTheLimitOfLittleNoise) {
  const auto recovered = [](double noise) {
    return Trial(game_of(5, 10).with("noise", noise), {{"recovered"}}).means(1)["recovered"].mean;
  };
  EXPECT_NEAR(recovered(0), recovered(1e-5), 1e-6);
}

TEST(MeanField, DensitiesAddUpToOneAtAnyRates) {
  Stream stream({1, 0}, Purpose::update);
  const auto any = [&](double most) { return most * std::pow(stream.below(8) / 7.0, 5); };
  for (int round = 0; round < 60; ++round) {
    Case job = game_of(any(1000), any(1e4)).with("steps", 20);
    for (const char* name : {"beta_q", "gamma", "omega", "noise"}) job.numbers[name] = any(50);
    job.numbers["initial_fraction"] = any(1);
    auto found = Trial(job, {{"susceptible", "infected", "recovered"}}).means(1);
    EXPECT_NEAR(found["susceptible"].mean + found["infected"].mean + found["recovered"].mean, 1,
                tolerance)
        << round;
  }
}

TEST(MeanField, RefusesWhatCannotBeRun) {
  const auto expect_refusal = [](const Case& job, const std::string& fix) {
    EXPECT_THAT([&] { Trial(job, {}); }, ThrowsMessage<ParameterError>(HasSubstr(fix)));
  };
  expect_refusal({"sir-mean-field", "", {{"c", 2}}}, "give b");
  expect_refusal(game_of(5, 0).with("interval", 0.3), "must divide steps");
}

}  // namespace
}  // namespace episweep::test
