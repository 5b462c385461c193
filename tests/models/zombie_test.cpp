// Values with errors come from separate, plain implementations of the rules.

#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/means.hpp"

namespace episweep::test {
namespace {

Case random_graph(double sites, double mu, double b) {
  return {"zombie", "erdos-renyi", {{"N", sites}, {"mu", mu}, {"b", b}}};
}

TEST(Zombie, AgreesWithIndependentValuesOnRandomGraphs) {
  const Case diluted = random_graph(1024, 5, 0.4).with("dilution", 0.3);
  expect_means(random_graph(1024, 5, 0.2), 200,
               {{"zombie", {0.1842, 6e-4}},
                {"dead", {0.1737, 3e-4}},
                {"domains", {0.1959, 3e-4}},
                {"largest_domain", {0.5683, 7e-4}}});
  expect_means(random_graph(1024, 2, 0.5), 200,
               {{"zombie", {0.4941, 5e-4}},
                {"dead", {0.0487, 2e-4}},
                {"domains", {0.4093, 4e-4}},
                {"largest_domain", {0.3628, 11e-4}}});
  expect_means(random_graph(256, 10, 0.22), 600,
               {{"zombie", {0.1534, 9e-4}},
                {"dead", {0.3050, 5e-4}},
                {"domains", {0.0690, 2e-4}},
                {"largest_domain", {0.5055, 7e-4}}});
  expect_means(random_graph(256, 255, 0.25), 300,
               {{"zombie", {0.079, 3e-3}}, {"dead", {0.489, 3e-3}}});
  expect_means(diluted, 200, {{"zombie", {0.3931, 6e-4}}, {"dead", {0.1127, 3e-4}}});
  expect_means(diluted.with("mobility", 0.5), 100,
               {{"zombie", {0.3221, 16e-4}}, {"dead", {0.2298, 12e-4}}});
}

Case well_mixed(double b, double f) {
  return {"zombie", "complete", {{"N", 4000}, {"b", b}, {"f", f}}};
}

TEST(Zombie, ReachesTheMeanFieldDensityWithoutExterminators) {
  for (const double b : {0.2, 0.5}) expect_means(well_mixed(b, 0), 10, {{"zombie", {1 - 0.1 / b}}});
}

// Sousa, Kaneko and Gomes, Fig. 6.
TEST(Zombie, HasThePublishedThresholdsOnTheCompleteGraph) {
  const auto mean = [](double b, double f, const std::string& name) {
    return Trial(well_mixed(b, f), {{name}}).means(6)[name].mean;
  };
  EXPECT_EQ(mean(0.08, 0, "survival"), 0);
  EXPECT_EQ(mean(0.12, 0, "survival"), 1);
  EXPECT_EQ(mean(0.19, 0.1, "survival"), 0);
  EXPECT_EQ(mean(0.28, 0.1, "survival"), 1);
  EXPECT_GT(mean(0.23, 0.1, "dead"), mean(0.15, 0.1, "dead"));
  EXPECT_GT(mean(0.23, 0.1, "dead"), mean(0.35, 0.1, "dead"));
}

// Their Fig. 7. Below the threshold fewer than 1 agent in 50 is a zombie.
TEST(Zombie, HasThePublishedThresholdsOnRandomGraphs) {
  const auto zombies = [](double mu, double b) {
    return Trial(random_graph(1024, mu, b), {{"zombie"}}).means(10)["zombie"].mean;
  };
  for (const double mu : {2, 5}) {
    EXPECT_LT(zombies(mu, 0.13), 0.02) << mu;
    EXPECT_GT(zombies(mu, 0.21), 0.02) << mu;
  }
  EXPECT_LT(zombies(1, 0.19), 0.02);
}

TEST(Zombie, MeasuresTheGiantComponentOfTheBareNetwork) {
  for (const double mu : {1.5, 3.0}) {
    double s = 1;
    for (int i = 0; i < 200; ++i) s = 1 - std::exp(-mu * s);
    expect_means(random_graph(20'000, mu, 0).with("steps", 0), 30, {{"largest_component", {s}}});
  }
}

}  // namespace
}  // namespace episweep::test
