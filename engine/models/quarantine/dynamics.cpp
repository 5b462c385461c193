#include "engine/models/quarantine/dynamics.hpp"

#include "engine/base/portable_math.hpp"

namespace episweep::quarantine {
namespace {

constexpr std::uint8_t opposite(std::uint8_t strategy) {
  return strategy == quarantined ? unquarantined : quarantined;
}

/// Asks once, and not for each neighbour, whether the graph is stored.
template <class Visit>
void for_neighbours(const Graph& graph, Site site, Visit visit) {
  const std::uint32_t degree = graph.degree(site);
  if (graph.is_stored()) {
    for (const Site other : graph.targets().subspan(graph.offsets()[site], degree)) visit(other);
  } else {
    for (std::uint32_t n = 0; n < degree; ++n) visit(graph.neighbour(site, n));
  }
}

/// With n of the sites listed, the misses before a hit are floor(scale[n] * an exponential).
std::vector<double> miss_scales(Site sites) {
  std::vector<double> scales(std::size_t{sites} + 1);
  for (Site n = 1; n < sites; ++n)
    scales[n] = -1 / portable::log1p(-static_cast<double>(n) / sites);
  return scales;
}

}  // namespace

void Dynamics::survey(const Graph& graph) {
  graph_ = &graph;
  const Site sites = graph.sites();
  census_ = {};
  for (const std::uint8_t state : states_) ++census_[state];
  if (agents_ != sites - census_[empty]) adoptions_.clear();
  agents_ = sites - census_[empty];
  if (rules_.well_mixed) return;

  if (miss_scale_.size() != std::size_t{sites} + 1) miss_scale_ = miss_scales(sites);
  rivals_.resize(sites);
  listed_.resize(sites);
  list_.resize(std::size_t{sites} + 1);
  list_size_ = 0;
  for (Site site = 0; site < sites; ++site) {
    std::uint32_t rivals = 0;
    for_neighbours(graph, site, [&](Site other) {
      rivals += static_cast<std::uint32_t>(are_rivals(states_[site], states_[other]));
    });
    rivals_[site] = rivals;
    listed_[site] = static_cast<std::uint8_t>(rivals > 0 || states_[site] == infected);
    list_[list_size_] = site;
    list_size_ += listed_[site];
  }
}

void Dynamics::step(StepStreams& streams) {
  if (rules_.well_mixed) {
    step_well_mixed(streams.stream);
  } else {
    step_on_network(streams);
  }
}

void Dynamics::set(Site site, std::uint8_t state) {
  --census_[states_[site]];
  ++census_[state];
  states_[site] = state;
}

inline Chance Dynamics::pair_adoption(std::uint8_t own) {
  if (adoptions_.size() <= census_[infected]) [[unlikely]] {
    extend_adoptions();
  }
  return adoptions_[census_[infected]][own - unquarantined];
}

void Dynamics::extend_adoptions() {
  while (adoptions_.size() <= census_[infected]) {
    const double p =
        rules_.game.turn_to_quarantine(density(static_cast<std::uint32_t>(adoptions_.size())));
    adoptions_.push_back({Chance(p), Chance(1 - p)});
  }
}

Chance Dynamics::neighbourhood_adoption(std::uint8_t own, const Census& own_around,
                                        std::uint8_t other, const Census& other_around) const {
  const Game& game = rules_.game;
  const double cases = density(census_[infected]);
  const double gain = game.payoff(other, other_around, cases) - game.payoff(own, own_around, cases);
  return Chance(fermi(gain, game.noise));
}

void Dynamics::step_on_network(StepStreams& streams) {
  Stream& stream = streams.stream;
  // Misses that run past the step's end are dropped, since the geometric law has no memory.
  for (std::int64_t left = graph_->sites(); list_size_ > 0;) {
    left -= 1 + static_cast<std::int64_t>(miss_scale_[list_size_] * streams.waits.next());
    if (left < 0) return;
    const std::uint32_t high = stream.bits();
    const auto [place, draw] = pick(high, stream.bits(), list_size_);
    const Site site = list_[place];
    // The neighbours are then at hand by the time that the branches below are settled.
    if (graph_->is_stored()) __builtin_prefetch(&graph_->targets()[graph_->offsets()[site]]);
    if (states_[site] == infected) {
      if (!stream.happens(rules_.gamma)) {
        spread(site, stream);
        continue;
      }
      set(site, recovered);
    } else if (rivals_[site] > 0) {
      if (!copies_neighbour(site, draw, stream)) continue;
      change(site, opposite(states_[site]));
    }
    delist_if_idle(place);
  }
}

inline void Dynamics::delist_if_idle(std::uint32_t place) {
  // An idle site gives its place to the last one, and any other to itself.
  const Site site = list_[place];
  const auto idle = static_cast<std::uint32_t>(rivals_[site] == 0);
  list_size_ -= idle;
  list_[place] = list_[place + idle * (list_size_ - place)];
  listed_[site] = static_cast<std::uint8_t>(1 - idle);
}

void Dynamics::spread(Site site, Stream& stream) {
  for_neighbours(*graph_, site, [&](Site other) {
    if (stream.happens(rules_.transmission[states_[other]])) change(other, infected);
  });
}

inline bool Dynamics::copies_neighbour(Site site, std::uint32_t draw, Stream& stream) {
  const std::uint8_t own = states_[site];
  const std::uint32_t degree = graph_->degree(site);
  if (!rules_.neighbourhood_game) {
    // All rivals earn the same, so one trial at rivals / degree times Fermi's rule decides.
    return std::uint64_t{draw} * degree < rivals_[site] * pair_adoption(own).threshold();
  }
  const Site other = graph_->neighbour(site, scale_to(draw, degree));
  return are_rivals(own, states_[other]) &&
         stream.happens(neighbourhood_adoption(own, around(site), states_[other], around(other)));
}

Census Dynamics::around(Site site) const {
  Census census{};
  for_neighbours(*graph_, site, [&](Site other) { ++census[states_[other]]; });
  return census;
}

void Dynamics::change(Site site, std::uint8_t state) {
  const std::uint8_t before = states_[site];
  set(site, state);
  const auto enlist = [this](Site candidate, std::uint32_t wanted) {
    const std::uint32_t joins = wanted & ~std::uint32_t{listed_[candidate]};
    list_[list_size_] = candidate;
    list_size_ += joins;
    listed_[candidate] |= static_cast<std::uint8_t>(joins);
  };
  std::uint32_t rivals = 0;
  for_neighbours(*graph_, site, [&](Site other) {
    const auto is_rival = static_cast<std::uint32_t>(are_rivals(state, states_[other]));
    rivals += is_rival;
    rivals_[other] += is_rival - static_cast<std::uint32_t>(are_rivals(before, states_[other]));
    enlist(other, is_rival);
  });
  rivals_[site] = rivals;
  enlist(site, 1);
}

void Dynamics::step_well_mixed(Stream& stream) {
  const Site sites = graph_->sites();
  for (Site attempt = 0; attempt < sites; ++attempt) {
    attempt_well_mixed(stream.below(sites), stream);
  }
}

void Dynamics::attempt_well_mixed(Site site, Stream& stream) {
  const std::uint8_t own = states_[site];
  if (own == infected) {
    if (stream.happens(rules_.gamma)) {
      set(site, recovered);
      return;
    }
    for (std::uint32_t n = 0; n < rules_.partners; ++n) {
      const Site other = partner_of(site, stream);
      if (stream.happens(rules_.transmission[states_[other]])) set(other, infected);
    }
    return;
  }
  if (!is_susceptible(own)) return;
  const Site other = partner_of(site, stream);
  if (!are_rivals(own, states_[other])) return;
  Chance adoption;
  if (rules_.neighbourhood_game) {
    // As on a network, the two players are among each other's partners.
    Census own_around = meet(site, rules_.partners - 1, stream);
    Census other_around = meet(other, rules_.partners - 1, stream);
    ++own_around[states_[other]];
    ++other_around[own];
    adoption = neighbourhood_adoption(own, own_around, states_[other], other_around);
  } else {
    adoption = pair_adoption(own);
  }
  if (stream.happens(adoption)) set(site, states_[other]);
}

Site Dynamics::partner_of(Site site, Stream& stream) const {
  const std::uint32_t others = graph_->degree(site);
  return others > 0 ? graph_->neighbour(site, stream.below(others)) : site;
}

Census Dynamics::meet(Site site, std::uint32_t partners, Stream& stream) const {
  Census census{};
  for (std::uint32_t n = 0; n < partners; ++n) ++census[states_[partner_of(site, stream)]];
  return census;
}

}  // namespace episweep::quarantine
