#include <gmock/gmock.h>

#include <cmath>
#include <numeric>
#include <string>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/models/quarantine/game.hpp"
#include "engine/models/waves.hpp"
#include "tests/support/simd.hpp"
#include "tests/support/trial.hpp"

namespace episweep::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Case on_lattice(double side, double zeta, const std::string& game = "pair") {
  return {"quarantine", "square", {{"L", side}, {"zeta", zeta}}, {{"game", game}}};
}

/// From a separate implementation, at L = 100.
struct Reference {
  const char* game;
  double zeta;
  Estimate unquarantined, quarantined, peak, duration, waves;
};

std::map<std::string, Estimate> expect_agreement(const Reference& expected) {
  SCOPED_TRACE(expected.zeta);
  auto found = Trial(on_lattice(100, expected.zeta, expected.game),
                     {{"unquarantined", "quarantined", "peak", "duration", "waves"}})
                   .means(250);
  EXPECT_TRUE(agrees(found["unquarantined"], expected.unquarantined));
  EXPECT_TRUE(agrees(found["quarantined"], expected.quarantined));
  EXPECT_TRUE(agrees(found["peak"], expected.peak));
  EXPECT_TRUE(agrees(found["duration"], expected.duration));
  EXPECT_TRUE(agrees(found["waves"], expected.waves));
  return found;
}

TEST(Quarantine, ThePairGameHasOneTwoAndThreeWaves) {
  expect_agreement({"pair", 0, {.00927, 7e-5}, {.00969, 6e-5}, {.3007, 6e-4}, {48.3, .2}, {1}});
  expect_agreement(
      {"pair", 20, {.1182, .0017}, {.0405, 6e-4}, {.1197, 4e-4}, {105.9, .7}, {2.06, .01}});
  expect_agreement(
      {"pair", 33, {.1435, .0025}, {.0359, 7e-4}, {.0702, 3e-4}, {139.2, .9}, {2.95, .02}});
}

TEST(Quarantine, TheNeighbourhoodGameEndsAsPublished) {
  const char* game = "neighbourhood";
  expect_agreement({game, 0, {.0128, 1e-4}, {.0220, 1e-4}, {.2777, 6e-4}, {50.1, .2}, {1}});
  auto two = expect_agreement(
      {game, 20, {.1354, .0020}, {.0240, 2e-4}, {.1485, 7e-4}, {98.9, .7}, {1.80, .02}});
  auto three = expect_agreement(
      {game, 35, {.1064, .0024}, {.0110, 1e-4}, {.0804, 5e-4}, {132.1, .8}, {2.57, .02}});
  // The source gives two decimals and no errors, so one in its last digit is allowed for.
  const auto expect_published = [](Estimate found, double published) {
    EXPECT_NEAR(found.mean, published, 0.01 + 4 * found.error);
  };
  expect_published(two["quarantined"], 0.03);
  expect_published(two["unquarantined"], 0.14);
  expect_published(three["quarantined"], 0.02);
  expect_published(three["unquarantined"], 0.11);
}

TEST(Quarantine, GreatFearPreventsTheOutbreak) {
  for (const char* game : {"pair", "neighbourhood"}) {
    auto found = Trial(on_lattice(100, 500, game), {{"recovered", "peak"}}).means(20);
    EXPECT_LT(found["recovered"].mean, 0.1) << game;
    EXPECT_LT(found["peak"].mean, 0.035) << game;
  }
}

