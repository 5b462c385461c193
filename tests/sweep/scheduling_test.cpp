// Property tests of how work and totals are shared out.

#include <gtest/gtest.h>

#include <algorithm>
#include <bitset>
#include <cmath>
#include <queue>
#include <random>

#include "engine/sweep/partition.hpp"
#include "engine/sweep/scheduler.hpp"
#include "tests/support/coin_model.hpp"

namespace episweep {
namespace {

Job grid_job(std::size_t values_of_p, std::size_t seeds, std::uint32_t replicas = 1) {
  const auto count_to = [](std::size_t last) {
    return "{ from = 1, to = " + std::to_string(last) + ", step = 1 }";
  };
  return test::coin_job("replicas = " + std::to_string(replicas) + "\nseed = " + count_to(seeds) +
                        "\n[parameters]\ntosses = [1, 2]\np = { from = 0, to = 1, count = " +
                        std::to_string(values_of_p) + " }");
}

using Bits = std::bitset<64>;

Bits bits_of(const ReplicaSet& set) {
  Bits bits;
  for (const auto [first, end] : set.ranges()) {
    for (std::uint32_t replica = first; replica < end; ++replica) bits.set(replica);
  }
  return bits;
}

TEST(ReplicaSet, BehavesLikeASetOfBits) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::array<ReplicaSet, 2> sets;
    std::array<Bits, 2> bits;
    for (std::size_t addition = 0; addition < 12; ++addition) {
      const auto first = static_cast<std::uint32_t>(random() % 54);
      const auto size = static_cast<std::uint32_t>(random() % 10);
      sets[addition % 2].add({first, first + size});
      bits[addition % 2] |= Bits((1U << size) - 1) << first;
    }
    ASSERT_EQ(bits_of(sets[0]), bits[0]);
    ASSERT_EQ(sets[0].size(), bits[0].count());
    ASSERT_EQ(sets[0].ranges().size(), (bits[0] & ~(bits[0] << 1)).count());
    ASSERT_EQ(bits_of(sets[0].without(sets[1])), bits[0] & ~bits[1]);
    ASSERT_EQ(sets[0].overlaps(sets[1]), (bits[0] & bits[1]).any());
    ASSERT_EQ(sets[0].contains(sets[1]), (bits[1] & ~bits[0]).none());
  }
}

TEST(Ledger, RefusesAReplicaThatItHas) {
  Ledger ledger(2);
  ledger.add(0, ReplicaSet({0, 5}));
  ledger.add(1, ReplicaSet({0, 5}));
  EXPECT_THROW(ledger.add(1, ReplicaSet({0, 5})), std::logic_error);
  EXPECT_EQ(ledger.total(), 10);
}

TEST(Shards, ShareOutEveryReplicaOnceAndEvenly) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const auto count = static_cast<std::uint32_t>(1 + random() % 20);
    const auto replicas = static_cast<std::uint32_t>(1 + random() % (1U << random() % 30));
    const std::size_t turns = 1 + random() % 50;
    const std::size_t turn = random() % turns;
    ReplicaSet all;
    for (std::uint32_t index = 0; index < count; ++index) {
      const ReplicaSet share = share_of({index, count}, turn, turns, {0, replicas});
      ASSERT_FALSE(all.overlaps(share));
      ASSERT_TRUE(share.contains(share_of({index, count}, turn, turns, {0, replicas / 2})));
      const double even = static_cast<double>(replicas) / count;
      ASSERT_NEAR(share.size(), even, 1 + even / 32);
      all.add(share);
    }
    ASSERT_EQ(all, ReplicaSet({0, replicas}));
  }
}

TEST(Batches, HoldEveryPointOnceAndMixOnlySharedParameters) {
  const Job job = grid_job(11, 3);
  const Batches batches(job);
  EXPECT_EQ(batches.size(), 3 * 2 * 3);
  std::vector<int> seen(job.points());
  for (std::size_t place = 0; place < batches.size(); ++place) {
    const std::size_t batch = batches.scattered(place);
    for (const std::uint32_t point : batches.points(batch)) ++seen[point];
    const Batch made = batches.make(job, batch);
    EXPECT_LE(made.points.size(), 4);
    for (const Point& point : made.points) {
      EXPECT_EQ(point.number("seed"), made.points[0].number("seed"));
      EXPECT_EQ(point.number("tosses"), made.points[0].number("tosses"));
    }
  }
  EXPECT_EQ(seen, std::vector(job.points(), 1));
}

