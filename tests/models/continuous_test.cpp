// Continuous time against closed forms, and against separate plain programs.

#include <gtest/gtest.h>

#include <cmath>

#include "tests/support/means.hpp"

namespace episweep::test {
namespace {

Case continuous(std::string model, std::string network, std::map<std::string, double> numbers,
                std::string contact = "per-edge") {
  numbers.emplace("c", 1);
  return {std::move(model),
          std::move(network),
          std::move(numbers),
          {{"update", "continuous"}, {"contact", std::move(contact)}}};
}

/// A link transmits with probability T = b / (b + c). With a share s infected at first, the share
/// that escapes on a large Poisson graph solves x = (1 - s) exp(-mu T (1 - x)).
double final_size(double mu, double b, double seeds) {
  double escaped = 0;
  for (int i = 0; i < 1000; ++i)
    escaped = (1 - seeds) * std::exp(-mu * b / (b + 1) * (1 - escaped));
  return 1 - escaped;
}

TEST(Continuous, TheFinalSizeOnALargeRandomGraphHasItsClosedForm) {
  for (const double b : {0.1, 0.3, 0.6}) {
    const Case sir = continuous("sir", "erdos-renyi",
                                {{"N", 50'000}, {"mu", 6}, {"b", b}, {"initial_fraction", 0.005}});
    const Estimate found = Trial(sir, {{"recovered"}}).means(30).at("recovered");
    EXPECT_TRUE(agrees(found, {final_size(6, b, 0.005)})) << b;
    // The rule of a fixed infectious period, for which T = 1 - exp(-b / c).
    EXPECT_FALSE(agrees(found, {final_size(6, std::expm1(b), 0.005)}) && b > 0.1) << b;
  }
}

// From a few cases this runs event by event, and from many on shared clocks.
TEST(Continuous, SisOnALargeCompleteGraphSettlesAtItsMeanField) {
  for (const double first : {0.008, 0.5}) {
    const Case sis = continuous(
        "sis", "complete",
        {{"N", 5000}, {"b", 2.5}, {"initial_fraction", first}, {"steps", 30}, {"average_last", 10}},
        "fraction");
    expect_means(sis, 20, {{"infected", {1 - 1 / 2.5}}});
  }
}

TEST(Continuous, ALoneCaseLastsItsMeanPeriod) {
  for (const char* model : {"sir", "sis"}) {
    for (const double sites : {10, 1000}) {
      const Case job = continuous(model, "ring", {{"N", sites}, {"b", 0}, {"c", 4}, {"steps", 9}});
      expect_means(job, 20'000, {{"duration", {0.25}}});
    }
  }
}

// The changes are tabulated for 16,384 steps at a time.
TEST(Continuous, AFinerStepOnlyReadsTheSameOutbreakMoreOften) {
  const Case coarse =
      continuous("seir", "square", {{"L", 30}, {"b", 3}, {"incubation", 2}, {"steps", 10}});
  const Trial::Record record{{"exposed", "infected", "spread"}, true};
  Trial rarely(coarse, record);
  Trial often(coarse.with("step_length", 1. / 4096).with("steps", 10 * 4096), record);
  double cases = 0;
  for (std::uint32_t replica = 0; replica < 5; ++replica) {
    rarely.run(replica);
    often.run(replica);
    cases += rarely.value("infected");
    for (const std::string& name : record.observables) {
      const std::vector<double> few = rarely.series(name);
      const std::vector<double> many = often.series(name);
      for (std::size_t t = 0; t <= 10; ++t) {
        EXPECT_TRUE(few[t] == many[4096 * t] || std::isnan(few[t])) << name << " at " << t;
      }
    }
  }
  EXPECT_GT(cases, 0);
}

}  // namespace
}  // namespace episweep::test
