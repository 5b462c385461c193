// What a point records depends neither on what else is recorded nor on the rest of its batch.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>

#include "tests/support/trial.hpp"

namespace episweep::test {
namespace {

using testing::NanSensitiveDoubleEq;

/// Every kernel, with and without a set length, and outbreaks that end before it and after.
std::vector<Case> cases() {
  const Case sir{"sir", "square", {{"L", 18}, {"c", 0.2}, {"dilution", 0.2}}};
  const Case seirs{"seirs", "square", sir.with("incubation", 0.5).with("waning", 0.1).numbers};
  const Case zombie{
      "zombie", "erdos-renyi", {{"N", 60}, {"mu", 3}, {"b", 0.3}, {"c", 0.2}, {"f", 0.3}}};
  std::vector<Case> all;
  for (const Case& kind : {sir, seirs, zombie}) {
    for (const double mobility : {0.0, 0.5}) {
      Case job = kind.with("dilution", 0.2).with("mobility", mobility);
      if (kind.model == "sir") all.insert(all.end(), {job, job.with("initial_count", 3)});
      job = job.with("steps", 70).with("average_last", 30);
      all.insert(all.end(), {job, job.with("initial_count", 3)});
      if (kind.model == "zombie") continue;
      job.words["update"] = "sequential";
      all.push_back(job);
    }
  }
  return all;
}

Trial::Record everything(const Case& job) {
  Trial::Record record{
      .observables = {}, .series = job.point().find("steps").has_value(), .snapshots = {0, 20}};
  const auto model = built_in_models().find(job.model);
  for (const Observable& observable : model->description().observables) {
    record.observables.push_back(observable.name);
  }
  return record;
}

constexpr std::uint32_t replicas = 12;

TEST(Observer, AnObservableAloneEqualsItselfAmongAll) {
  for (const Case& job : cases()) {
    Trial all(job, everything(job));
    for (const std::string& name : everything(job).observables) {
      Trial alone(job, {{name}});
      for (std::uint32_t replica = 0; replica < replicas; ++replica) {
        all.run(replica);
        alone.run(replica);
        ASSERT_THAT(alone.value(name), NanSensitiveDoubleEq(all.value(name)))
            << name << ", replica " << replica << testing::PrintToString(job.numbers);
      }
    }
  }
}

TEST(Observer, APointAloneEqualsItselfInABatch) {
  for (const Case& job : cases()) {
    if (built_in_models().find(job.model)->sharing(job.point()).empty()) continue;
    const Trial::Record record = everything(job);
    Trial alone(job, record);
    Trial batch({job.with("c", 0.02), job, job.with("c", 0.9)}, 3, record);
    for (std::uint32_t replica = 0; replica < replicas; ++replica) {
      alone.run(replica);
      batch.run(replica);
      const auto row = alone.recorder().row(0);
      ASSERT_THAT(batch.recorder().row(1),
                  testing::Pointwise(NanSensitiveDoubleEq(), std::vector(row.begin(), row.end())))
          << "replica " << replica << testing::PrintToString(job.numbers);
    }
  }
}

TEST(Observer, AValueIsTheMeanOfItsSeriesOverTheLastSteps) {
  for (const Case& job : cases()) {
    if (!job.point().find("steps")) continue;
    const std::string name = job.model == "zombie" ? "alive" : "susceptible";
    Trial trial(job, {{name}, true});
    for (std::uint32_t replica = 0; replica < replicas; ++replica) {
      trial.run(replica);
      const std::vector<double> series = trial.series(name);
      ASSERT_NEAR(trial.value(name), std::accumulate(series.end() - 30, series.end(), 0.0) / 30,
                  1e-12);
    }
  }
}

TEST(Observer, NewCasesAddUpToThoseWhoEverHadTheDisease) {
  for (const Case& job : cases()) {
    if (job.model != "sir" || !job.point().find("steps")) continue;
    Trial trial(job, {{"susceptible", "incidence"}, true});
    for (std::uint32_t replica = 0; replica < replicas; ++replica) {
      trial.run(replica);
      const std::vector<double> cases = trial.series("incidence");
      const std::vector<double> left = trial.series("susceptible");
      ASSERT_NEAR(std::accumulate(cases.begin(), cases.end(), 0.0), left.front() - left.back(),
                  1e-12);
    }
  }
}

}  // namespace
}  // namespace episweep::test
