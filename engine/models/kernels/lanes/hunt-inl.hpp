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

template <class Word>
HWY_INLINE Word& living_at(Row<Word>& row, Site site) {
  return row.stage[2 * std::size_t{site}];
}

template <class Word>
HWY_INLINE Word& zombies_at(Row<Word>& row, Site site) {
  return row.stage[2 * std::size_t{site} + 1];
}

/// In each of `lanes`, kills the first zombie in `order`. Returns the lanes that found none.
template <class Word, class Order>
HWY_INLINE Word kill_first(Row<Word>& row, Site site, Word lanes, Order& order) {
  while (any(lanes) && !order.done()) {
    Word& zombies = zombies_at(row, row.graph->neighbour(site, order.next()));
    const Word killed = zombies & lanes;
    zombies = zombies ^ killed;
    lanes = lanes ^ killed;
  }
  return lanes;
}

/// Ends attempt number `attempt`, at `site`: an exterminator who has not just turned kills one
/// uniformly random neighbouring zombie. The choice reads the address (hunt, step, attempt).
template <class Word>
HWY_NOINLINE void hunt(Row<Word>& row, Site site, std::uint32_t attempt, const StepContext& at) {
  const Graph& graph = *row.graph;
  const std::uint32_t degree = graph.degree(site);
  row.exterminators[site] = row.exterminators[site] & living_at(row, site);

  Word lanes = row.exterminators[site] & row.live;
  if (!graph.is_complete()) {
    Word threatened{};
    for (std::uint32_t n = 0; n < degree; ++n) {
      threatened = threatened | zombies_at(row, graph.neighbour(site, n));
    }
    lanes = lanes & threatened;
  }
  if (!any(lanes)) return;

  const Address address{Purpose::hunt, at.step, attempt};
  if (degree <= ShortOrder::max_degree) {
    const Block block = draw_block(at.key, address);
    ShortOrder order(degree, std::uint64_t{block[0]} << 32 | block[1]);
    lanes = kill_first(row, site, lanes, order);
  } else {
    at.long_order->start(degree, at.key, address);
    lanes = kill_first(row, site, lanes, *at.long_order);
  }
  // Only on a complete graph can the search fail, and then there is no zombie anywhere.
  row.live = without(row.live, lanes);
}

/// Disarms the sites whose exterminators can never again meet a zombie: the disease is over in
/// their lanes, or, where no one moves, all their neighbours are dead.
template <class Word>
void review_exterminators(Row<Word>& row, bool moving) {
  const Graph& graph = *row.graph;
  for (Site site = 0; site < graph.sites(); ++site) {
    if (moving) {
      row.armed[site] = any(row.exterminators[site] & row.live);
    } else if (row.armed[site] != 0) {
      Word alone = row.exterminators[site] & row.live;
      const Word hunting = alone;
      for (std::uint32_t n = 0; n < graph.degree(site) && any(alone); ++n) {
        const Site other = graph.neighbour(site, n);
        alone = without(alone, living_at(row, other) | zombies_at(row, other));
      }
      row.armed[site] = any(hunting ^ alone);
    }
  }
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
