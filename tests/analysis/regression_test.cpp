#include "analysis/regression.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <vector>

#include "engine/random/stream.hpp"

namespace episweep {
namespace {

TEST(Line, MatchesACaseWorkedOnPaper) {
  const Line line = fit_line(std::vector{0., 1., 2., 3.}, std::vector{1., 3., 2., 6.});
  EXPECT_DOUBLE_EQ(line.slope, 7. / 5);
  EXPECT_DOUBLE_EQ(line.level, 3);
  EXPECT_DOUBLE_EQ(line.determination, 49. / (5 * 14));
}

TEST(Line, ExplainsNothingOfAConstant) {
  const Line line = fit_line(std::vector{1., 2., 4.}, std::vector{0.1, 0.1, 0.1});
  EXPECT_EQ(line.slope, 0);
  EXPECT_EQ(line.determination, 0);
}

TEST(Parabola, FindsTheNearRootFromUnevenPointsCloseTogether) {
  Stream stream({.seed = 1}, Purpose::resampling);
  for (int trial = 0; trial < 100; ++trial) {
    const double root = 0.2 + 1e-4 * stream.uniform();
    const double far_root = trial % 2 == 0 ? 0.201 : 0.199;
    std::vector<double> x(5);
    std::vector<double> y(5);
    for (std::size_t i = 0; i < x.size(); ++i) {
      x[i] = 0.2 + 2e-5 * (static_cast<double>(i) + stream.uniform());
      y[i] = 1e6 * (x[i] - root) * (x[i] - far_root);
    }
    const Parabola parabola = fit_parabola(x, y);
    EXPECT_NEAR(parabola.root(), root, 1e-13);
    EXPECT_NEAR(parabola(far_root), 0, 1e-8);
  }
}

TEST(Parabola, AWeightOfTwoIsThePointTwice) {
  const Parabola weighted = fit_parabola(std::vector{0., 1., 2., 4.}, std::vector{1., 3., 2., 6.},
                                         std::vector{1., 2., 1., 1.});
  const Parabola repeated =
      fit_parabola(std::vector{0., 1., 1., 2., 4.}, std::vector{1., 3., 3., 2., 6.});
  for (const double x : {0., 1., 5.}) EXPECT_NEAR(weighted(x), repeated(x), 1e-12);
}

TEST(Parabola, FallsBackOnItsTangent) {
  EXPECT_EQ((Parabola{.centre = 1, .level = 2, .slope = 1, .curvature = 1}.root()), -1);
}

TEST(PowerLaw, SkipsPointsWithoutLogarithms) {
  const std::vector x{0., 1., 4., 9., 16., 25.};
  const std::optional<PowerLaw> law = fit_power_law(x, std::vector{7., 3., 6., 9., 0., 1. * NAN});
  ASSERT_TRUE(law);
  EXPECT_NEAR(law->exponent, 0.5, 1e-14);
  EXPECT_NEAR(law->determination, 1, 1e-14);
  EXPECT_EQ(law->points, 3);
  EXPECT_FALSE(fit_power_law(x, std::vector{7., 3., 6., 0., 0., 0.}));
}

TEST(PowerLaw, ACurveThatEndsEarlyNeverFitsBetter) {
  const PowerLaw whole{.determination = 0.9, .points = 50};
  EXPECT_TRUE(fits_better({.determination = 0.91, .points = 50}, whole));
  EXPECT_FALSE(fits_better({.determination = 1, .points = 49}, whole));
  EXPECT_FALSE(fits_better(whole, whole));
}

TEST(PowerLaw, ErrorBoundIsReachedByATilt) {
  const std::vector x{1., 2., 4.};
  const double bound = fit_power_law(x, x, std::vector{1e-6, 2e-6, 4e-6})->error_bound;
  EXPECT_NEAR(fit_power_law(x, std::vector{1 - 1e-6, 2., 4 + 4e-6})->exponent, 1 + bound, 1e-11);
}

}  // namespace
}  // namespace episweep
