#include "engine/run/run_sweep.hpp"

#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/stopwatch.hpp"
#include "engine/cluster/master.hpp"
#include "engine/cluster/node_resources.hpp"
#include "engine/cluster/worker.hpp"
#include "engine/job/job_file.hpp"
#include "engine/random/simd.hpp"
#include "engine/run/checkpoint_writer.hpp"
#include "engine/run/rank_watch.hpp"
#include "engine/run/resume.hpp"
#include "engine/run/run_clock.hpp"
#include "engine/run/warnings.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep {
namespace {

/// One call of `run_sweep`, from the point at which nothing more can be refused.
struct Run {
  const Ranks& ranks;
  const Job& job;
  const RunOptions& options;
  const ThreadCounts& counts;
  const Partition& partition;
  const CheckpointWriter& writer;
  const Assignment& assignment;
  Start& start;
  Progress before;

  void announce() const;
  RunReport compute() const;
};

void Run::announce() const {
  if (options.quiet || !ranks.is_master()) return;
  log_info("{}: {} x {}{} on {} with {} ({})", job.model->description().name,
           count_text(job.points(), "point"), count_text(job.replicas, "replica"),
           options.shard.whole() ? "" : ", shard " + to_string(options.shard) + ",",
           count_text(ranks.size(), "rank"), count_text(counts.all_threads, "thread"),
           current_simd_target());
  const std::string done = percent_text(before.done, before.wanted);
  if (start.grown_from) {
    log_info("growing {} from {}; it is {} done", options.output.string(),
             count_text(*start.grown_from, "point"), done);
  } else if (before.done > 0) {
    log_info("resuming {}, which is {} done", options.output.string(), done);
  }
}

RunReport Run::compute() const {
  const Stopwatch running;
  std::optional<RunClock> clock;
  std::optional<Master> master;
  std::optional<ThreadPool> pool;
  ranks.together([&] {
    if (ranks.is_master()) {
      clock.emplace(before, options);
      master.emplace(assignment, ranks.size(), counts.all_threads,
                     [&](const Scheduler& scheduler) { return clock->order(scheduler); });
    }
    pool.emplace(job, assignment.batches, counts.threads);
  });
  Worker worker(ranks, *pool, partition, start.totals, master ? &*master : nullptr);

  RunReport report{.threads = counts.all_threads};
  const auto progress = [&] { return master ? clock->progress(master->scheduler()) : Progress{}; };
  const auto save = [&] {
    const Stopwatch saving;
    report.progress = writer.save(job, partition, start.totals, progress(), start.first_shards);
    report.writing_seconds += saving.seconds();
    if (clock) clock->saved(saving.seconds());
  };
  while (worker.work() == Order::checkpoint) save();
  report.out_of_time = clock && clock->out_of_time();

  try {
    ranks.together([&] {
      if (const std::exception_ptr failure = pool->failure()) std::rethrow_exception(failure);
    });
  } catch (...) {
    // What was computed before the failure is good.
    const bool advanced = progress().done > before.done;
    if (ranks.broadcast(Message().put(advanced)).take<bool>()) save();
    throw;
  }
  save();
  report.computed = report.progress.done - before.done;
  report.seconds = running.seconds();
  for (Message& own : ranks.all_gather(Message().put(pool->longest_cut_short()))) {
    report.cut_short = longer(report.cut_short, own.take<ReplicaTime>());
  }
  return ranks.broadcast(Message().put(report)).take<RunReport>();
}

/// Each rank has read its own command line and its own copy of the job.
void check_agreement(const Ranks& ranks, const Job& job, const RunOptions& options) {
  if (ranks.size() == 1) return;
  const std::string own = to_toml(job) + to_string(options.shard) + (options.overwrite ? "!" : "");
  const std::string masters = ranks.broadcast(Message().put_text(own)).take_text();
  ranks.together([&] {
    if (own == masters) return;
    throw InputError(
        "its job or shard is not that of rank 0; the ranks of one launch work together, so start "
        "each job or shard with a launcher of its own");
  });
}

std::optional<Ledger> read_skipped(const Ranks& ranks, const Job& job,
                                   const std::filesystem::path& file) {
  std::optional<Ledger> skipped;
  if (!file.empty()) ranks.together([&] { skipped = rereading(done_in)(file, job); });
  return skipped;
}

}  // namespace

RunReport run_sweep(const Ranks& ranks, const Job& job, const RunOptions& options) {
  const Stopwatch preparing;
  check_agreement(ranks, job, options);
  const ThreadCounts counts = assign_threads(ranks, options.threads);
  const Partition partition(job, ranks.size());
  Batches batches(job, !options.shard.whole());
  check_memory(ranks,
               footprint_of(job, partition.slab(ranks.rank()).size, batches, counts.threads));

  const CheckpointWriter writer(ranks, options.output);
  const RankWatch watch(ranks, writer.draft(), options.time_limit);
  const bool resumes = writer.found() && !options.overwrite;
  Start start = resumes ? resume(ranks, job, partition, options.shard, writer.file())
                        : start_afresh(ranks, job, partition, options.shard);
  const std::optional<Ledger> skipped = read_skipped(ranks, job, options.skip);
  if (skipped) start.done = start.done.with(*skipped);
  if (resumes || skipped) {
    const std::uint32_t shards = options.shard.count;
    batches.split_uneven(
        start.done, start.first_shards.empty() ? first_shards(batches, shards) : start.first_shards,
        shards);
  }
  const Assignment assignment{batches,       start.done,          job.replicas,
                              options.shard, start.interruptions, skipped ? &*skipped : nullptr};

  Progress before = start.progress;
  before.wanted = before.done + assignment.total_left();
  before.whole_job = job.points() * job.replicas;
  RunReport report{.progress = before, .threads = counts.all_threads};

  const bool is_new = !resumes || start.grown_from || before.whole_job != start.progress.whole_job;
  if (is_new || !before.complete()) {
    writer.check_room(job);
    ranks.together([&] { start.totals.begin_run(job, assignment.shares(start.totals.slab())); });
    RunOptions from_now = options;
    if (from_now.time_limit) *from_now.time_limit -= preparing.seconds();
    const Run run{ranks, job, from_now, counts, partition, writer, assignment, start, before};
    run.announce();
    report = run.compute();
  }
  log_warnings(ranks, job, start.totals);
  if (options.on_end) options.on_end(job, report);
  return report;
}

}  // namespace episweep
