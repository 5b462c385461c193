#include "engine/sweep/calibration.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <ctime>
#include <future>
#include <vector>

#include "engine/sweep/batch_runner.hpp"
#include "engine/sweep/scheduler.hpp"

namespace episweep {
namespace {

/// Costs are uneven, so fewer replicas than this say little.
constexpr std::uint64_t enough_replicas = 100;

/// The time that this thread has computed, which other load on the machine does not inflate.
double thread_seconds() {
  timespec time{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// What the visits to one batch took.
struct Trial {
  double preparing = 0;
  double running = 0;
  std::uint32_t visits = 0;
  std::uint32_t replicas = 0;
};

/// A run prepares a batch once in each round, and its rounds grow about fourfold.
double job_seconds(const Trial& trial, std::uint32_t replicas) {
  const double rounds = std::max(1.0, std::log2(replicas) / 2);
  return trial.preparing / trial.visits * rounds + trial.running / trial.replicas * replicas;
}

/// A batch that is not finished, and the number of replicas that it lacks.
struct Task {
  std::uint32_t batch, replicas;
};

/// Any stretch of them is spread over the whole grid.
std::vector<Task> tasks_of(const Assignment& assignment) {
  std::vector<Task> tasks;
  for (std::size_t place = 0; place < assignment.batches.size(); ++place) {
    const auto batch = static_cast<std::uint32_t>(assignment.batches.scattered(place));
    const std::uint32_t left = assignment.left(batch, {0, assignment.replicas}).size();
    if (left > 0) tasks.push_back({batch, left});
  }
  return tasks;
}

Calibration measure(const Job& job, const Batches& batches, std::span<const Task> tasks,
                    double seconds, const std::atomic<bool>& stop) {
  Calibration result;
  std::vector<Trial> trials;
  const double start = thread_seconds();
  const auto enough = [&] {
    return stop || (thread_seconds() - start >= seconds && result.replicas >= enough_replicas);
  };

  for (std::size_t visit = 0; visit == 0 || !enough(); ++visit) {
    const std::size_t place = visit % tasks.size();
    if (place == trials.size()) trials.emplace_back();
    Trial& trial = trials[place];
    const std::uint32_t count = std::min(1 + trial.replicas / 2, job.replicas - trial.replicas);
    if (count == 0) break;

    const double began = thread_seconds();
    BatchRunner runner(job, batches, tasks[place].batch, stop);
    const double prepared = thread_seconds();
    // Batches share random numbers, so each is given other replicas, lest all be lucky at once.
    const auto first = static_cast<std::uint32_t>(1 + result.replicas % max_replicas);
    const bool finished = runner.run({first, first + count});
    const std::uint32_t ended = runner.tally().replicas.size();
    trial.preparing += prepared - began;
    const double running = thread_seconds() - prepared;
    const std::uint32_t begun = finished ? ended : ended + 1;
    trial.running += running;
    trial.replicas += begun;
    ++trial.visits;
    result.replicas += ended;
    result.lower_bound = !finished && running > seconds * begun;

    // The first moments of a replica say nothing of how long it will go on.
    const double each = running / begun;
    if (finished) {
      result.longest = longer(result.longest, {batches.points(runner.batch()).front(), each});
    } else if (each > (began - start) / 4) {
      result.longest = longer(result.longest, runner.cut_short_after(each));
    }
  }

  double tried = 0;
  double all = 0;
  for (std::size_t place = 0; place < tasks.size(); ++place) {
    all += tasks[place].replicas;
    if (place >= trials.size()) continue;
    tried += tasks[place].replicas;
    result.core_seconds += job_seconds(trials[place], tasks[place].replicas);
  }
  result.core_seconds *= all / tried;
  return result;
}

}  // namespace

Calibration calibrate(const Job& job, const Batches& batches, double seconds) {
  return calibrate(job, batches, Ledger(job.points()), seconds);
}

Calibration calibrate(const Job& job, const Batches& batches, const Ledger& done, double seconds) {
  const std::vector<Task> tasks = tasks_of({batches, done, job.replicas});
  if (tasks.empty()) return {};
  std::atomic<bool> stop = false;
  auto result =
      std::async(std::launch::async, [&] { return measure(job, batches, tasks, seconds, stop); });
  result.wait_for(std::chrono::duration<double>(5 * seconds));
  stop = true;
  return result.get();
}

}  // namespace episweep
