#include "engine/models/population.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/random/stream.hpp"

namespace episweep {

std::size_t share_of(std::size_t whole, double fraction) {
  return static_cast<std::size_t>(std::round(fraction * static_cast<double>(whole)));
}

std::size_t PopulationSpec::first_cases_among(std::size_t agents) const {
  if (!initial_fraction) return std::min<std::size_t>(initial_count, agents);
  const std::size_t least = *initial_fraction > 0 ? 1 : 0;
  return std::min(std::max(share_of(agents, *initial_fraction), least), agents);
}

std::vector<Parameter> population_parameters(std::optional<double> default_fraction) {
  Parameter fraction = probability("initial_fraction", "share of the agents that start infected");
  fraction.if_absent = default_fraction
                           ? fmt::format("{}, unless initial_count is given", *default_fraction)
                           : "initial_count holds";
  Parameter count = integer("initial_count", "number of agents that start infected", 0, max_sites);
  count.if_absent = default_fraction ? "initial_fraction holds" : "a single seed";
  return {probability("dilution", "probability that a site is empty", 0),
          probability("mobility", "probability per step that an agent tries to move", 0), fraction,
          count};
}

PopulationSpec population_of(const Point& point, const NetworkSpec& network,
                             std::optional<double> default_fraction) {
  PopulationSpec spec{.dilution = point.number("dilution"),
                      .mobility = Chance(point.number("mobility")),
                      .initial_fraction = point.find("initial_fraction")};
  if (spec.dilution == 1) {
    throw ParameterError("dilution", "dilution = 1 leaves no agents; use a value below 1");
  }
  if (!point.find("initial_count")) {
    if (!spec.initial_fraction) spec.initial_fraction = default_fraction;
    return spec;
  }
  if (spec.initial_fraction) {
    throw ParameterError("initial_count",
                         "initial_count and initial_fraction both set the start; keep one of them");
  }
  spec.initial_count = point.count("initial_count");
  if (spec.initial_count > network.sites) {
    throw ParameterError("initial_count",
                         fmt::format("initial_count = {} is more than the sites; use at most {}",
                                     spec.initial_count, network.sites));
  }
  return spec;
}

void Population::draw(const PopulationSpec& spec, const NetworkSpec& network, ReplicaKey key) {
  Stream placement(key, Purpose::placement);
  agents_.resize(std::size_t{network.sites} + 1);
  std::size_t count = 0;

  Site seed = network.sites;  // no site
  if (spec.single_seed()) {
    seed = network.lattice ? network.lattice->centre() : placement.below(network.sites);
    agents_[count++] = seed;
  }
  Stream dilution(key, Purpose::dilution);
  const Chance empty(spec.dilution);
  for (Site site = 0; site < network.sites; ++site) {
    const bool vacant = empty.possible() && dilution.happens(empty);
    agents_[count] = site;
    count += static_cast<std::size_t>(!vacant && site != seed);
  }
  agents_.resize(count);

  first_cases_ = spec.first_cases_among(count);
  if (!spec.single_seed()) placement.sample(std::span(agents_), first_cases_);
}

void Population::make_first_cases(std::span<const Site> sites) {
  std::erase_if(agents_,
                [&](Site site) { return std::binary_search(sites.begin(), sites.end(), site); });
  agents_.insert(agents_.begin(), sites.begin(), sites.end());
  first_cases_ = sites.size();
}

std::span<const Site> Population::choose_healthy(double fraction, ReplicaKey key) {
  const std::span<Site> candidates = std::span(agents_).subspan(first_cases_);
  const std::size_t chosen = share_of(candidates.size(), fraction);
  Stream(key, Purpose::placement, 1).sample(candidates, chosen);
  return candidates.first(chosen);
}

std::vector<Field> network_fields(std::vector<std::string> labels) {
  return {{"state", "the state of each site", std::move(labels)},
          {"edges", "the two sites of each link"}};
}

void add_snapshot(Recorder& recorder, std::size_t point, std::uint32_t step,
                  const NetworkSpec& network, const Graph* graph,
                  std::span<const std::uint8_t> states) {
  Frame sites{.point = point, .field = 0, .step = step, .shape = {{"site", states.size()}}};
  if (network.lattice && network.kind != NetworkKind::ring) {
    sites.shape = {{"y", network.lattice->height}, {"x", network.lattice->width}};
  }
  if (network.kind == NetworkKind::cubic) {
    sites.shape.insert(sites.shape.begin(), {"z", network.lattice->depth});
  }
  sites.values.assign(states.begin(), states.end());
  recorder.add(std::move(sites));
  if (network.lattice || network.kind == NetworkKind::complete) return;

  Frame edges{.point = point, .field = 1, .step = step};
  for (Site site = 0; site < graph->sites(); ++site) {
    for (std::uint32_t n = 0; n < graph->degree(site); ++n) {
      const Site other = graph->neighbour(site, n);
      if (other < site && !graph->is_directed()) continue;
      edges.values.push_back(graph->is_directed() ? other : site);
      edges.values.push_back(graph->is_directed() ? site : other);
    }
  }
  edges.shape = {{"edge", edges.values.size() / 2}, {"end", 2}};
  recorder.add(std::move(edges));
}

}  // namespace episweep
