// Each kernel equals its twin at every site and step, on every target, for seeded random rules.

#include <gtest/gtest.h>

#include <algorithm>
#include <initializer_list>

#include "engine/models/kernels/kernel.hpp"
#include "engine/random/stream.hpp"
#include "tests/models/kernels/twin.hpp"
#include "tests/support/simd.hpp"

namespace episweep::test {
namespace {

class RandomCases {
 public:
  explicit RandomCases(std::uint32_t seed) : stream_({99, seed}, Purpose::first_custom) {}

  template <class T>
  T one_of(std::initializer_list<T> options) {
    return options.begin()[stream_.below(static_cast<std::uint32_t>(options.size()))];
  }

  double probability(double most = 1) {
    return stream_.below(6) == 0 ? one_of({0.0, 1.0}) : most * stream_.uniform();
  }

  /// Points that differ from `first` in their probabilities, which are drawn anew.
  std::vector<Epidemic> row(const Epidemic& first, std::size_t width) {
    std::vector<Epidemic> points(width, first);
    const bool last_is_final = first.cycle.stages > 2 && one_of({true, false});
    const double most_b = one_of({0.5, 1.0});
    for (Epidemic& point : points) {
      point.cycle.leave[0] = std::min(probability(), most_b);
      for (std::size_t s = 1; s < first.cycle.stages - (last_is_final ? 1 : 0); ++s) {
        point.cycle.leave[s] = probability(0.3);
      }
    }
    return points;
  }

  Cycle cycle() { return one_of<Cycle>({{2, 1}, {3, 1}, {3, 2}, {4, 2}}); }

