// A round of motion, in every lane at once. Lanes may differ in their vacancies.

#if defined(EPISWEEP_LANE_MOTION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_LANE_MOTION_INL
#undef EPISWEEP_LANE_MOTION_INL
#else
#define EPISWEEP_LANE_MOTION_INL
#endif

#include <span>
#include <vector>

#include "engine/models/kernels/lanes/draws.hpp"
#include "engine/models/kernels/lanes/row-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// A round of motion in a stack of one row.
template <class Word>
struct MotionRound {
  Word lanes;  ///< the only ones in which agents move
  Word* occupied;
  const Word* was_vacant;

  /// What an agent takes along: its stage, and being immune or an exterminator.
  Word* first_mark;
  std::span<Word* const> more_marks;

  /// The agent at `site` claims the first neighbour in `order` that was vacant when the round
  /// began, and gets it if no earlier mover did. An agent that has just arrived is where a vacancy
  /// was, and stays.
  template <class Order, class Neighbours>
  HWY_INLINE void move(Site site, Order& order, const Neighbours& neighbour,
                       std::size_t more) const {
    const Word own = first_mark[site];
    Word seeking = without(occupied[site] & lanes, was_vacant[site]);
    Word gone{};
    while (!order.done() && any(seeking)) {
      const Site to = neighbour(order.next());
      const Word claim = seeking & was_vacant[to];
      const Word arrival = without(claim, occupied[to]);
      occupied[to] = occupied[to] | claim;
      first_mark[to] = first_mark[to] | (own & arrival);
      for (Word* marks : more_marks.first(more)) marks[to] = marks[to] | (marks[site] & arrival);
      seeking = seeking ^ claim;
      gone = gone | arrival;
    }
    occupied[site] = without(occupied[site], gone);
    first_mark[site] = without(own, gone);
    for (Word* marks : more_marks.first(more)) marks[site] = without(marks[site], gone);
  }
};

/// The general case. A site of high degree orders its neighbours from (direction, step, site).
template <class Word>
HWY_NOINLINE void move_anywhere(const MotionRound<Word>& round, const Graph& graph,
                                const Mover& mover, const StepContext& at) {
  const std::uint32_t degree = graph.degree(mover.site);
  const auto neighbour = [&](std::uint32_t n) { return graph.neighbour(mover.site, n); };
  if (degree <= ShortOrder::max_degree) {
    ShortOrder order(degree, mover.order);
    round.move(mover.site, order, neighbour, round.more_marks.size());
  } else {
    at.long_order->start(degree, at.key, {Purpose::direction, at.step, mover.site});
    round.move(mover.site, *at.long_order, neighbour, round.more_marks.size());
  }
}

/// `more` is the number of further marks, or `std::dynamic_extent` for any number. With 0, a
/// site that is armed still takes its exterminators along.
template <std::size_t more, class Word>
HWY_NOINLINE void move_agents(const MotionRound<Word> round, const Stack<Word>& stack,
                              std::span<const Mover> movers, const StepContext& at) {
  const Graph& graph = stack.graph();
  const std::uint8_t* const armed = stack.armed.empty() ? nullptr : stack.armed.data();
  const std::uint32_t* const offsets = graph.is_stored() ? graph.offsets().data() : nullptr;
  const Site* const targets = graph.targets().data();
  const MotionRound<Word> elsewhere = round;  // so that `round` can stay in registers
  for (const Mover& mover : movers) {
    const std::size_t site = mover.site;
    if (!offsets || offsets[site + 1] - offsets[site] > ShortOrder::max_degree) {
      move_anywhere(elsewhere, graph, mover, at);
      continue;
    }
    ShortOrder order(offsets[site + 1] - offsets[site], mover.order);
    const auto neighbour = [first = targets + offsets[site]](std::uint32_t n) { return first[n]; };
    if (more == 0 && armed && armed[site] != 0) {
      round.move(mover.site, order, neighbour, 1);
    } else {
      round.move(mover.site, order, neighbour,
                 more == std::dynamic_extent ? round.more_marks.size() : more);
    }
  }
}

/// Plays a round of motion in these lanes. `was_vacant` is working space.
template <class Word>
void move_all(Stack<Word>& stack, std::span<const Mover> movers, const StepContext& at,
              const Word lanes, Words<Word>& was_vacant) {
  // The immune take no part in the disease, but they move and take up room.
  for (std::size_t site = 0; site < stack.immune.size(); ++site) {
    stack.mixing[site] = stack.mixing[site] | stack.immune[site];
  }
  was_vacant.resize(stack.mixing.size());
  const Word* mixing = stack.mixing.data();
  const Word* dead = stack.dead.empty() ? mixing : stack.dead.data();
  for (Word& word : was_vacant) word = without(lanes, *mixing++ | *dead++);

  const std::vector<Word*> marks = stack.marks();
  const MotionRound<Word> round{lanes, stack.mixing.data(), was_vacant.data(), marks.front(),
                                std::span(marks).subspan(1)};
  if (marks.size() == (stack.armed.empty() ? 1 : 2)) {
    move_agents<0>(round, stack, movers, at);
  } else if (marks.size() == 2) {
    move_agents<1>(round, stack, movers, at);
  } else {
    move_agents<std::dynamic_extent>(round, stack, movers, at);
  }

  for (std::size_t site = 0; site < stack.immune.size(); ++site) {
    stack.mixing[site] = without(stack.mixing[site], stack.immune[site]);
  }
}

/// Gives each site the agent that was at its `origin`. `before` is working space.
template <class Word>
void relocate(Stack<Word>& stack, std::span<const Site> origins, Words<Word>& before) {
  std::vector<Word*> all = stack.marks();
  all.push_back(stack.mixing.data());
  for (Word* words : all) {
    before.assign(words, words + origins.size());
    for (const Site origin : origins) *words++ = before[origin];
  }
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
