// What a run reports when it is stopped, with a clock that is simulated.

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <iostream>
#include <queue>
#include <random>

#include "engine/sweep/scheduler.hpp"
#include "engine/sweep/totals.hpp"
#include "tests/support/coin_model.hpp"

namespace episweep {
namespace {

Tally tally_of(std::uint32_t replica, std::int64_t value) {
  Tally tally{.points = {0}, .replicas = ReplicaSet({replica, replica + 1}), .sums = {{}}};
  tally.sums[0].add(value);
  return tally;
}

/// Runs a job of one point on `ranks` until the `limit`. A replica's value is the time it takes.
Totals run_until(const Job& job, const std::vector<std::int64_t>& times, int ranks,
                 std::int64_t limit) {
  const Batches batches(job);
  const Ledger nothing(1);
  Scheduler scheduler({batches, nothing, job.replicas}, ranks, ranks);
  Totals totals(job, {0, 1});
  std::vector<Cost> costs(ranks);
  using Event = std::pair<std::int64_t, int>;  // when a rank falls idle
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events;
  for (int rank = 0; rank < ranks; ++rank) events.emplace(0, rank);

  while (!events.empty() && events.top().first <= limit) {
    auto [time, rank] = events.top();
    events.pop();
    Cost& cost = costs[rank];
    scheduler.record(std::exchange(cost, {}));
    for (const Unit& unit : scheduler.next(1, 1)) {
      for (std::uint32_t replica = unit.replicas.first; replica < unit.replicas.end; ++replica) {
        time += times[replica];
        cost = {0, cost.replicas + 1, cost.seconds + 1e-3 * static_cast<double>(times[replica])};
        if (time <= limit) totals.add(tally_of(replica, times[replica]));
      }
    }
    if (cost.replicas > 0) events.emplace(time, rank);
  }
  return totals;
}

/// An estimate's errors over many seeds, in units of the error bar of a sample of its size.
class Errors {
 public:
  Errors(double truth, double deviation) : truth_(truth), deviation_(deviation) {}

  void add(const ExactSum& sum) {
    if (sum.count == 0) return;
    const double bar = deviation_ / std::sqrt(static_cast<double>(sum.count));
    ++seeds_;
    errors_ += sum.mean(0) - truth_;
    bars_ += bar;
    if (std::abs(sum.mean(0) - truth_) > 3 * bar) ++far_off_;
  }

  double seeds() const { return seeds_; }
  double bias() const { return errors_ / bars_; }
  double far_off() const { return far_off_; }

 private:
  double truth_, deviation_;
  double seeds_ = 0, errors_ = 0, bars_ = 0, far_off_ = 0;
};

struct Experiment {
  Errors finished, unbroken, fair;
};

constexpr int seeds = 2000;

/// An outbreak is large with probability 0.6, and then takes from 900 to 1100 ms, and else 1 ms.
Experiment experiment(int ranks, std::int64_t limit) {
  const Job job = test::coin_job("replicas = 400\n[parameters]\np = 0.5");
  const Errors none(600.4, 491.5);
  Experiment result{none, none, none};
  std::mt19937 random(1);
  std::vector<std::int64_t> times(job.replicas);
  for (int seed = 0; seed < seeds; ++seed) {
    for (std::int64_t& time : times) {
      time = random() % 10 < 6 ? 900 + static_cast<std::int64_t>(random() % 201) : 1;
    }
    const Totals totals = run_until(job, times, ranks, limit);
    result.finished.add(totals.sums(0)[0]);
    result.fair.add(totals.sum_over(totals.fair_sample(0), 0, 0));
    ExactSum prefix;
    for (std::uint32_t end = 1; totals.done(0).contains(ReplicaSet({0, end})); ++end) {
      prefix.add(times[end - 1]);
    }
    result.unbroken.add(prefix);
  }
  std::cout << ranks << " ranks, " << limit << " ms:";
  for (const Errors& errors : {result.finished, result.unbroken, result.fair}) {
    std::cout << "  " << errors.seeds() << " report, bias " << errors.bias() << ", "
              << errors.far_off() << " far off;";
  }
  std::cout << '\n';
  return result;
}

TEST(FairSample, IsWithheldWhileOnlySmallOutbreaksCanHaveEnded) {
  const auto [finished, unbroken, fair] = experiment(32, 500);
  EXPECT_LT(finished.bias(), -3);
  EXPECT_LT(unbroken.bias(), -1);
  EXPECT_GT(unbroken.seeds(), seeds / 3);
  EXPECT_EQ(fair.seeds(), 0);  // 16 small outbreaks in a row have a probability of 4e-7
}

TEST(FairSample, IsRightWithinAFifthOfItsErrorBar) {
  // The bias has a noise of 0.02. By chance, 0.3% of samples are three error bars off.
  for (const auto& [ranks, limit] : {std::pair{1, 19'000},
                                     {4, 6'000},
                                     {4, 10'000},
                                     {32, 1'100},
                                     {32, 1'500},
                                     {32, 2'100},
                                     {32, 3'000},
                                     {32, 5'200}}) {
    const auto [finished, unbroken, fair] = experiment(ranks, limit);
    EXPECT_GT(fair.seeds(), 0.99 * seeds);
    EXPECT_LT(std::abs(fair.bias()), 0.2);
    EXPECT_LT(fair.far_off(), 0.01 * seeds);
    EXPECT_LT(finished.bias(), ranks == 32 ? -0.5 : 0.1);
  }
}

TEST(FairSample, IsSeldomFarOffWhenTheLimitFallsAmongTheFirstLargeOutbreaks) {
  for (const std::int64_t limit : {950, 1'000, 1'050, 1'080}) {
    EXPECT_LT(experiment(32, limit).fair.far_off(), 0.005 * seeds);
  }
}

TEST(FairSample, IsThatOfACompleteRunOfFewerReplicasInWhateverOrderTheyEnd) {
  const Job job = test::coin_job("replicas = 100\n[parameters]\np = 0.5");
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 50; ++trial) {
    std::vector<std::int64_t> values(job.replicas);
    for (std::int64_t& value : values) value = static_cast<std::int64_t>(random()) / 2;
    std::vector<std::uint32_t> order;
    for (std::uint32_t replica = 0; replica < job.replicas; ++replica) {
      order.insert(order.end() - static_cast<int>(random() % (replica + 1) % (1 + trial)), replica);
    }

    Totals totals(job, {0, 1});
    for (const std::uint32_t replica : order) {
      totals.add(tally_of(replica, values[replica]));
      std::uint32_t size = 0;
      for (const std::uint32_t end : {16, 32, 64, 100}) {
        if (totals.done(0).contains(ReplicaSet({0, end}))) size = end;
      }
      ExactSum expected;
      for (std::uint32_t i = 0; i < size; ++i) expected.add(values[i]);
      ASSERT_EQ(totals.fair_sample(0).size, size);
      ASSERT_EQ(totals.sum_over(totals.fair_sample(0), 0, 0), expected);
    }
    EXPECT_TRUE(totals.subtotals(0).empty());
  }
}

}  // namespace
}  // namespace episweep
