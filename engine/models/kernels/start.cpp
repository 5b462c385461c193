#include "engine/models/kernels/start.hpp"

#include <algorithm>
#include <limits>
#include <tuple>

#include "engine/random/stream.hpp"

namespace episweep {
namespace {

/// Steps of the purpose `placement`. `Population` takes the first two.
constexpr std::uint32_t seeding_step = 2;
constexpr std::uint32_t immunization_step = 3;

/// Up to one case in this many sites, it is quicker to draw sites until enough are distinct.
constexpr std::uint32_t sites_per_sparse_case = 32;

/// Keeps the `count` sites with the lowest keys, in that order. Ties are broken at random.
template <class Key>
void keep_lowest(std::vector<Site>& sites, std::size_t count, Stream& stream, const Key& key_of) {
  std::vector<std::tuple<double, std::uint32_t, Site>> ranked;
  ranked.reserve(sites.size());
  for (const Site site : sites) {
    const double key = key_of(site);
    ranked.emplace_back(key, stream.bits(), site);
  }
  const auto end = ranked.begin() + static_cast<std::ptrdiff_t>(count);
  std::nth_element(ranked.begin(), end, ranked.end());
  std::sort(ranked.begin(), end);
  sites.resize(count);
  for (std::size_t i = 0; i < count; ++i) sites[i] = std::get<2>(ranked[i]);
}

/// A hub is a site that can infect many.
void keep_hubs(std::vector<Site>& sites, std::size_t count, const Graph& graph, Stream& stream) {
  const Graph& outward = graph.reversed();
  keep_lowest(sites, count, stream, [&](Site site) { return -1.0 * outward.degree(site); });
}

/// Cohen, Havlin and ben-Avraham, "Efficient immunization strategies for computer networks and
/// populations": random agents name random neighbours until enough are named. A site that is named
/// at the rate r is first named at a time that is exponential with mean 1 / r, so the order is that
/// of these times. Those whom no one can name come last.
void keep_acquaintances(std::vector<Site>& sites, std::size_t count, std::span<const Site> agents,
                        const Graph& graph, Stream& stream) {
  std::vector<double> named(graph.sites());
  for (const Site agent : agents) {
    const std::uint32_t degree = graph.degree(agent);
    for (std::uint32_t n = 0; n < degree; ++n) named[graph.neighbour(agent, n)] += 1.0 / degree;
  }
  keep_lowest(sites, count, stream, [&](Site site) {
    const double time = stream.exponential();
    return named[site] > 0 ? time / named[site] : std::numeric_limits<double>::infinity();
  });
}

}  // namespace

void Start::draw(const Epidemic& rules, const Graph& graph, ReplicaKey key, double most_immune) {
  const Targeting& targeting = rules.targeting;
  sparse_ = false;
  population_.draw(rules.population, rules.network, key);
  if (targeting.initial_sites) {
    population_.make_first_cases(*targeting.initial_sites);
  } else if (targeting.seeds_hubs) {
    Stream stream(key, Purpose::placement, seeding_step);
    cases_.assign(agents().begin(), agents().end());
    keep_hubs(cases_, population_.first_cases().size(), graph, stream);
    std::sort(cases_.begin(), cases_.end());
    population_.make_first_cases(cases_);
  }
  agent_count_ = static_cast<std::uint32_t>(agents().size());

  immune_.clear();
  if (most_immune > 0) choose_immune(targeting.immunization, graph, key, most_immune);
  const std::span<const Site> armed = population_.choose_healthy(rules.exterminators, key);
  exterminators_.assign(armed.begin(), armed.end());
}

void Start::choose_immune(Immunization rule, const Graph& graph, ReplicaKey key, double share) {
  immune_.assign(population_.healthy().begin(), population_.healthy().end());
  const std::size_t count = immune(share).size();
  Stream stream(key, Purpose::placement, immunization_step);
  if (rule == Immunization::random || graph.is_complete()) {
    stream.sample(std::span(immune_), count);
  } else if (rule == Immunization::hubs) {
    keep_hubs(immune_, count, graph, stream);
  } else {
    keep_acquaintances(immune_, count, agents(), graph, stream);
  }
}

void Start::draw_sparsely(const Epidemic& rules, const Graph& graph, ReplicaKey key) {
  const Targeting& targeting = rules.targeting;
  const Site sites = graph.sites();
  const std::size_t count = rules.population.first_cases_among(sites);
  const bool uniform = !Chance(rules.population.dilution).possible() && targeting.immune == 0;
  if (!uniform || targeting.seeds_hubs || count > 1 + sites / sites_per_sparse_case) {
    draw(rules, graph, key, targeting.immune);
    return;
  }

  sparse_ = true;
  agent_count_ = sites;
  if (targeting.initial_sites) {
    cases_ = *targeting.initial_sites;
  } else if (rules.single_seed() && rules.network.lattice) {
    cases_.assign(1, rules.network.lattice->centre());
  } else {
    Stream stream(key, Purpose::placement);
    for (cases_.clear(); cases_.size() < count;) {
      while (cases_.size() < count) cases_.push_back(stream.below(sites));
      std::sort(cases_.begin(), cases_.end());
      cases_.erase(std::unique(cases_.begin(), cases_.end()), cases_.end());
    }
  }
}

std::span<const Site> Start::immune(double share) const {
  return std::span(immune_).first(std::min(share_of(agent_count_, share), immune_.size()));
}

}  // namespace episweep
