// The exponent theta of Cruz's procedure, at his critical points, beside a separate implementation.

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "tests/support/trial.hpp"

namespace episweep::test {
namespace {

constexpr std::size_t steps = 500;

/// The slope of ln rho on ln t, over t = 1 to 500.
double theta(const Case& job, std::uint32_t replicas) {
  Trial trial(job, {{"infected"}, true});
  std::vector<double> rho(steps + 1);
  for (std::uint32_t replica = 0; replica < replicas; ++replica) {
    trial.run(replica);
    const std::vector<double> series = trial.series("infected");
    for (std::size_t t = 1; t <= steps; ++t) rho[t] += series[t];
  }
  const double mean_log_t = std::lgamma(steps + 1) / steps;
  double covariance = 0;
  double variance = 0;
  for (std::size_t t = 1; t <= steps; ++t) {
    covariance += (std::log(t) - mean_log_t) * std::log(rho[t]);
    variance += std::pow(std::log(t) - mean_log_t, 2);
  }
  return covariance / variance;
}

struct Row {
  double dilution, mobility, c, theta;
};

/// With 4,000 replicas, as the other implementation had, theta scatters by 0.01.
void expect_rows(const std::vector<Row>& rows, std::uint32_t replicas) {
  for (const Row& row : rows) {
    const Case job{"sir",
                   "square",
                   {{"L", 240},
                    {"steps", steps},
                    {"dilution", row.dilution},
                    {"mobility", row.mobility},
                    {"c", row.c}}};
    EXPECT_TRUE(
        agrees({theta(job, replicas), 0.01 * std::sqrt(4000.0 / replicas)}, {row.theta, 0.01}))
        << row.dilution << ' ' << row.mobility;
  }
}

TEST(Dissertation, ThetaWithoutMobility) {
  expect_rows({{0, 0, 0.22, 0.613},
               {0.1, 0, 0.173, 0.677},
               {0.2, 0, 0.1195, 0.778},
               {0.3, 0, 0.0355, 1.337},
               {0.35, 0, 0.02, 1.285}},
              2000);
}

TEST(Dissertation, ThetaWithMobility) {
  expect_rows({{0.1, 0.1, 0.1875, 0.713},
               {0.2, 0.4, 0.1785, 0.697},
               {0.3, 0.1, 0.1195, 0.779},
               {0.3, 0.6, 0.1625, 0.717},
               {0.2, 0.8, 0.184, 0.758},
               {0.1, 1, 0.198, 0.818},
               {0.2, 1, 0.177, 0.972},
               {0.25, 1, 0.1715, 0.932}},
              400);
}

}  // namespace
}  // namespace episweep::test
