#include "analysis/run_studies/scaling/study.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/cluster/node_resources.hpp"
#include "engine/run/run_sweep.hpp"
#include "engine/sweep/calibration.hpp"

namespace episweep::scaling {
namespace {

/// The `chosen` counts and 1, or else the powers of two below `most`, and `most`.
std::set<int> counts(const std::vector<int>& chosen, int most) {
  std::set<int> all(chosen.begin(), chosen.end());
  all.insert(1);
  if (!chosen.empty()) return all;
  for (int count = 2; count < most; count *= 2) all.insert(count);
  all.insert(most);
  return all;
}

/// The threads that each of the first `count` ranks has processors for.
int room_for_threads(const Ranks& ranks, int count) {
  int room = 0;
  if (const std::optional<Ranks> group = ranks.first(count)) room = least_share(*group);
  return ranks.broadcast(Message().put(room)).take<int>();
}

std::vector<Measurement> layouts(const Ranks& ranks, const Study& study) {
  std::vector<Measurement> rows;
  for (const int count : counts(study.ranks, ranks.size())) {
    const int room = room_for_threads(ranks, count);
    for (const int threads : counts(study.threads, std::max(room, 1))) {
      rows.push_back({.ranks = count, .threads = threads, .oversubscribed = threads > room});
    }
  }
  return rows;
}

std::uint32_t replicas_for(const Job& job, const Study& study, int most_workers) {
  const Batches batches(job);
  check_memory(Ranks(), footprint_of(job, job.points(), batches, 1));
  const double seconds = study.seconds.value_or(std::max(3.0, 0.5 * most_workers));
  const double whole = calibrate(job, batches, std::min(seconds / 4, 1.0)).core_seconds;
  if (whole < seconds / 2 && !job.model->description().deterministic) {
    log_warning("the whole job takes one thread about {}; more replicas would give steadier times",
                duration_text(whole));
  }
  const double most = std::min(job.replicas, max_replicas / most_workers);
  return static_cast<std::uint32_t>(
      std::max(std::min(std::ceil(job.replicas * seconds / whole), most), 1.0));
}

/// Removes a file at the end of its scope.
class Scratch {
 public:
  explicit Scratch(std::filesystem::path file) : file_(std::move(file)) {}
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::remove(file_, ignored);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

 private:
  std::filesystem::path file_;
};

RunReport run_once(const Ranks& ranks, const Job& job, const Measurement& row, const Study& study) {
  const std::optional<Ranks> group = ranks.first(row.ranks);
  RunReport report;
  ranks.together([&] {
    if (!group) return;
    report = run_sweep(
        *group, job,
        {.output = study.scratch, .threads = row.threads, .overwrite = true, .quiet = true});
  });
  return ranks.broadcast(Message().put(report)).take<RunReport>();
}

}  // namespace

std::vector<Measurement> plan(const Ranks& ranks, const Job& job, const Study& study) {
  std::vector<Measurement> rows = layouts(ranks, study);
  int most_workers = 1;
  for (const Measurement& row : rows) most_workers = std::max(most_workers, row.workers());

  std::uint32_t replicas = 0;
  ranks.together([&] {
    if (ranks.is_master()) replicas = replicas_for(job, study, most_workers);
  });
  replicas = ranks.broadcast(Message().put(replicas)).take<std::uint32_t>();
  for (Measurement& row : rows) row.replicas = replicas;
  if (job.model->description().deterministic) return rows;  // it has no replicas to multiply

  for (Measurement row : std::vector(rows)) {
    row.kind = Kind::weak;
    row.replicas *= row.workers();
    rows.push_back(row);
  }
  return rows;
}

bool measure(const Ranks& ranks, Job job, const Study& study, std::vector<Measurement>& rows) {
  std::optional<Scratch> scratch;
  if (ranks.is_master()) scratch.emplace(study.scratch);

  // Whole rounds, so that a slow spell of the machine does not fall on one row alone.
  for (int round = 1; round <= study.repeats; ++round) {
    for (Measurement& row : rows) {
      if (row.kind == Kind::weak && row.workers() == 1) {
        row.seconds = rows.front().seconds;  // it is the same run
        continue;
      }
      job.replicas = row.replicas;
      const RunReport report = run_once(ranks, job, row, study);
      if (!report.progress.complete()) return false;
      row.seconds.push_back(report.seconds);
      if (!ranks.is_master()) continue;
      log_info("round {} of {}: {} on {} x {} took {}", round, study.repeats,
               count_text(row.replicas, "replica"), count_text(row.ranks, "rank"),
               count_text(row.threads, "thread"), duration_text(report.seconds));
    }
  }
  return true;
}

}  // namespace episweep::scaling
