// The behaviour models beside their plain transcriptions.

#include <benchmark/benchmark.h>

#include <chrono>

#include "bench/plain/behaviour.hpp"
#include "tests/support/trial.hpp"

namespace episweep {
namespace {

using test::Case;
using test::Trial;

/// Runs replicas of the two in turn, so that both meet the same machine. The means of an observable
/// are reported too, to show that both did the same work.
template <class Plain>
void compare(benchmark::State& state, const Case& job, const std::string& observable, Plain plain) {
  using Clock = std::chrono::steady_clock;
  using Milliseconds = std::chrono::duration<double, std::milli>;
  Trial trial(job, {{observable}});
  Milliseconds our_time{};
  Milliseconds plain_time{};
  double our_sum = 0;
  double plain_sum = 0;
  std::uint32_t replica = 0;
  for ([[maybe_unused]] auto iteration : state) {
    const auto start = Clock::now();
    trial.run(++replica);
    our_sum += trial.value(observable);
    const auto middle = Clock::now();
    plain_sum += plain(replica);
    plain_time += Clock::now() - middle;
    our_time += middle - start;
  }
  state.counters["ms"] = our_time.count() / replica;
  state.counters["plain_ms"] = plain_time.count() / replica;
  state.counters["ratio"] = plain_time / our_time;
  state.counters[observable] = our_sum / replica;
  state.counters["plain_" + observable] = plain_sum / replica;
}

void repeat(benchmark::internal::Benchmark* bench) {
  bench->Repetitions(5)->ReportAggregatesOnly()->Unit(benchmark::kMillisecond);
}

void quarantine(benchmark::State& state) {
  compare(state, {"quarantine", "square", {{"L", 100}, {"zeta", 33}}}, "recovered",
          [](std::uint64_t seed) { return plain::quarantine(100, 33, seed); });
}
BENCHMARK(quarantine)->Iterations(100)->Apply(repeat);

Case opinion_job(double agents, double steps) {
  return {"opinion", "", {{"N", agents}, {"steps", steps}}, {{"disease", "none"}}};
}

void opinion(benchmark::State& state) {
  compare(state, opinion_job(1000, 200), "active",
          [](std::uint64_t seed) { return plain::opinion(1000, 200, seed); });
}
BENCHMARK(opinion)->Iterations(4)->Apply(repeat);

void opinion_by_size(benchmark::State& state) {
  constexpr double steps = 100;
  const auto agents = static_cast<double>(state.range());
  Trial trial(opinion_job(agents, steps), {{"active"}});
  std::uint32_t replica = 0;
  for ([[maybe_unused]] auto iteration : state) trial.run(++replica);
  state.counters["per_agent_step"] = benchmark::Counter(
      agents * steps, benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert);
}
BENCHMARK(opinion_by_size)->RangeMultiplier(10)->Range(1000, 100'000)->MinTime(0.1)->Apply(repeat);

}  // namespace
}  // namespace episweep
