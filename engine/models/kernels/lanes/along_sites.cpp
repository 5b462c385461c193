#include "engine/models/kernels/lanes/along_sites.hpp"

#include <algorithm>

#include "engine/models/kernels/lanes/draws.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/models/kernels/lanes/along_sites.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// The loops are plain, and the compiler turns them into each target's vectors.
HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

constexpr Site sites_at_once = 768;
using Bytes = std::array<std::uint8_t, sites_at_once>;

/// Some consecutive sites, and their draws.
struct Stretch {
  Site first;
  std::size_t size;
  const std::uint32_t* choices;
  const std::uint32_t* trials;
};

HWY_NOINLINE void copy_where(const std::uint8_t* keys, std::uint8_t key, std::size_t size,
                             const std::uint8_t* from, std::uint8_t* HWY_RESTRICT to) {
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint8_t mask = keys[i] == key ? 255 : 0;
    to[i] = static_cast<std::uint8_t>((from[i] & mask) | (to[i] & ~mask));
  }
}

/// Finds the lanes in which the neighbour that each site chooses is infectious.
void look_around(const AlongSites& rules, const Graph& graph, const std::uint8_t* infectious,
                 const Stretch stretch, std::uint8_t* HWY_RESTRICT seen) {
  const auto [first, size, choices, trials] = stretch;
  const auto look = [&, from = first, bits = choices](Site site) {
    const std::uint32_t n = scale_to(bits[site - from], graph.degree(site));
    seen[site - from] = infectious[graph.neighbour(site, n)];
  };
  if (!rules.lattice || first < rules.reach || first + size + rules.reach > graph.sites()) {
    for (Site site = first; site < first + size; ++site) look(site);
    return;
  }

  // Away from the edge, the neighbours in one direction are consecutive too.
  const std::uint32_t degree = rules.lattice->degree;
  Bytes direction;
  for (std::size_t i = 0; i < size; ++i) {
    direction[i] = static_cast<std::uint8_t>(scale_to(choices[i], degree));
  }
  for (std::uint32_t d = 0; d < degree; ++d) {
    const std::uint8_t* const there = infectious + Site{first + rules.lattice->stride(d)};
    copy_where(direction.data(), static_cast<std::uint8_t>(d), size, there, seen);
  }
  auto site = std::lower_bound(rules.edge.begin(), rules.edge.end(), first);
  for (; site != rules.edge.end() && *site < first + size; ++site) look(*site);
}

void make_trials(const std::vector<AlongSites::Trial>& trials, const Stretch stretch,
                 std::uint8_t* HWY_RESTRICT successes) {
  std::fill_n(successes, stretch.size, 0);
  for (const auto [highest_draw, lanes] : trials) {
    for (std::size_t i = 0; i < stretch.size; ++i) {
      successes[i] |= stretch.trials[i] <= highest_draw ? lanes : std::uint8_t{0};
    }
  }
}

/// The same as `follow_cycle`.
void change_health(const AlongSites& rules, const AlongSites::Words& words, const Stretch stretch,
                   const Bytes& seen, std::uint8_t* new_cases) {
  const std::size_t size = stretch.size;
  Bytes entering;
  make_trials(rules.trials[0], stretch, entering.data());
  const std::uint8_t* const mixing = words.mixing + stretch.first;
  for (std::size_t i = 0; i < size; ++i) entering[i] = entering[i] & seen[i] & mixing[i];
  for (std::size_t s = 1; s < rules.trials.size(); ++s) {
    const std::uint8_t* const in_stage = words.in_stage[s] + stretch.first;
    for (std::size_t i = 0; i < size; ++i) entering[i] &= static_cast<std::uint8_t>(~in_stage[i]);
  }
  if (new_cases) std::copy_n(entering.begin(), size, new_cases);

  for (std::size_t s = 1; s < rules.trials.size(); ++s) {
    Bytes success;
    make_trials(rules.trials[s], stretch, success.data());
    std::uint8_t* const in_stage = words.in_stage[s] + stretch.first;
    for (std::size_t i = 0; i < size; ++i) {
      const std::uint8_t leaving = in_stage[i] & success[i];
      in_stage[i] = (in_stage[i] ^ leaving) | entering[i];
      entering[i] = leaving;
    }
  }
}

void visit_along(const AlongSites& rules, const AlongSites::Words& words, const Graph& graph,
                 ReplicaKey key, std::uint32_t step, Site first, Site end) {
  alignas(64) std::array<std::uint32_t, std::size_t{4} * sites_at_once> draws;
  Bytes seen{};
  for (Site site = first; site < end; site += sites_at_once) {
    const std::size_t size = std::min(end - site, sites_at_once);
    draw_blocks(key, {Purpose::update, step, site}, whole_groups(size), draws.data());
    const Stretch stretch{site, size, draws.data(), draws.data() + 2 * whole_groups(size)};
    look_around(rules, graph, words.was_infectious, stretch, seen.data());
    change_health(rules, words, stretch, seen,
                  words.new_cases ? words.new_cases + (site - first) : nullptr);
  }
}

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {

HWY_EXPORT(visit_along);

bool AlongSites::suits(const LaneLayout& layout, std::size_t rows) {
  return layout.rules.update == Update::synchronous && layout.rules.contact == Contact::fraction &&
         layout.first_kept == 1 && word_bytes(layout.lanes.size()) == 1 && rows == 1;
}

AlongSites::AlongSites(const LaneLayout& layout)
    : trials(layout.stages), lattice(layout.rules.network.lattice) {
  for (std::size_t lane = 0; lane < layout.lanes.size(); ++lane) {
    const std::vector<DrawInterval> intervals = draw_intervals(layout.lanes[lane]);
    for (std::size_t s = 0; s < layout.stages; ++s) {
      if (intervals[s].empty()) continue;
      const auto highest = static_cast<std::uint32_t>(intervals[s].end.threshold() - 1);
      auto trial = std::find_if(trials[s].begin(), trials[s].end(),
                                [&](const Trial& one) { return one.highest_draw == highest; });
      if (trial == trials[s].end()) trial = trials[s].insert(trial, {highest, 0});
      trial->lanes |= static_cast<std::uint8_t>(1U << lane);
    }
  }
  if (!lattice) return;
  reach = lattice->is_cubic() ? lattice->plane() : 1 + (lattice->degree > 2 ? lattice->width : 0);
  for (Site site = 0; site < layout.sites; ++site) {
    if (lattice->on_edge(site)) edge.push_back(site);
  }
}

void AlongSites::visit(const Words& words, const Graph& graph, ReplicaKey key, std::uint32_t step,
                       Site first, Site end) const {
  HWY_DYNAMIC_DISPATCH(visit_along)(*this, words, graph, key, step, first, end);
}

}  // namespace episweep
#endif
