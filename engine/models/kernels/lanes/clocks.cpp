#include "engine/models/kernels/lanes/clocks.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "engine/models/kernels/hop.hpp"

namespace episweep {
namespace {

/// The links of a site together tick at least this many times as often as the site. So the points
/// up to a reproduction number of about this share their clocks.
constexpr double least_link_ticks = 4;

/// The least power of two that is no less than `rate`, or 0 for 0.
double rounded_up(double rate) {
  int exponent = 0;
  const double mantissa = std::frexp(rate, &exponent);
  return mantissa == 0 || mantissa == 0.5 ? rate : std::ldexp(1.0, exponent);
}

/// All links tick alike by the per-edge rule, so a site with more of them is chosen more often.
bool ticks_by_link(const Epidemic& point) {
  return point.contact == Contact::per_edge && !point.network.lattice &&
         point.network.kind != NetworkKind::complete;
}

}  // namespace

Chance ClockRates::chance(bool contact, double rate) const {
  const double share = rate > 0 ? std::min(rate / (contact ? link : site), 1.0) : 0;
  return Chance(((contact ? 1 : 0) + share) / 2);
}

ClockRates clock_rates(const Epidemic& point) {
  const double links = point.contact == Contact::per_edge ? contacts_per_site(point) : 1;
  const double site = rounded_up(point.table.fastest_spontaneous());
  const double all_links = rounded_up(point.table.fastest_contact() * links);
  return {.site = site, .link = std::max(all_links, least_link_ticks * site) / links};
}

Clocks::Clocks(std::span<const Epidemic> lanes, const ChanceLadder& ladder)
    : ladder_(&ladder),
      rates_(clock_rates(lanes.front())),
      hop_rate_(lanes.front().moves() ? lanes.front().hop_rate : 0),
      step_length_(lanes.front().step_length),
      per_edge_(lanes.front().contact == Contact::per_edge),
      redrawn_(lanes.front().network.is_redrawn()),
      by_link_(ticks_by_link(lanes.front())),
      ticks_(ticks_per_round) {
  bands_[of_hop].matters = Chance(1);
  for (const Epidemic& point : lanes) {
    Chance& site = bands_[of_site].matters;
    Chance& link = bands_[of_link].matters;
    site = std::max(site, rates_.chance(false, point.table.fastest_spontaneous()));
    link = std::max(link, rates_.chance(true, point.table.fastest_contact()));
  }
}

void Clocks::start(const Graph& graph, const InitialState& start, ReplicaKey key) {
  const bool new_graph = redrawn_ || graph_ == nullptr;
  graph_ = &graph;
  key_ = key;
  if (by_link_ && new_graph) list_links();

  total_rate_ = 0;
  const auto lay = [&](Kind kind, std::uint32_t clocks, double rate) {
    bands_[kind].begin = total_rate_;
    bands_[kind].per_rate = rate > 0 ? 0x1p31 / rate : 0;
    bands_[kind].last = clocks - 1;
    total_rate_ += clocks * rate;
  };
  lay(of_hop, graph.sites(), hop_rate_);
  lay(of_site, graph.sites(), rates_.site);
  if (by_link_) {
    lay(of_link, graph.offsets().back(), rates_.link);
  } else {
    lay(of_link, graph.sites(), rates_.link * (per_edge_ ? graph.max_degree() : 1));
  }
  ticks_per_step_ = total_rate_ * step_length_;

  if (hop_rate_ == 0) return;
  directions_.emplace(key, Purpose::direction);
  origins_.resize(graph.sites());
  occupied_.assign(graph.sites(), 0);
  start.for_each_agent([&](Site site) { occupied_[site] = 1; });
}

void Clocks::list_links() {
  links_.clear();
  for (Site site = 0; site < graph_->sites(); ++site) {
    for (std::uint32_t n = 0; n < graph_->degree(site); ++n) {
      links_.push_back({graph_->neighbour(site, n), site});
    }
  }
  links_.push_back({});  // the tick of a site reads the first, even if there is none
}

// The wait that overshoots a step's end is dropped, which is exact since a clock has no memory.
void Clocks::begin_step(std::uint32_t step) {
  step_ = step;
  elapsed_ = 0;
  draws_.emplace(key_, step);
  std::iota(origins_.begin(), origins_.end(), Site{0});
}

std::span<const Clocks::Tick> Clocks::draw_ticks() {
  const std::array<Band, 3> bands = bands_;
  const double total_rate = total_rate_;
  const double end = ticks_per_step_;
  double elapsed = elapsed_;
  Tick* kept = ticks_.data();
  for (std::size_t drawn = 0; drawn < ticks_per_round && elapsed < end;) {
    const EventDraws::Batch& batch = draws_->next_batch();
    drawn += EventDraws::batch_size;
    for (std::size_t i = 0; i < EventDraws::batch_size; ++i) {
      const EventDraws::Draw draw = batch[i];
      elapsed += draw.wait;
      if (elapsed >= end) break;
      const double rate = draw.fraction() * total_rate;
      const auto is_link = static_cast<std::uint32_t>(rate >= bands[of_link].begin);
      const auto kind = Kind{static_cast<std::uint32_t>(rate >= bands[of_site].begin) + is_link};
      const Band& band = bands[kind];
      // In fixed point: the whole part is the clock, and the rest is left to choose a neighbour.
      const auto place = static_cast<std::int64_t>((rate - band.begin) * band.per_rate);
      *kept = {std::min(static_cast<std::uint32_t>(place >> 31), band.last),
               static_cast<std::uint32_t>(place << 1), is_link << 31 | draw.trial >> 1, kind,
               elapsed};
      kept += static_cast<std::size_t>(band.matters.happens(kept->draw));
    }
  }
  elapsed_ = elapsed;
  return {ticks_.data(), kept};
}

std::span<const Attempt> Clocks::next_round(std::span<Attempt> room, std::span<Site> partners) {
  const std::span<const Tick> ticks = draw_ticks();
  const std::span<Attempt> attempts = room.first(ticks.size());
  for (std::uint32_t n = 0; n < ticks.size(); ++n) {
    attempts[n] = {ticks[n].clock, ticks[n].neighbour, ladder_->rank(ticks[n].draw), n};
  }
  if (by_link_) {
    // At the tick of a site no contact succeeds, so any partner will do.
    for (std::size_t n = 0; n < ticks.size(); ++n) {
      const std::uint32_t if_link = 0U - static_cast<std::uint32_t>(ticks[n].kind == of_link);
      const std::uint32_t link = ticks[n].clock & if_link;
      attempts[n].site = (links_[link].b & if_link) | (ticks[n].clock & ~if_link);
      partners[n] = links_[link].a;
    }
  } else {
    find_partners(*graph_, attempts, partners.data());
  }
  return hop_rate_ > 0 ? attempts.first(make_hops(attempts, partners)) : attempts;
}

/// Takes the hops out of the attempts, and returns how many are left.
std::size_t Clocks::make_hops(std::span<Attempt> attempts, std::span<Site> partners) {
  std::size_t kept = 0;
  for (std::size_t n = 0; n < attempts.size(); ++n) {
    const Site site = attempts[n].site;
    if (occupied_[site] == 0) continue;
    if (ticks_[n].kind != of_hop) {
      attempts[kept] = attempts[n];
      attempts[kept].site = origins_[site];
      partners[kept++] = origins_[partners[n]];
    } else if (const auto to = random_vacancy(*graph_, site, occupied_, *directions_)) {
      std::swap(occupied_[site], occupied_[*to]);
      std::swap(origins_[site], origins_[*to]);
    }
  }
  return kept;
}

double Clocks::time_of(const Attempt& attempt) const {
  return (step_ - 1) * step_length_ + ticks_[attempt.number].elapsed / total_rate_;
}

double Clocks::bytes(const Epidemic& point) {
  const double links = ticks_by_link(point) ? 2 * expected_edges(point.network) : 0;
  return sizeof(Edge) * links + (point.moves() ? (1.0 + sizeof(Site)) * point.network.sites : 0);
}

}  // namespace episweep
