// The plain transcriptions on the jobs of bench/ratios.py. Each reports its seconds for one replica
// of one point, averaged over an even sample of the job's grid.

#include <benchmark/benchmark.h>

#include <limits>

#include "bench/plain/continuous.hpp"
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

void along_b(benchmark::State& state) {
  sample(state, [](int i) { return plain::zombie(1024, 5, i * 0.008, {}, i); });
}
BENCHMARK(along_b)->Iterations(101);

void b_and_f(benchmark::State& state) {
  sample(state, [](int i) {
    return plain::zombie(1024, 5, i % 41 * 0.02, {.exterminators = i * 8 % 21 * 0.025}, i);
  });
}
BENCHMARK(b_and_f)->Iterations(123);

void dilution_and_mobility(benchmark::State& state) {
  sample(state, [](int i) {
    const int dilution = i / 5;
    return plain::zombie(1024, 5, 0.4, {dilution * 0.04, i * 13 % 21 * 0.05}, i);
  });
}
BENCHMARK(dilution_and_mobility)->Iterations(105);

void sparse_sir(benchmark::State& state) {
  plain::SplitMix random(1);
  const plain::Graph graph = plain::erdos_renyi(100'000, 6, random);
  plain::ListSir sir(graph);
  sample(state, [&](int i) { return sir.run(0.02, 0.2, i); });
}
BENCHMARK(sparse_sir)->Iterations(500'000);

void lattice_sis(benchmark::State& state) {
  sample(state, [](int i) { return plain::lattice_sis(256, 0.3, 1000, i); });
}
BENCHMARK(lattice_sis)->Iterations(2);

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

void five_states(benchmark::State& state) {
  sample(state, [](int i) { return plain::five_states(1024, 6, (i % 200 + 1) * 0.004, i); });
}
BENCHMARK(five_states)->Iterations(400);

// Continuous time, on one graph with a mean degree of 6. The arguments are whether it is
// scale-free, its size, and 1000 b, or 0 for the 200 values up to 0.6.

plain::Graph graph_of(const benchmark::State& state) {
  plain::SplitMix random(1);
  const auto sites = static_cast<int>(state.range(1));
  return state.range(0) == 1 ? plain::barabasi_albert(sites, 3, random)
                             : plain::erdos_renyi(sites, 6, random);
}

/// Any stretch of the sample is spread over the values.
double b_of(const benchmark::State& state, int i) {
  return 0.001 * static_cast<double>(state.range(2) > 0 ? state.range(2) : 3L * (i * 77 % 200 + 1));
}

void heap_sir(benchmark::State& state) {
  const plain::Graph graph = graph_of(state);
  plain::HeapSir sir(graph);
  sample(state, [&](int i) { return sir.run(b_of(state, i), i); });
}
BENCHMARK(heap_sir)->ArgsProduct({{0, 1}, {100'000}, {0, 400}})->Iterations(200);
BENCHMARK(heap_sir)->ArgsProduct({{0}, {100'000, 1'000'000}, {100}})->Iterations(200'000);
BENCHMARK(heap_sir)->ArgsProduct({{1}, {100'000, 1'000'000}, {20}})->Iterations(200'000);

void list_sis(benchmark::State& state) {
  const plain::Graph graph = graph_of(state);
  plain::ListSis sis(graph);
  sample(state, [&](int i) { return sis.run(b_of(state, i), 50, i); });
}
BENCHMARK(list_sis)->ArgsProduct({{0, 1}, {10'000}, {0, 400}})->Iterations(25);
BENCHMARK(list_sis)->Args({0, 10'000, 160})->Args({1, 10'000, 80})->Iterations(100);

}  // namespace
