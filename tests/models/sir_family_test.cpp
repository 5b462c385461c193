// Values with errors come from separate, plain implementations of the rules.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cmath>

#include "engine/base/error.hpp"
#include "tests/support/means.hpp"

namespace episweep::test {
namespace {

TEST(SirFamily, AgreesWithIndependentValuesOnTheLattice) {
  const Case sir{"sir", "square", {{"L", 40}, {"c", 0.15}}};
  expect_means(sir.with("c", 0.2), 10'000, {{"recovered", {0.6511, 19e-4}}});
  expect_means(sir.with("dilution", 0.2), 10'000, {{"recovered", {0.2209, 18e-4}}});
  expect_means(sir.with("dilution", 0.2).with("mobility", 0.4), 4000,
               {{"recovered", {0.7070, 36e-4}}});
  expect_means({"sir", "square", sir.numbers, {{"update", "sequential"}}}, 5000,
               {{"recovered", {0.6797, 40e-4}}});
}

TEST(SirFamily, AgreesWithIndependentValuesOnRandomGraphs) {
  expect_means({"seirs",
                "erdos-renyi",
                {{"N", 1000},
                 {"mu", 6},
                 {"b", 0.6},
                 {"c", 0.1},
                 {"incubation", 0.3},
                 {"waning", 0.05},
                 {"initial_fraction", 0.1},
                 {"dilution", 0.2},
                 {"mobility", 0.3},
                 {"steps", 200}}},
               300, {{"infected", {0.2209, 4e-4}}, {"recovered", {0.4417, 4e-4}}});
  expect_means(
      {"sis",
       "erdos-renyi",
       {{"N", 1000}, {"mu", 6}, {"b", 0.1}, {"c", 0.3}, {"initial_fraction", 0.5}, {"steps", 200}},
       {{"contact", "per-edge"}}},
      300, {{"infected", {0.4151, 3e-4}}});
}

// With b = c = 1 and the per-edge rule, the infected at step t are the sites t steps from the seed.
TEST(SirFamily, MeasuresAWaveWhoseShapeIsKnown) {
  const Case wave{
      "sir", "square", {{"L", 9}, {"b", 1}, {"c", 1}, {"steps", 12}}, {{"contact", "per-edge"}}};
  Trial trial(wave, {{"infected", "recovered", "survival", "duration", "peak", "peak_time",
                      "incidence", "infected_surviving", "spread", "reached_edge"},
                     true});
  trial.run(0);
  std::vector<double> infected{1, 4, 8, 12, 16, 16, 12, 8, 4, 0, 0, 0, 0};
  for (double& count : infected) count /= 81;
  EXPECT_EQ(trial.series("infected"), infected);
  infected[0] = 0;
  EXPECT_EQ(trial.series("incidence"), infected);
  EXPECT_EQ(trial.series("spread")[2], 3);
  EXPECT_EQ(trial.series("reached_edge")[3], 0);
  EXPECT_EQ(trial.series("reached_edge")[4], 1);
  EXPECT_EQ(trial.value("recovered"), 1);
  EXPECT_EQ(trial.value("survival"), 0);
  EXPECT_EQ(trial.value("duration"), 9);
  EXPECT_EQ(trial.value("peak"), 16. / 81);
  EXPECT_EQ(trial.value("peak_time"), 4);
  EXPECT_TRUE(std::isnan(trial.value("infected_surviving")));
  EXPECT_TRUE(std::isnan(trial.value("spread")));
}

TEST(SirFamily, RefusesRunsThatCouldNeverEnd) {
  const auto refusal = [](const Case& job) -> std::string {
    try {
      Trial(job, {{"infected"}});
    } catch (const ParameterError& error) {
      return error.what();
    }
    return "";
  };
  const Case sir{"sir", "square", {{"L", 5}, {"c", 0}}};
  EXPECT_THAT(refusal(sir), testing::HasSubstr("c = 0 the run would never end"));
  EXPECT_EQ(refusal(sir.with("steps", 5)), "");
  EXPECT_THAT(refusal({"sis", "square", {{"L", 5}, {"c", 0.5}}}), testing::HasSubstr("set steps"));
  EXPECT_THAT(refusal(sir.with("c", 0.5).with("average_last", 2)), testing::HasSubstr("set steps"));
}

}  // namespace
}  // namespace episweep::test
