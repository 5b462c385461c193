#include "engine/sweep/calibration.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <ctime>
#include <future>
#include <vector>

#include "engine/sweep/batch_runner.hpp"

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

Calibration measure(const Job& job, const Batches& batches, double seconds,
                    const std::atomic<bool>& stop) {
  Calibration result;
  std::vector<Trial> trials;
  const double start = thread_seconds();
  const auto enough = [&] {
    return stop || (thread_seconds() - start >= seconds && result.replicas >= enough_replicas);
  };

  for (std::size_t visit = 0; visit == 0 || !enough(); ++visit) {
    const std::size_t place = visit % batches.size();
    if (place == trials.size()) trials.emplace_back();
    Trial& trial = trials[place];
    const std::uint32_t count = std::min(1 + trial.replicas / 2, job.replicas - trial.replicas);
    if (count == 0) break;

    const double began = thread_seconds();
    BatchRunner runner(job, batches, static_cast<std::uint32_t>(batches.scattered(place)), stop);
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

  for (const Trial& trial : trials) result.core_seconds += job_seconds(trial, job.replicas);
  result.core_seconds *= static_cast<double>(batches.size()) / static_cast<double>(trials.size());
  return result;
}

}  // namespace

Calibration calibrate(const Job& job, const Batches& batches, double seconds) {
  std::atomic<bool> stop = false;
  auto result =
      std::async(std::launch::async, [&] { return measure(job, batches, seconds, stop); });
  result.wait_for(std::chrono::duration<double>(5 * seconds));
  stop = true;
  return result.get();
}

}  // namespace episweep
