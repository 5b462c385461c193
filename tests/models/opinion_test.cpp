#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/models/opinion/declaration.hpp"
#include "engine/models/opinion/dynamics.hpp"
#include "tests/support/simd.hpp"
#include "tests/support/trial.hpp"

namespace episweep::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Case agents_with(double agents, const std::string& disease) {
  return {"opinion", "", {{"N", agents}}, {{"disease", disease}}};
}

Case with_betas(const Case& job, double plus, double minus) {
  return job.with("beta_plus", plus).with("beta_minus", minus);
}

Estimate mean_of(const Case& job, const std::string& name, std::uint32_t replicas) {
  return Trial(job, {{name}}).means(replicas)[name];
}

bool is_clearly_below(Estimate low, Estimate high) {
  return low.mean < high.mean && !agrees(low, high);
}

// The values with errors come from a separate implementation.

TEST(Opinion, ReachesConsensusAsTheReferenceDoes) {
  auto found = Trial(agents_with(20, "none"), {{"duration", "plus_won", "cut_off"}}).means(6000);
  EXPECT_TRUE(agrees(found["duration"], {88.1, 0.5}));
  EXPECT_TRUE(agrees(found["plus_won"], {0.602, 0.003}));
  EXPECT_EQ(found["cut_off"].mean, 0);
}

