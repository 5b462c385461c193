// The exterminators of Sousa, Kaneko and Gomes, in every lane at once.

#if defined(EPISWEEP_HUNT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_HUNT_INL
#undef EPISWEEP_HUNT_INL
#else
#define EPISWEEP_HUNT_INL
#endif

#include "engine/models/kernels/lanes/row-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

inline constexpr std::size_t zombie_stage = 1;

/// In each of `lanes`, kills the first zombie in `order`. Returns the lanes that found none.
template <class Word, class Order>
HWY_INLINE Word kill_first(Row<Word>& row, Site site, Word lanes, Order& order) {
  while (any(lanes) && !order.done()) {
    const Site other = row.graph->neighbour(site, order.next());
    Word& zombies = row.in_stage[zombie_stage][other];
    const Word killed = zombies & lanes;
    zombies = zombies ^ killed;
    row.mixing[other] = row.mixing[other] ^ killed;
    row.dead[other] = row.dead[other] | killed;
    lanes = lanes ^ killed;
  }
  return lanes;
}

/// Ends an attempt: an exterminator who has not just turned kills one uniformly random neighbouring
/// zombie. The choice reads the address (hunt, step, the attempt's number).
template <class Word>
HWY_NOINLINE void hunt(Row<Word>& row, const Attempt& attempt, const StepContext& at) {
  const Graph& graph = *row.graph;
  const Site site = attempt.site;
  const std::uint32_t degree = graph.degree(site);
  const Word* const zombies = row.in_stage[zombie_stage].data();

  const Word turned = row.exterminators[site] & zombies[site];
  if (any(turned)) {
    row.exterminators[site] = row.exterminators[site] ^ turned;
    row.turned_exterminators.recent.push_back(turned);
  }

  Word lanes = row.exterminators[site] & row.live;
  if (!graph.is_complete()) {
    Word threatened{};
    for (std::uint32_t n = 0; n < degree; ++n) {
      threatened = threatened | zombies[graph.neighbour(site, n)];
    }
    lanes = lanes & threatened;
  }
  if (!any(lanes)) return;

  const Address address{Purpose::hunt, at.step, attempt.number};
  Word in_vain;
  if (degree <= ShortOrder::max_degree) {
    const Block block = draw_block(at.key, address);
    ShortOrder order(degree, std::uint64_t{block[0]} << 32 | block[1]);
    in_vain = kill_first(row, site, lanes, order);
  } else {
    at.long_order->start(degree, at.key, address);
    in_vain = kill_first(row, site, lanes, *at.long_order);
  }
  row.killed.recent.push_back(lanes ^ in_vain);
  // Only on a complete graph can the search fail, and then there is no zombie anywhere.
  row.live = without(row.live, in_vain);
}

/// Where no one moves, disarms the sites whose exterminators can never again meet a zombie: the
/// disease is over in their lanes, or they have no neighbour left.
template <class Word>
void disarm_the_idle(Row<Word>& row) {
  const Graph& graph = *row.graph;
  for (Site site = 0; site < graph.sites(); ++site) {
    if (row.armed[site] == 0) continue;
    const Word hunting = row.exterminators[site] & row.live;
    Word alone = hunting;
    for (std::uint32_t n = 0; n < graph.degree(site) && any(alone); ++n) {
      alone = without(alone, row.mixing[graph.neighbour(site, n)]);
    }
    row.armed[site] = any(hunting ^ alone);
  }
}

/// After a round of motion, arms the sites that hold an exterminator in one of `lanes`.
template <class Word>
void rearm(Row<Word>& row, const Word lanes) {
  const Word* exterminators = row.exterminators.data();
  for (std::uint8_t& armed : row.armed) armed = any(*exterminators++ & lanes);
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
