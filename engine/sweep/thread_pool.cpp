#include "engine/sweep/thread_pool.hpp"

#include <omp.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/base/stopwatch.hpp"
#include "engine/sweep/batch_runner.hpp"
#include "engine/sweep/stages.hpp"

namespace episweep {
namespace {

/// Long enough to hide a visit to the queue, short enough to keep the threads level.
constexpr double slice_seconds = 1e-3;

/// A replica that is dropped after this part of the run is noted, for the next run to put off.
constexpr double notable_interruption = 0.125;

/// Grows cautiously, since the next replicas may cost far more than the last.
std::uint32_t next_slice_size(const Cost& last) {
  const double fitting = last.replicas * slice_seconds / std::max(last.seconds, 1e-9);
  return static_cast<std::uint32_t>(std::max(1.0, std::min(fitting, 4.0 * last.replicas)));
}

/// Handing in holds a lock for a time that grows with the tally, so large ones do it less often.
double hand_in_seconds(const Tally& tally) {
  return std::max(0.05, 2e-6 * static_cast<double>(tally.sums.size()));
}

/// The first replica of the stage that the tally is of.
std::uint32_t stage_start(const Tally& tally) {
  return tally.replicas.empty() ? 0 : stage_of(tally.replicas.ranges().front().first).first;
}

}  // namespace

ThreadPool::ThreadPool(const Job& job, const Batches& batches, int threads)
    : job_(job), batches_(batches), threads_(threads), queue_(threads), leader_([this] {
#pragma omp parallel num_threads(threads_)
        try {
          work(omp_get_thread_num());
        } catch (...) {
          fail(std::current_exception());
        }
      }) {
}

std::vector<Tally> ThreadPool::take_tallies() {
  std::unordered_map<std::uint64_t, Tally> taken;
  {
    const std::scoped_lock lock(mutex_);
    taken.swap(tallies_);
    tally_bytes_ = 0;
  }
  std::vector<Tally> tallies;
  tallies.reserve(taken.size());
  for (auto& [key, tally] : taken) tallies.push_back(std::move(tally));
  return tallies;
}

void ThreadPool::stop() {
  stopping_ = true;
  queue_.close();
  if (leader_.joinable()) leader_.join();
}

std::exception_ptr ThreadPool::failure() const {
  const std::scoped_lock lock(mutex_);
  return failure_;
}

ReplicaTime ThreadPool::longest_cut_short() const {
  const std::scoped_lock lock(mutex_);
  return longest_cut_short_;
}

void ThreadPool::work(int thread) {
  std::optional<BatchRunner> runner;
  const Stopwatch running;
  Cost last;
  double held = 0;  // seconds of work in the runner's tally
  const auto deliver = [&] {
    if (runner) hand_in(*runner);
    held = 0;
  };

  while (true) {
    const std::optional<Unit> slice = queue_.next(thread, last, next_slice_size(last));
    if (!slice) {
      last = {};
      deliver();
      if (queue_.wait_for_work()) continue;
      return;
    }
    const Stopwatch stopwatch;
    if (!runner || runner->batch() != slice->batch) {
      deliver();
      runner.emplace(job_, batches_, slice->batch, stopping_);
    }
    if (stage_start(runner->tally()) != stage_of(slice->replicas.first).first) deliver();
    if (!runner->run(slice->replicas)) {
      const double lost = stopwatch.seconds();
      hand_in(*runner, lost >= notable_interruption * running.seconds() ? lost : 0);
      const std::scoped_lock lock(mutex_);
      longest_cut_short_ = longer(longest_cut_short_, runner->cut_short_after(lost));
      return;
    }
    last = {slice->batch, slice->replicas.size(), stopwatch.seconds()};
    held += last.seconds;
    if (held >= hand_in_seconds(runner->tally())) deliver();
  }
}

void ThreadPool::hand_in(BatchRunner& runner, double interrupted_seconds) {
  if (runner.tally().replicas.empty() && interrupted_seconds == 0) return;
  Tally tally = runner.take_tally();
  tally.interrupted_seconds = interrupted_seconds;
  const std::uint64_t key = std::uint64_t{runner.batch()} << 32 | stage_start(tally);
  const std::scoped_lock lock(mutex_);
  const auto [entry, is_new] = tallies_.try_emplace(key);
  Tally& kept = entry->second;
  const std::size_t before = is_new ? 0 : kept.bytes();
  if (is_new) {
    kept = std::move(tally);
  } else {
    try {
      kept.add(std::move(tally));
    } catch (...) {
      tallies_.erase(entry);  // half added, it must not reach a checkpoint
      throw;
    }
  }
  tally_bytes_ += kept.bytes() - before;
}

void ThreadPool::fail(const std::exception_ptr& error) {
  {
    const std::scoped_lock lock(mutex_);
    if (!failure_) failure_ = error;
  }
  stopping_ = true;
  queue_.close();
}

int usable_processors() {
  return omp_get_num_procs();
}

}  // namespace episweep
