#include "engine/sweep/batches.hpp"

#include <gtest/gtest.h>

#include <random>

#include "engine/sweep/scheduler.hpp"
#include "tests/support/coin_model.hpp"

namespace episweep {
namespace {

/// Up to four values of p go in a row, and up to three rows, with different weights, in a batch.
class RowModel : public test::CoinModel {
 public:
  RowModel() : CoinModel(4) {}
  std::vector<Sharing> sharing(const Point& /*point*/) const override {
    return {{{"p"}, 4}, {{"weight"}, 3}};
  }
};

Job row_job(const std::string& text) {
  Job job = test::coin_job("replicas = 10\n" + text);
  job.model = std::make_shared<RowModel>();
  return job;
}

const std::string map = "[parameters]\np = '0.1:0.8:0.1'\nweight = '1:6:1'\n";

std::size_t units_left(const Batches& batches, const Ledger& done) {
  std::size_t units = 0;
  for (std::size_t batch = 0; batch < batches.size(); ++batch) {
    units += Assignment{batches, done, 10}.left(batch, {0, 10}).size();
  }
  return units;
}

TEST(Batches, NewPointsRunTogetherAndThenJoinTheOld) {
  const Job job = row_job(map);
  Ledger done(job.points());
  for (std::size_t point = 0; point < job.points(); ++point) {
    if (point / 6 % 2 == 0) done.add(point, ReplicaSet({0, 7}));  // every other value of p
  }
  Batches batches(job);
  batches.split_uneven(done, first_shards(batches, 1), 1);
  EXPECT_EQ(units_left(batches, done), 2 * 7 + 4 * 3);
}

TEST(Batches, RowsOfATableThatDifferOnlyInSharedParametersRunTogether) {
  const Job job = row_job(
      "[points]\np = [0.1, 0.2, 0.3, 0.4, 0.5]\ntosses = [1, 2, 1, 1, 2]\n"
      "[parameters]\nweight = [1, 2]");
  const Batches batches(job);
  ASSERT_EQ(batches.size(), 2);
  EXPECT_EQ(std::vector(batches.points(0).begin(), batches.points(0).end()),
            (std::vector<std::uint32_t>{0, 4, 6, 1, 5, 7}));
}

void expect_a_product(const Batch& batch) {
  ASSERT_LE(batch.width, 4);
  ASSERT_LE(batch.points.size(), 3 * batch.width);
  for (std::size_t i = 0; i < batch.points.size(); ++i) {
    const Point& point = batch.points[i];
    EXPECT_EQ(point.number("p"), batch.points[i % batch.width].number("p"));
    EXPECT_EQ(point.number("weight"), batch.points[i - i % batch.width].number("weight"));
    EXPECT_EQ(point.number("tosses"), batch.points[0].number("tosses"));
  }
}

TEST(Batches, AfterAnyHistoryEachReplicaIsLeftToOneBatchOfOneShard) {
  const Job job = row_job(map + "tosses = [1, 2]");
  std::mt19937 random(3);
  for (int trial = 0; trial < 50; ++trial) {
    Ledger done(job.points());
    for (std::size_t point = 0; point < job.points(); ++point) {
      done.add(point, ReplicaSet({0, static_cast<std::uint32_t>(random() % 3 * (trial % 6))}));
    }
    Ledger all = done;
    for (std::uint32_t index = 0; index < 3; ++index) {
      Batches batches(job);
      batches.split_uneven(done, first_shards(batches, 3), 3);
      for (std::size_t batch = 0; batch < batches.size(); ++batch) {
        expect_a_product(batches.make(job, batch));
        const ReplicaSet left = Assignment{batches, done, 10, {index, 3}}.left(batch, {0, 10});
        for (const std::uint32_t point : batches.points(batch)) all.add(point, left);  // or throws
      }
    }
    ASSERT_EQ(all.total(), 10 * job.points());
  }
}

}  // namespace
}  // namespace episweep
