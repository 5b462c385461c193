#include "engine/models/kernels/start.hpp"

#include <algorithm>
#include <limits>
#include <numeric>
#include <tuple>

#include "engine/random/stream.hpp"

namespace episweep {
namespace {

/// Steps of the purpose `placement`. `Population` takes the first two.
constexpr std::uint32_t seeding_step = 2;
constexpr std::uint32_t immunization_step = 3;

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

void InitialState::draw(const Epidemic& rules, const Graph& graph, ReplicaKey key,
                        double most_immune) {
  const Targeting& targeting = rules.targeting;
  immune_.clear();
  exterminators_.clear();
  sparse_ = !Chance(rules.population.dilution).possible() && most_immune == 0 &&
            rules.exterminators == 0 && !targeting.seeds_hubs;
  if (sparse_) {
    draw_cases_alone(rules, key);
    return;
  }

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

  if (most_immune > 0) choose_immune(targeting.immunization, graph, key, most_immune);
  const std::span<const Site> armed = population_.choose_healthy(rules.exterminators, key);
  exterminators_.assign(armed.begin(), armed.end());
}

void InitialState::choose_immune(Immunization rule, const Graph& graph, ReplicaKey key,
                                 double share) {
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

/// They are the cases that `Population` would draw.
void InitialState::draw_cases_alone(const Epidemic& rules, ReplicaKey key) {
  const Site sites = agent_count_ = rules.network.sites;
  if (rules.targeting.initial_sites) {
    cases_ = *rules.targeting.initial_sites;
    return;
  }
  Stream stream(key, Purpose::placement);
  if (rules.single_seed()) {
    cases_.assign(1, rules.network.lattice ? rules.network.lattice->centre() : stream.below(sites));
    return;
  }
  if (all_sites_.size() != sites) {
    all_sites_.resize(sites);
    std::iota(all_sites_.begin(), all_sites_.end(), Site{0});
  }
  const auto chosen = std::span(all_sites_).first(rules.population.first_cases_among(sites));
  stream.sample(std::span(all_sites_), chosen.size());
  cases_.assign(chosen.begin(), chosen.end());
  for (const Site site : cases_) all_sites_[site] = site;
  std::iota(chosen.begin(), chosen.end(), Site{0});
}

std::span<const Site> InitialState::immune(double share) const {
  return std::span(immune_).first(std::min(share_of(agent_count_, share), immune_.size()));
}

}  // namespace episweep