void expect_boxes_that_tile_the_slab(const Partition& partition, int rank) {
  const std::vector<std::size_t>& shape = partition.shape();
  std::size_t next = partition.slab(rank).first;
  for (const auto& [points, start, extent] : partition.blocks(rank)) {
    EXPECT_EQ(points.first, next);
    EXPECT_EQ(points.first, (start[0] * shape[1] + start[1]) * shape[2] + start[2]);
    EXPECT_EQ(points.size, extent[0] * extent[1] * extent[2]);
    next += points.size;
    EXPECT_EQ(partition.owner(points.first), rank);
    EXPECT_EQ(partition.owner(next - 1), rank);
  }
  EXPECT_EQ(next, partition.slab(rank).first + partition.slab(rank).size);
}

TEST(Partition, GivesEveryPointOneOwner) {
  for (const Job& job : {grid_job(2, 1), grid_job(7, 5), grid_job(3, 31)}) {
    for (int ranks = 1; ranks < 70; ++ranks) {
      const Partition partition(job, ranks);
      std::size_t next = 0;
      for (int rank = 0; rank < ranks; ++rank) {
        ASSERT_EQ(partition.slab(rank).first, next);
        next += partition.slab(rank).size;
        expect_boxes_that_tile_the_slab(partition, rank);
        EXPECT_LE(partition.blocks(rank).size(), partition.blocks(0).size());
      }
      EXPECT_EQ(next, job.points());
    }
  }
}

struct Rehearsal {
  double seconds = 0;
  double core_seconds = 0;
  double requests = 0;
};

/// Plays through a run on ranks of one thread, in which a replica of the first batches costs a
/// thousand times what one of the last does. Adds what was handed out to `done`.
Rehearsal rehearse(const Assignment& assignment, int ranks, double dearest, Ledger& done) {
  Scheduler scheduler(assignment, ranks, ranks);
  std::vector<std::vector<Cost>> costs(ranks);
  using Event = std::pair<double, int>;  // when a rank falls idle
  std::priority_queue<Event, std::vector<Event>, std::greater<>> events;
  for (int rank = 0; rank < ranks; ++rank) events.emplace(0, rank);

  Rehearsal result;
  for (; !events.empty(); ++result.requests) {
    auto [time, rank] = events.top();
    events.pop();
    result.seconds = time;
    for (const Cost& cost : std::exchange(costs[rank], {})) scheduler.record(cost);
    for (const Unit& unit : scheduler.next(1, 1)) {
      const double place = unit.batch / static_cast<double>(assignment.batches.size());
      const double seconds = unit.replicas.size() * dearest * std::pow(1000, -place);
      costs[rank].push_back({unit.batch, unit.replicas.size(), seconds});
      time += seconds;
      for (const std::uint32_t point : assignment.batches.points(unit.batch)) {
        done.add(point, ReplicaSet(unit.replicas));
      }
    }
    if (!costs[rank].empty()) events.emplace(time, rank);
  }
  EXPECT_TRUE(scheduler.finished());
  result.core_seconds = scheduler.core_seconds();
  return result;
}

TEST(Scheduler, HandsOutWhatIsLeftOfEachShardOnce) {
  const Job job = grid_job(6, 2, 300);
  const Batches batches(job);
  Ledger done(job.points());
  for (const std::uint32_t point : batches.points(1)) done.add(point, ReplicaSet({17, 120}));
  for (std::uint32_t index = 0; index < 3; ++index) {
    const Ledger before = done;
    rehearse({batches, before, job.replicas, {index, 3}}, 5, 0.01, done);
  }
  EXPECT_EQ(done.total(), job.points() * job.replicas);
  EXPECT_EQ(done.reach(), job.replicas);
}

TEST(Scheduler, KeepsRanksBusyWhereCostsDifferAThousandfold) {
  const Job job = grid_job(4, 10, 4000);
  const Batches batches(job);
  const Ledger nothing(job.points());
  for (const int ranks : {2, 32}) {
    Ledger done = nothing;
    const Rehearsal run = rehearse({batches, nothing, job.replicas}, ranks, 0.01, done);
    EXPECT_GT(run.core_seconds / ranks / run.seconds, 0.95);
  }
}

TEST(Scheduler, AsksLittleOfTheMasterOfTenThousandRanks) {
  const Job job = grid_job(2, 5, 100'000'000);
  const Batches batches(job);
  const Ledger nothing(job.points());
  Ledger done = nothing;
  const Rehearsal run = rehearse({batches, nothing, job.replicas}, 10'000, 0.01, done);
  EXPECT_GT(run.core_seconds / 10'000 / run.seconds, 0.9);
  EXPECT_LT(run.requests / run.seconds, 5000);
}

}  // namespace
}  // namespace episweep
