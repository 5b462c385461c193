#include "engine/run/run_sweep.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>

#include "engine/run/merge.hpp"
#include "engine/store/result_reader.hpp"
#include "tests/support/coin_model.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;
using test::coin_job;

class RunSweep : public testing::Test {
 public:
  RunSweep() { fs::create_directories(folder_); }
  ~RunSweep() override { fs::remove_all(folder_); }

  fs::path path(const std::string& name) const { return folder_ / name; }

  RunReport run(const Job& job, const std::string& name, Shard shard = {}) const {
    return run_sweep(Ranks(), job,
                     {.output = path(name), .threads = 3, .shard = shard, .quiet = true});
  }

  std::vector<double> read(const std::string& name, std::string_view dataset) const {
    return ResultReader(path(name)).read(dataset).values;
  }

 private:
  fs::path folder_ = fs::temp_directory_path() / ("episweep-run-" + std::to_string(getpid()));
};

TEST_F(RunSweep, StandardErrorsCoverTheTruthAsOftenAsTheyShould) {
  constexpr double seeds = 10'000;
  run(coin_job("replicas = 5\nseed = { from = 1, to = 10000, step = 1 }\n"
               "[parameters]\np = 0.5\ntosses = 1001"),
      "out.h5");
  const std::vector<double> means = read("out.h5", "heads");
  const std::vector<double> errors = read("out.h5", "heads_stderr");
  ASSERT_EQ(means.size(), seeds);

  // Student's t with four degrees of freedom. Dividing by n for n - 1 would give 0.578 and 0.852.
  for (const auto& [width, expected] : {std::pair{1.0, 0.6261}, {2.0, 0.8839}}) {
    double covered = 0;
    for (std::size_t i = 0; i < means.size(); ++i) {
      covered += std::abs(means[i] - 0.5) <= width * errors[i] ? 1 : 0;
    }
    EXPECT_NEAR(covered / seeds, expected, 4 * std::sqrt(expected * (1 - expected) / seeds));
  }
}

TEST_F(RunSweep, ComputesOnlyWhatTheFileLacks) {
  const std::string grid = "\n[parameters]\np = [0.1, 0.5, 0.9]";
  EXPECT_EQ(run(coin_job("replicas = 100" + grid), "out.h5").computed, 300);
  EXPECT_EQ(run(coin_job("replicas = 100" + grid), "out.h5").computed, 0);
  const RunReport report = run(coin_job("replicas = 150" + grid), "out.h5");
  EXPECT_EQ(report.computed, 150);
  EXPECT_EQ(report.progress.done, 450);
  EXPECT_TRUE(report.progress.complete());
}

TEST_F(RunSweep, KeepsItsWorkAndReportsAFailureInAModel) {
  const Job job = coin_job("replicas = 1000\n[parameters]\np = [0.1, 0.5]\nfails_at = 900");
  EXPECT_THAT([&] { run(job, "out.h5"); },
              testing::ThrowsMessage<std::runtime_error>("the coin rolled away"));
  EXPECT_THAT(read("out.h5", "replicas"),
              testing::Each(testing::AllOf(testing::Gt(0), testing::Lt(1000))));
}

// A replica that fails stands in for one that outlasts the run.
TEST_F(RunSweep, ReportsACompleteRunOfFewerReplicasAfterAnyMergeOrResume) {
  for (const int stuck : {21, 47, 70, 131}) {
    const auto job_of = [&](double replicas) {
      return coin_job("replicas = " + std::to_string(replicas) + "\n[parameters]\np = 0.3\n" +
                      "fails_at = " + std::to_string(stuck));
    };
    const auto expect_fair = [&](double least) {
      const double replicas = read("early.h5", "replicas").front();
      EXPECT_THAT(replicas, testing::AllOf(testing::Ge(least), testing::Le(stuck)));
      if (replicas == 0) return;
      fs::remove(path("fewer.h5"));
      run(job_of(replicas), "fewer.h5");
      EXPECT_EQ(read("early.h5", "heads"), read("fewer.h5", "heads"));
      EXPECT_EQ(read("early.h5", "heads_stderr"), read("fewer.h5", "heads_stderr"));
    };
    const auto attempt = [&](const std::string& name, Shard shard) {
      try {
        run_sweep(Ranks(), job_of(200),
                  {.output = path(name), .threads = 1, .shard = shard, .quiet = true});
        return true;
      } catch (const std::runtime_error&) {
        return false;
      }
    };

    std::vector<fs::path> all;
    std::vector<fs::path> complete;
    for (std::uint32_t index = 0; index < 3; ++index) {
      const std::string name = std::to_string(stuck) + "-" + std::to_string(index) + ".h5";
      all.push_back(path(name));
      if (attempt(name, {index, 3})) complete.push_back(path(name));
    }
    ASSERT_EQ(complete.size(), 2);
    merge_results(Ranks(), all, path("early.h5"), true, test::coin_registry());
    expect_fair(stuck / 2.0);

    // Two shards are a sample by themselves, but not with a part of the third.
    merge_results(Ranks(), complete, path("early.h5"), true, test::coin_registry());
    EXPECT_NEAR(read("early.h5", "replicas").front(), 133, 3);
    EXPECT_FALSE(attempt("early.h5", {}));
    expect_fair(stuck / 2.0);
  }
}

TEST_F(RunSweep, KeepsReportingACompleteRunThatIsGivenMoreReplicas) {
  const std::string grid = "\n[parameters]\np = 0.3\nfails_at = 60";
  run(coin_job("replicas = 40" + grid), "out.h5");
  const std::vector<double> before = read("out.h5", "heads");
  const RunOptions options{.output = path("out.h5"), .threads = 1, .quiet = true};
  const Job more = coin_job("replicas = 100" + grid);
  const auto has_advanced = [&] { return ResultReader(path("out.h5")).progress().done > 40; };
  // A thread may fail before it has handed in any replica.
  for (int attempt = 0; attempt < 50 && !has_advanced(); ++attempt) {
    EXPECT_THROW(run_sweep(Ranks(), more, options), std::runtime_error);
  }
  EXPECT_TRUE(has_advanced());
  EXPECT_EQ(read("out.h5", "heads"), before);
}

TEST_F(RunSweep, RefusesAValueBeyondItsDeclaredBound) {
  const Job job = coin_job("replicas = 2\n[parameters]\np = 1\nweight = 1.5");
  EXPECT_THAT([&] { run(job, "out.h5"); },
              testing::ThrowsMessage<std::range_error>(testing::HasSubstr("heads = 1.5")));
}

TEST_F(RunSweep, ResumesAFileWhosePointsWereBatchedOtherwise) {
  const std::string grid = "\n[parameters]\np = { from = 0.1, to = 0.9, step = 0.1 }";
  run(coin_job("replicas = 7" + grid, 1), "shard.h5", {0, 3});
  const std::vector<fs::path> inputs{path("shard.h5")};
  merge_results(Ranks(), inputs, path("out.h5"), false, test::coin_registry());
  run(coin_job("replicas = 7" + grid, 4), "out.h5");
  run(coin_job("replicas = 7" + grid, 4), "unbroken.h5");
  for (const char* dataset : {"heads", "heads_stderr", "replicas"}) {
    EXPECT_EQ(read("out.h5", dataset), read("unbroken.h5", dataset));
  }
}

}  // namespace
}  // namespace episweep
