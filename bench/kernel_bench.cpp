// The kernels by themselves: how far each is from its floor, and how its time grows with the size.
// A floor is the time of the random numbers and the memory traffic that the kernel cannot do
// without.

#include <benchmark/benchmark.h>

#include <algorithm>
#include <chrono>

#include "bench/plain/traffic.hpp"
#include "engine/models/kernels/kernel.hpp"
#include "engine/random/stream.hpp"
#include "tests/support/trial.hpp"

namespace episweep {
namespace {

using test::Case;
using test::Trial;

void draw(std::size_t blocks) {
  constexpr std::uint32_t at_once = 240;
  alignas(64) std::array<std::uint32_t, std::size_t{4} * at_once> words{};
  for (std::uint32_t first = 0; first < blocks; first += at_once) {
    draw_blocks({}, {Purpose::update, 0, first}, at_once, words.data());
  }
}

std::vector<Site> random_sites(std::size_t count, Site sites) {
  Stream stream({}, Purpose::placement);
  std::vector<Site> chosen(count);
  for (Site& site : chosen) site = stream.below(sites);
  return chosen;
}

/// Runs a replica and then its floor, in turn.
template <class Floor>
void compare(benchmark::State& state, Trial& trial, const Floor& floor) {
  using Clock = std::chrono::steady_clock;
  std::chrono::duration<double> kernel_time{};
  std::chrono::duration<double> floor_time{};
  std::uint32_t replica = 0;
  for ([[maybe_unused]] auto iteration : state) {
    const auto start = Clock::now();
    trial.run(++replica);
    const auto middle = Clock::now();
    floor();
    floor_time += Clock::now() - middle;
    kernel_time += middle - start;
  }
  state.counters["kernel"] = kernel_time.count() / replica;
  state.counters["floor"] = floor_time.count() / replica;
}

constexpr std::size_t map_rows = 8;

/// Eight rows from the middle of the zombie map.
Trial part_of_map(double sites) {
  std::vector<Case> points;
  for (std::size_t row = 0; row < map_rows; ++row) {
    for (int i = 0; i <= 200; ++i) {
      points.push_back(
          {"zombie",
           "erdos-renyi",
           {{"N", sites}, {"mu", 4.6 + 0.1 * static_cast<double>(row)}, {"b", 0.004 * i}}});
    }
  }
  return {points, 201, {{"alive", "zombie", "dead"}}};
}

/// A block for each attempt, shared by the rows, and the words of the four in five that matter.
void lanes(benchmark::State& state) {
  constexpr Site sites = 1024;
  Trial trial = part_of_map(sites);
  const std::vector<Site> visits = random_sites(2 * sites * 4 / 5, sites);
  std::vector<plain::Word> words(2 * map_rows * sites);
  compare(state, trial, [&] {
    for (int step = 0; step < 600; ++step) {
      draw(sites);
      for (std::size_t row = 0; row < map_rows; ++row) {
        plain::touch_lanes(visits, &words[2 * row * sites], &words[(2 * row + 1) * sites]);
      }
    }
  });
}
BENCHMARK(lanes)->Iterations(20);

/// While any outbreak lasts, three blocks for each word of a plane, and the ten planes of motion.
void planes(benchmark::State& state) {
  constexpr std::size_t plane = std::size_t{240} * 8;
  const Case job{
      "sir", "square", {{"L", 240}, {"dilution", 0.2}, {"mobility", 0.4}, {"steps", 500}}};
  std::vector<Case> points(7, job);
  for (int i = 0; i < 7; ++i) points[i].numbers["c"] = 0.168 + 0.0035 * i;
  Trial trial(points, points.size(), {{"duration"}});
  std::vector<std::uint32_t> words(10 * plane);
  compare(state, trial, [&] {
    double steps = 0;
    for (std::size_t p = 0; p < points.size(); ++p)
      steps = std::max(steps, trial.value("duration", p));
    for (int step = 0; step < steps; ++step) {
      draw(3 * plane);
      plain::touch_planes(words);
    }
  });
}
BENCHMARK(planes)->Iterations(50);

Case still_lattice(double side) {
  return {"sir", "square", {{"L", side}, {"c", 0.22}, {"steps", 500}}};
}

/// A case lasts 1 / c steps. In each it takes a word of a block, and so does about one susceptible
/// beside it. It changes its four neighbours' cells twice.
void front(benchmark::State& state) {
  constexpr Site sites = 240 * 240;
  Trial trial(still_lattice(240), {{"recovered"}});
  const std::vector<Site> visits = random_sites(std::size_t{13} * sites, sites);
  std::vector<std::uint8_t> cells(sites);
  compare(state, trial, [&] {
    const double cases = trial.value("recovered") * sites;
    draw(static_cast<std::size_t>(2 * cases / 0.22 / 4));
    plain::touch_cells(std::span(visits).first(static_cast<std::size_t>(cases * (8 + 1 / 0.22))),
                       cells.data());
  });
}
BENCHMARK(front)->Iterations(2000);

void lanes_by_size(benchmark::State& state) {
  Trial trial = part_of_map(static_cast<double>(state.range()));
  std::uint32_t replica = 0;
  for ([[maybe_unused]] auto iteration : state) trial.run(++replica);
}
BENCHMARK(lanes_by_size)->Arg(1024)->Arg(3200)->Arg(10'240)->Arg(16'384)->MinTime(0.2);

/// A step of the zombie model without exterminators, once the graph has been drawn.
void a_step_of_one_point_by_size(benchmark::State& state) {
  const Epidemic point{.network = {.kind = NetworkKind::erdos_renyi,
                                   .sites = static_cast<Site>(state.range()),
                                   .mean_degree = 5},
                       .population = {.initial_fraction = 0.5},
                       .table = table_of({.leave = {0.4, 0.1}}),
                       .update = Update::sequential};
  const auto kernel = make_kernel({&point, 1}, 1);
  kernel->start({}, false);
  std::uint32_t step = 0;
  for ([[maybe_unused]] auto iteration : state) kernel->advance(++step, Detail::carriers);
}
BENCHMARK(a_step_of_one_point_by_size)->Arg(1'000'000)->Arg(10'000'000)->Iterations(10);

void front_by_size(benchmark::State& state) {
  Trial trial(still_lattice(static_cast<double>(state.range())), {{"recovered"}});
  std::uint32_t replica = 0;
  for ([[maybe_unused]] auto iteration : state) trial.run(++replica);
}
BENCHMARK(front_by_size)->Arg(240)->Arg(2400)->Iterations(2000);

}  // namespace
}  // namespace episweep