// A case makes (1 - gamma) / gamma rounds of four partners, which gives R0.
TEST(Quarantine, WellMixedAndWithoutQuarantineItHasTheFinalSizeOfSir) {
  const Case job{"quarantine",
                 "complete",
                 {{"N", 10'000}, {"zeta", 0}, {"quarantined_fraction", 0}, {"beta_n", 0.15}}};
  const double r0 = 4 * 0.15 * (1 - 0.26) / 0.26;
  double size = 1;
  for (int i = 0; i < 200; ++i) size = 1 - 0.99 * std::exp(-r0 * size);
  EXPECT_TRUE(agrees(Trial(job, {{"recovered"}}).means(60)["recovered"], {size}));
}

TEST(Quarantine, SeriesAddUpAndKeepTheirLastValues) {
  const Case job = on_lattice(30, 20).with("steps", 400).with("dilution", 0.2).with("mobility", 1);
  Trial trial(job, {{"unquarantined", "quarantined", "infected", "recovered", "incidence", "peak",
                     "peak_time", "duration", "cut_off"},
                    true});
  trial.run(0);
  const auto out = trial.series("unquarantined");
  const auto in = trial.series("quarantined");
  const auto infected = trial.series("infected");
  const auto recovered = trial.series("recovered");
  const auto incidence = trial.series("incidence");
  const auto end = static_cast<std::size_t>(trial.value("duration"));
  ASSERT_LT(end, 400U);
  for (std::size_t t = 0; t <= 400; ++t) {
    ASSERT_NEAR(out[t] + in[t] + infected[t] + recovered[t], 1, 1e-12);
    ASSERT_EQ(infected[t] > 0, t < end);
    ASSERT_TRUE(t < end || in[t] == in[end]);
  }
  EXPECT_NEAR(std::accumulate(incidence.begin(), incidence.end(), infected[0]), recovered[400],
              1e-12);
  const auto peak = std::max_element(infected.begin(), infected.end());
  EXPECT_EQ(trial.value("peak"), *peak);
  EXPECT_EQ(trial.value("peak_time"), peak - infected.begin());
  EXPECT_EQ(trial.value("cut_off"), 0);
}

TEST(Quarantine, AReplicaDependsOnlyOnItsKey) {
  const Case job{"quarantine",
                 "erdos-renyi",
                 {{"N", 500}, {"mu", 5}, {"zeta", 15}, {"dilution", 0.2}, {"mobility", 0.3}}};
  Trial fresh(job, {{"recovered"}});
  fresh.run(7);
  Trial used(job, {{"recovered", "peak"}, false, {3}});
  used.means(3);
  on_every_target([&] {
    used.run(7);
    EXPECT_EQ(used.value("recovered"), fresh.value("recovered"));
  });
}

TEST(Quarantine, AnEpidemicThatIsCutOffSaysSoAndHasNoDuration) {
  Trial trial(on_lattice(50, 0).with("steps", 5), {{"duration", "cut_off"}});
  trial.run(0);
  EXPECT_EQ(trial.value("cut_off"), 1);
  EXPECT_TRUE(std::isnan(trial.value("duration")));
}

TEST(Quarantine, RefusesARunThatCouldNeverEnd) {
  EXPECT_THAT([] { Trial(on_lattice(10, 0).with("gamma", 0), {}); },
              ThrowsMessage<ParameterError>(HasSubstr("raise gamma or set steps")));
}

TEST(Quarantine, FermisRuleHasItsLimitsAtHugePayoffsAndWithoutNoise) {
  using quarantine::fermi;
  EXPECT_NEAR(fermi(0.2, 0.1), 1 / (1 + std::exp(-2)), 1e-15);
  for (const double noise : {0.0, 5e-324, 1e-300, 0.1}) {
    for (const double gain : {4200.0, 1e27}) {
      EXPECT_EQ(fermi(gain, noise), 1);
      EXPECT_EQ(fermi(-gain, noise), 0);
    }
    EXPECT_EQ(fermi(0, noise), 0.5);
  }
}

TEST(Quarantine, NoNoiseIsTheLimitOfLittleNoise) {
  for (const char* game : {"pair", "neighbourhood"}) {
    const auto recovered = [&](double noise) {
      const Case job = on_lattice(30, 21, game).with("noise", noise);
      return Trial(job, {{"recovered"}}).means(5)["recovered"].mean;
    };
    EXPECT_GT(recovered(0), 0.1);
    EXPECT_EQ(recovered(0), recovered(1e-9));
  }
}

TEST(Waves, CountRisesOfTheProminenceAndPassOverRipples) {
  const auto count = [](const std::vector<double>& curve) {
    Waves waves(0.1);
    for (const double density : curve) waves.add(0, density);
    return waves.count();
  };
  EXPECT_EQ(count({0.5, 0.3, 0.39, 0}), 0U);
  EXPECT_EQ(count({0.01, 0.3, 0.21, 0.5, 0.1, 0.19, 0}), 1U);
  EXPECT_EQ(count({0.01, 0.3, 0.2, 0.3, 0}), 2U);
  EXPECT_EQ(count({0.01, 0.5, 0.3, 0.35, 0.1, 0.15, 0.22}), 2U);
}

}  // namespace
}  // namespace episweep::test
