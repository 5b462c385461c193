// The plain transcriptions on the jobs of bench/ratios.py. Each reports its seconds for one replica
// of one point, averaged over an even sample of the job's grid.

#include <benchmark/benchmark.h>

#include <limits>

#include "bench/plain/epidemics.hpp"

namespace {

/// `replica(i)` runs number i of the sample.
template <class Replica>
void sample(benchmark::State& state, const Replica& replica) {
  double sum = 0;
  int i = 0;
  for ([[maybe_unused]] auto iteration : state) sum += replica(i++);
  state.counters["mean"] = sum / i;
}

/// Each b once, with the values of mu scattered among them.
void map(benchmark::State& state, plain::Population population) {
  sample(state,
         [&](int i) { return plain::zombie(1024, i * 39 % 101 * 0.1, i * 0.004, population, i); });
}
BENCHMARK_CAPTURE(map, still, {})->Name("map")->Iterations(201);
BENCHMARK_CAPTURE(map, moving, {0.3, 0.5})->Name("moving_map")->Iterations(201);

void point(benchmark::State& state) {
  sample(state, [](int i) { return plain::zombie(1024, 5, 0.4, {}, i); });
}
BENCHMARK(point)->Iterations(50);

void lattice(benchmark::State& state) {
  sample(state, [](int i) { return plain::lattice_sir(240, 0.22, {}, 500, i); });
}
BENCHMARK(lattice)->Iterations(120);

constexpr plain::Population lattice_population{0.2, 0.4};

void seven(benchmark::State& state) {
  sample(state, [](int i) {
    return plain::lattice_sir(240, 0.168 + i % 7 * 0.0035, lattice_population, 500, i);
  });
}
BENCHMARK(seven)->Iterations(28);

void forty(benchmark::State& state) {
  constexpr int unlimited = std::numeric_limits<int>::max();
  sample(state, [&](int i) {
    return plain::lattice_sir(240, 0.01 * (i + 1), lattice_population, unlimited, i);
  });
}
BENCHMARK(forty)->Iterations(40);

}  // namespace