 private:
  Stream stream_;
};

NetworkSpec lattice_network(Lattice lattice) {
  NetworkKind kind = lattice.degree == 2 ? NetworkKind::ring : NetworkKind::square;
  if (lattice.degree == 6) kind = lattice.is_cubic() ? NetworkKind::cubic : NetworkKind::triangular;
  return {.kind = kind, .sites = lattice.sites(), .lattice = lattice};
}

void expect_census(const Census& census, const States& states, const Epidemic& rules) {
  const auto count = [&](std::uint8_t code) {
    return static_cast<std::uint64_t>(std::count(states.begin(), states.end(), code));
  };
  for (std::size_t s = 1; s < rules.cycle.stages; ++s)
    EXPECT_EQ(census.stage[s], count(code_of_stage(s)));
  if (rules.exterminators > 0) {
    EXPECT_EQ(census.dead, count(dead_code));
    EXPECT_EQ(census.exterminators, count(exterminator_code));
  }
}

/// Without `follow_motion` a kernel may cut corners, and only its census can be compared.
void expect_films(Kernel& kernel, const std::vector<Epidemic>& points, ReplicaKey key,
                  const std::vector<std::pair<std::size_t, Film>>& films, bool follow_motion) {
  const Epidemic& rules = points.front();
  std::vector<Census> censuses(points.size());
  States states(rules.network.sites);
  kernel.start(key, follow_motion);
  for (std::uint32_t step = 0; step <= *rules.steps && !testing::Test::HasFailure(); ++step) {
    if (step > 0) kernel.advance(step, Detail::all);
    kernel.count(Detail::all);
    kernel.collect(censuses);
    for (const auto& [p, film] : films) {
      expect_census(censuses[p], film[step], rules);
      if (!follow_motion) continue;
      kernel.read_states(p, states);
      ASSERT_EQ(states, film[step]) << "point " << p << ", step " << step;
    }
  }
}

void expect_twins(const std::vector<Epidemic>& points, std::size_t width, KernelKind kind,
                  Film (*twin)(const Epidemic&, ReplicaKey), std::uint32_t seed) {
  SCOPED_TRACE(seed);
  ASSERT_EQ(kernel_for(points.front()), kind);
  const ReplicaKey key{seed, 3};
  std::vector<std::pair<std::size_t, Film>> films;
  for (std::size_t p = points.size(); p > 0; p -= std::min(p, 1 + points.size() / 4)) {
    films.emplace_back(p - 1, twin(points[p - 1], key));
  }
  on_every_target([&] {
    const auto kernel = make_kernel(points, width);
    // An abandoned replica must leave no trace.
    kernel->start({seed, 2}, false);
    for (std::uint32_t step = 1; step < 4; ++step) kernel->advance(step, Detail::all);
    kernel->count(Detail::all);
    expect_films(*kernel, points, key, films, true);
    expect_films(*kernel, points, key, films, false);
  });
}

TEST(Twins, Lanes) {
  for (std::uint32_t seed = 0; seed < 120; ++seed) {
    RandomCases cases(seed);
    Epidemic first{.network = cases.one_of<NetworkSpec>(
                       {{.kind = NetworkKind::erdos_renyi, .sites = 70, .mean_degree = 1.5},
                        {.kind = NetworkKind::erdos_renyi, .sites = 50, .mean_degree = 12},
                        {.kind = NetworkKind::complete, .sites = cases.one_of({1U, 9U, 40U})},
                        lattice_network({33, 1, 2}),
                        lattice_network({7, 7, 8})}),
                   .population = {.dilution = cases.one_of({0.0, 0.3, 0.3}),
                                  .mobility = Chance(cases.one_of({0.0, 0.5, 1.0})),
                                  .initial_fraction = 0.3},
                   .cycle = cases.cycle(),
                   .update = cases.one_of({Update::synchronous, Update::sequential}),
                   .contact = cases.one_of({Contact::fraction, Contact::per_edge}),
                   .steps = 40};
    if (seed % 2 == 0) {
      first.cycle = {};
      first.update = Update::sequential;
      first.contact = Contact::fraction;
      first.exterminators = cases.one_of({0.1, 0.5});
    }
    const auto width = cases.one_of<std::size_t>({1, 8, 9, 64, 65, max_lanes});
    std::vector<Epidemic> points = cases.row(first, width);
    for (std::size_t p = 0; p < width && first.network.mean_degree > 0; ++p) {
      points.push_back(points[p]);
      points.back().network.mean_degree = 4;
    }
    expect_twins(points, width, KernelKind::lanes, lanes_twin, seed);
  }
}

TEST(Twins, LanesOnAGraphOfSeveralRoundsAStep) {
  const Epidemic first{
      .network = {.kind = NetworkKind::erdos_renyi, .sites = 17'000, .mean_degree = 3},
      .population = {.dilution = 0.2, .mobility = Chance(0.3), .initial_fraction = 0.5},
      .cycle = {.leave = {0.6, 0.1}},
      .update = Update::sequential,
      .exterminators = 0.2,
      .steps = 2};
  expect_twins({first}, 1, KernelKind::lanes, lanes_twin, 1);
}

TEST(Twins, Planes) {
  std::uint32_t seed = 0;
  for (const std::uint32_t side : {1, 2, 3, 5, 15, 16, 17, 31, 32, 33, 48, 65}) {
    for (const std::optional<double> fraction : {std::optional<double>(), std::optional(0.2)}) {
      RandomCases cases(++seed);
      const Epidemic first{.network = lattice_network({side, side, 4}),
                           .population = {.dilution = cases.one_of({0.2, 0.5}),
                                          .mobility = Chance(cases.one_of({0.4, 0.77, 1.0})),
                                          .initial_fraction = fraction},
                           .cycle = cases.cycle(),
                           .steps = fraction ? 10 : 50};
      expect_twins(cases.row(first, 3), 3, KernelKind::planes, planes_twin, seed);
    }
  }
}

TEST(Twins, Fronts) {
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    RandomCases cases(seed);
    const std::uint32_t side = cases.one_of({1U, 2U, 3U, 8U, 21U});
    const bool sequential = seed % 2 == 0;
    const Epidemic first{
        .network = lattice_network(cases.one_of<Lattice>({{side, 1, 2},
                                                          {side, side, 4},
                                                          {side, side, 8},
                                                          {side, side, 6},
                                                          {side, side, 6, std::min(side, 5U)}})),
        .population = {.dilution = cases.one_of({0.0, 0.2})},
        .cycle = cases.cycle(),
        .update = sequential ? Update::sequential : Update::synchronous,
        .contact =
            sequential ? Contact::fraction : cases.one_of({Contact::fraction, Contact::per_edge}),
        .steps = 40};
    expect_twins(cases.row(first, 1), 1, KernelKind::front,
                 sequential ? sequential_front_twin : synchronous_front_twin, seed);
  }
}

}  // namespace
}  // namespace episweep::test
