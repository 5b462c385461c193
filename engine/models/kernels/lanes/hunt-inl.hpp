// The exterminators of Sousa, Kaneko and Gomes, in every lane at once.

#if defined(EPISWEEP_HUNT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_HUNT_INL
#undef EPISWEEP_HUNT_INL
#else
#define EPISWEEP_HUNT_INL
#endif

#include <bit>
#include <optional>

#include "engine/models/kernels/lanes/row-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

inline constexpr std::size_t zombie_stage = 1;

/// In each of `lanes`, kills the first zombie in `order`. Returns the lanes that found none.
template <class Word, class Order>
HWY_INLINE Word kill_first(Stack<Word>& stack, Site site, Word lanes, Order& order) {
  const Graph& graph = stack.graph();
  while (any(lanes) && !order.done()) {
    const Site other = graph.neighbour(site, order.next());
    Word& zombies = stack.in_stage[zombie_stage][other];
    const Word killed = zombies & lanes;
    zombies = zombies ^ killed;
    stack.mixing[other] = without(stack.mixing[other], killed);
    stack.dead[other] = stack.dead[other] | killed;
    lanes = lanes ^ killed;
  }
  return lanes;
}

/// The lanes in which the site has an exterminator who has not just turned, and who may have a
/// zombie for a neighbour.
template <class Word>
HWY_INLINE Word hunters_at(Stack<Word>& stack, Row<Word>& row, Site site) {
  const Graph& graph = stack.graph();
  const Word* const zombies = stack.in_stage[zombie_stage].data();
  const Word turned = stack.exterminators[site] & zombies[site];
  if (any(turned)) {
    stack.exterminators[site] = stack.exterminators[site] ^ turned;
    row.turned_exterminators.recent.push_back(turned);
  }

  const Word lanes = stack.exterminators[site] & row.live;
  if (graph.is_complete()) return lanes;
  Word threatened{};
  for (std::uint32_t n = 0, degree = graph.degree(site); n < degree; ++n) {
    threatened = threatened | zombies[graph.neighbour(site, n)];
  }
  return lanes & threatened;
}

/// Ends an attempt: an exterminator kills one uniformly random neighbouring zombie. The choice
/// reads the address (hunt, step, the attempt's number).
template <class Word>
HWY_NOINLINE void hunt(Stack<Word>& stack, const Attempt& attempt, const StepContext& at) {
  const Address address{Purpose::hunt, at.step, attempt.number};
  std::optional<Block> block;
  for (unsigned armed = stack.armed[attempt.site]; armed != 0; armed &= armed - 1) {
    const int r = std::countr_zero(armed);
    Row<Word>& row = stack.rows[r];
    const auto site = static_cast<Site>(attempt.site * stack.depth() + r);
    const Word lanes = hunters_at(stack, row, site);
    if (!any(lanes)) continue;

    Word in_vain;
    if (const std::uint32_t degree = stack.graph().degree(site); degree <= ShortOrder::max_degree) {
      if (!block) block = draw_block(at.key, address);
      ShortOrder order(degree, std::uint64_t{(*block)[0]} << 32 | (*block)[1]);
      in_vain = kill_first(stack, site, lanes, order);
    } else {
      at.long_order->start(degree, at.key, address);
      in_vain = kill_first(stack, site, lanes, *at.long_order);
    }
    row.killed.recent.push_back(lanes ^ in_vain);

    // Only on a complete graph can the search fail, and then there is no zombie anywhere.
    row.live = without(row.live, in_vain);
  }
}

/// Whether `hunt` may have anything to do at this site of a stack whose sites are watched. It
/// seldom has, so this asks for all rows at once, with few branches. An exterminator who has just
/// turned still has the zombie who bit for a neighbour, as the update is sequential.
template <std::size_t depth, class Word>
HWY_INLINE bool sees_a_zombie(const Stack<Word>& stack, Site place) {
  const Word* const zombies = stack.in_stage[zombie_stage].data();
  const Word* const exterminators = stack.exterminators.data() + place * depth;
  Word seen{};
  for (const Watchlist::Group& group : stack.watched.from(place)) {
    for (const Site site : group) seen = seen | (zombies[site] & exterminators[site % depth]);
  }
  return any(seen);
}

/// Where no one moves, an exterminator can only ever meet a zombie at a neighbour who is not dead,
/// in a lane where the disease is not over. Watches those, and disarms the sites that have none.
template <class Word>
void disarm_the_idle(Stack<Word>& stack) {
  const Graph& graph = stack.graph();
  const Word* const zombies = stack.in_stage[zombie_stage].data();
  const bool watching = graph.is_stored();
  stack.watched.clear();
  for (std::size_t place = 0; place < stack.armed.size(); ++place) {
    for (unsigned armed = stack.armed[place]; armed != 0; armed &= armed - 1) {
      const int r = std::countr_zero(armed);
      const auto site = static_cast<Site>(place * stack.depth() + r);
      const Word hunting = stack.exterminators[site] & stack.rows[r].live;
      bool idle = true;
      for (std::uint32_t n = 0; n < graph.degree(site) && (idle || watching); ++n) {
        const Site other = graph.neighbour(site, n);
        const bool matters = any(hunting & (stack.mixing[other] | zombies[other]));
        if (watching) stack.watched.add_if(matters, other);
        idle = idle && !matters;
      }
      if (idle) stack.armed[place] ^= static_cast<std::uint8_t>(1U << r);
    }
    if (watching) stack.watched.end_list();
  }
}

/// After a round of motion, arms the sites that hold an exterminator in one of `lanes`.
template <class Word>
void rearm(Stack<Word>& stack, const Word lanes) {
  const Word* exterminators = stack.exterminators.data();
  for (std::uint8_t& armed : stack.armed) armed = any(*exterminators++ & lanes);
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