TEST(Opinion, HasTheOutbreaksOfTheReference) {
  const auto expect = [](double plus, Estimate recovered, Estimate major, Estimate duration) {
    const Case job = with_betas(agents_with(20, "sir"), 0.8, 1.2).with("plus_fraction", plus);
    auto found = Trial(job, {{"recovered", "major", "duration_major"}}).means(25'000);
    EXPECT_TRUE(agrees(found["recovered"], recovered)) << plus;
    EXPECT_TRUE(agrees(found["major"], major)) << plus;
    EXPECT_TRUE(agrees(found["duration_major"], duration)) << plus;
  };
  expect(0, {0.2391, 0.0008}, {0.2562, 0.0014}, {37.84, 0.09});
  expect(1, {0.1562, 0.0005}, {0.1205, 0.0010}, {28.16, 0.09});
}

TEST(Opinion, HasTheEndemicStateOfTheReference) {
  const Case job = agents_with(50, "sis").with("density", 0.2).with("steps", 200);
  auto found = Trial(job, {{"survival", "infected_surviving"}}).means(2000);
  EXPECT_TRUE(agrees(found["survival"], {0.561, 0.009}));
  EXPECT_TRUE(agrees(found["infected_surviving"], {0.656, 0.002}));
}

TEST(Opinion, PlusWinsAsOftenAsItIsHeldAtTheStart) {
  for (const char* persuasion : {"reputation", "as-printed"}) {
    for (const double share : {0.0, 0.1, 0.8, 1.0}) {
      Case job = agents_with(10, "none").with("plus_fraction", share);
      job.words["persuasion"] = persuasion;
      EXPECT_TRUE(agrees(mean_of(job, "plus_won", 3000), {share})) << persuasion;
    }
  }
}

// Silva and Mata, Figs. 9 and 10.
TEST(Opinion, CautionShortensAnEpidemicOnlyIfItLowersBeta) {
  const auto duration = [](double plus, double minus, double share) {
    const Case job = with_betas(agents_with(20, "sir"), plus, minus).with("plus_fraction", share);
    return mean_of(job, "duration_major", 10'000);
  };
  EXPECT_TRUE(is_clearly_below(duration(1, 1.4, 1), duration(1, 1.4, 0.5)));
  EXPECT_TRUE(is_clearly_below(duration(1, 1.4, 0.5), duration(1, 1.4, 0)));
  EXPECT_TRUE(agrees(duration(1.2, 1.2, 0.1), duration(1.2, 1.2, 0.9)));
}

// Silva and Mata, Fig. 11.
TEST(Opinion, PrevalenceIsLowerUnderAConsensusOfPlus) {
  const Case job =
      with_betas(agents_with(30, "sis"), 0.8, 1.4).with("density", 0.2).with("steps", 200);
  auto found = Trial(job, {{"infected_plus", "infected_minus"}}).means(400);
  EXPECT_TRUE(is_clearly_below(found["infected_plus"], found["infected_minus"]));
}

// Two agents that stay linked agree after one meeting, on the opinion of i with probability
// a_i / (a_i + a_j). The winner's mean a is then 4 (ln 2) / 3 - 1 / 3, and the loser's the rest.
TEST(Opinion, TheMoreReputableAgentConvincesUnlessTheRuleIsAsPrinted) {
  const double winner = (4 * std::numbers::ln2 - 1) / 3;
  for (const bool as_printed : {false, true}) {
    opinion::Dynamics dynamics(
        {.agents = 2, .plus_agents = 1, .radius = 1, .q = {}, .reputable_yields = as_printed});
    std::vector<double> winners;
    for (std::uint32_t replica = 0; replica < 10'000; ++replica) {
      dynamics.start({1, replica});
      dynamics.advance({1, replica}, 1);
      dynamics.advance({1, replica}, 2);
      const opinion::Agents& agents = dynamics.agents();
      ASSERT_EQ(agents.opinion[0], agents.opinion[1]);
      const bool first_won = agents.opinion[0] == opinion::Opinion::plus;
      winners.push_back(agents.attractiveness[first_won ? 0 : 1] * 0x1p-32);
    }
    EXPECT_TRUE(agrees(estimate(winners), {as_printed ? 1 - winner : winner}));
  }
}

using Pairs = std::multiset<std::pair<Site, Site>>;

Pairs close_active_pairs(const opinion::Agents& agents, double radius) {
  const auto is_active = [&](Site i) { return agents.activity[i] == opinion::Activity::active; };
  const auto gap = [](double a, double b) { return std::remainder((a - b) * 0x1p-32, 1); };
  Pairs pairs;
  for (Site i = 0; i < agents.position.size(); ++i) {
    for (Site j = 0; j < i; ++j) {
      const Position a = agents.position[i];
      const Position b = agents.position[j];
      const bool close = std::hypot(gap(a.x, b.x), gap(a.y, b.y)) <= radius;
      if (close && is_active(i) && is_active(j)) pairs.emplace(j, i);
    }
  }
  return pairs;
}

TEST(Opinion, LinksAreThoseOfAllPairsAlsoInANarrowBox) {
  // The boxes are from 27 radii wide down to less than one.
  for (const auto& [agents, density] : {std::pair{300, 0.1}, {20, 0.1}, {30, 1.0}, {9, 3.0}}) {
    const opinion::Rules rules =
        opinion::rules_of(agents_with(agents, "none").with("density", density).point());
    opinion::Dynamics dynamics(rules);
    dynamics.start({1, 0});
    for (std::uint32_t step = 1; step <= 20; ++step) {
      dynamics.advance({1, 0}, step);
      Pairs found;
      for (const Edge link : dynamics.links()) found.emplace(std::minmax(link.a, link.b));
      ASSERT_EQ(found, close_active_pairs(dynamics.agents(), 2 / std::sqrt(agents / density)));
    }
  }
}

TEST(Opinion, AMoveIsOneStrideInAnyDirection) {
  opinion::Dynamics dynamics({.agents = 20'000, .stride = 0.01, .q = {}});
  dynamics.start({1, 0});
  dynamics.advance({1, 0}, 1);  // all are awake from here on
  const std::vector<Position> before = dynamics.agents().position;
  dynamics.advance({1, 0}, 2);
  std::vector<double> sectors(16);
  for (Site i = 0; i < before.size(); ++i) {
    const double x = static_cast<std::int32_t>(dynamics.agents().position[i].x - before[i].x);
    const double y = static_cast<std::int32_t>(dynamics.agents().position[i].y - before[i].y);
    ASSERT_NEAR(std::hypot(x, y) * 0x1p-32, 0.01, 1e-9);
    ++sectors[static_cast<std::size_t>(16.001 + 8 * std::atan2(y, x) / std::numbers::pi) % 16];
  }
  EXPECT_TRUE(fits(sectors, std::vector(16, 1.0 / 16)));
}

TEST(Opinion, AHundredThousandAgentsAreAsActiveAsAThousand) {
  const auto active = [](double agents, std::uint32_t replicas) {
    return mean_of(agents_with(agents, "none").with("steps", 15), "active", replicas);
  };
  const Estimate small = active(1000, 200);
  // One large run has the variance of the mean of a hundred small ones.
  EXPECT_TRUE(agrees({active(100'000, 1).mean, small.error * std::sqrt(2)}, small));
}

TEST(Opinion, CurvesOfMajorOutbreaksLeaveOutTheOthers) {
  Trial trial(agents_with(20, "sir").with("steps", 200),
              {{"infected", "recovered", "infected_major", "major", "duration_major"}, true});
  std::set<bool> seen;
  for (std::uint32_t replica = 0; replica < 40; ++replica) {
    trial.run(replica);
    const bool major = trial.value("recovered") >= 0.4;
    seen.insert(major);
    ASSERT_EQ(trial.value("major"), major ? 1 : 0);
    ASSERT_EQ(std::isnan(trial.value("duration_major")), !major);
    if (major) {
      ASSERT_EQ(trial.series("infected_major"), trial.series("infected"));
    } else {
      ASSERT_THAT(trial.series("infected_major"), testing::Each(testing::IsNan()));
    }
  }
  EXPECT_EQ(seen.size(), 2U);
}

TEST(Opinion, AReplicaDependsOnlyOnItsKey) {
  const Case job = agents_with(333, "sis").with("density", 0.3).with("steps", 30);
  const Trial::Record record{{"magnetization", "reputation_minus", "infected"}, true};
  Trial fresh(job, record);
  fresh.run(7);
  Trial used(job, record);
  used.means(3);
  on_every_target([&] {
    used.run(7);
    for (const std::string& name : record.observables) {
      EXPECT_EQ(used.series(name), fresh.series(name));
    }
  });
}

TEST(Opinion, ARunWithoutConsensusStopsAtTheLimitAndIsLeftOut) {
  const Case nobody_meets = agents_with(20, "none").with("radius", 0).with("step_limit", 500);
  auto found = Trial(nobody_meets, {{"duration", "plus_won", "cut_off"}}).means(3);
  EXPECT_EQ(found["cut_off"].mean, 1);
  EXPECT_TRUE(std::isnan(found["duration"].mean));
  EXPECT_TRUE(std::isnan(found["plus_won"].mean));
}

TEST(Opinion, RefusesWhatCannotBeRun) {
  const auto expect_refusal = [](const Case& job, const std::string& fix) {
    EXPECT_THAT([&] { Trial(job, {}); }, ThrowsMessage<ParameterError>(HasSubstr(fix)));
  };
  expect_refusal(agents_with(20, "sis"), "set steps");
  expect_refusal(agents_with(20, "sir").with("gamma", 0), "raise gamma or set steps");
  expect_refusal(agents_with(20, "sir").with("gamma", 0).with("beta_minus", 0), "are both 0");
  expect_refusal(agents_with(20, "none").with("radius", 1e-9), "too short to resolve");
  expect_refusal(agents_with(1e6, "none").with("radius", 1e3), "lower radius, density or N");
}

}  // namespace
}  // namespace episweep::test
