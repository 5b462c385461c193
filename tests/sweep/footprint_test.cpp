#include "engine/sweep/footprint.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "engine/job/job_file.hpp"

namespace episweep {
namespace {

using testing::StartsWith;

Job sir_job(const std::string& network, const std::vector<std::string>& settings) {
  return parse_job("model = 'sir'\nnetwork = '" + network + "'\n[parameters]\nc = 0.2\nsteps = 100",
                   "job.toml", settings, built_in_models());
}

Footprint footprint(const Job& job) {
  return footprint_of(job, job.points(), Batches(job), 1);
}

TEST(Footprint, SizesSnapshotsWhereverTheLargestSystemStands) {
  const Job last = sir_job("square", {"L=[10, 20, 2000]", "snapshots=1:100:1"});
  EXPECT_EQ(snapshot_bytes(last), 100 * 2000 * 2000);
  EXPECT_GT(footprint(last).total(), 8 * snapshot_bytes(last));
  for (const char* sides : {"L=[2000, 20, 10]", "L=[10, 2000, 20]"}) {
    const Job other = sir_job("square", {sides, "snapshots=1:100:1"});
    EXPECT_EQ(snapshot_bytes(other), snapshot_bytes(last));
    EXPECT_EQ(footprint(other).total(), footprint(last).total());
  }
}

TEST(Footprint, CountsTheLinksInASnapshot) {
  const Job job = sir_job("erdos-renyi", {"N=1000", "mu=[50, 2]", "snapshots=[0]"});
  EXPECT_NEAR(snapshot_bytes(job), 1000 + 1000 * 50 * 8, 1000);
}

TEST(Footprint, NamesWhatTakesTheMemory) {
  const auto remedy = [](const std::vector<std::string>& settings) {
    return footprint(sir_job("square", settings)).remedy();
  };
  EXPECT_THAT(remedy({"L=10", "seed=1:100:1", "series=true"}), StartsWith("the series"));
  EXPECT_THAT(remedy({"L=10", "replicas=1e6", "samples=true"}), StartsWith("the samples"));
  EXPECT_THAT(remedy({"L=1000", "snapshots=1:100:1"}), StartsWith("the snapshots"));
  EXPECT_THAT(remedy({"L=10", "seed=1:10000:1"}), StartsWith("the sums"));
  EXPECT_THAT(remedy({"L=1000"}), StartsWith("the threads' simulations"));
}

}  // namespace
}  // namespace episweep
