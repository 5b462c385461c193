// A round of motion, in every lane at once. The dead stay put, so lanes differ in their vacancies.

#if defined(EPISWEEP_LANE_MOTION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_LANE_MOTION_INL
#undef EPISWEEP_LANE_MOTION_INL
#else
#define EPISWEEP_LANE_MOTION_INL
#endif

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "engine/models/kernels/lanes/draws.hpp"
#include "engine/models/kernels/lanes/row-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// The marks that an agent takes along: its stage, and being an exterminator or immune. A `count`
/// of `std::dynamic_extent` stands for any number of them.
template <class Word, std::size_t count>
using Marks = std::span<Word* const, count>;

inline constexpr std::size_t max_marks = max_stages + 2;

/// The agent at `site` claims the first neighbour in `order` that was vacant when the round began,
/// and gets it if no earlier mover did. An agent that has just arrived is where a vacancy was, and
/// stays.
template <class Word, std::size_t count, class Order, class Neighbours>
HWY_INLINE void move_agent(Site site, Order& order, const Neighbours& neighbour, Word* occupied,
                           const Word* was_vacant, Marks<Word, count> marks) {
  std::array<Word, std::min(count, max_marks)> own;
  for (std::size_t m = 0; m < marks.size(); ++m) own[m] = marks[m][site];
  Word seeking = without(occupied[site], was_vacant[site]);
  Word gone{};
  while (!order.done() && any(seeking)) {
    const Site to = neighbour(order.next());
    const Word claim = seeking & was_vacant[to];
    const Word arrival = without(claim, occupied[to]);
    occupied[to] = occupied[to] | claim;
    for (std::size_t m = 0; m < marks.size(); ++m) marks[m][to] = marks[m][to] | (own[m] & arrival);
    seeking = seeking ^ claim;
    gone = gone | arrival;
  }
  occupied[site] = without(occupied[site], gone);
  for (std::size_t m = 0; m < marks.size(); ++m) marks[m][site] = without(own[m], gone);
}

/// The general case. A site of high degree orders its neighbours from (direction, step, site).
template <class Word, std::size_t count>
HWY_NOINLINE void move_anywhere(Row<Word>& row, const Mover& mover, const StepContext& at,
                                const Word* was_vacant, Marks<Word, count> marks) {
  const std::uint32_t degree = row.graph->degree(mover.site);
  const auto neighbour = [&](std::uint32_t n) { return row.graph->neighbour(mover.site, n); };
  if (degree <= ShortOrder::max_degree) {
    ShortOrder order(degree, mover.order);
    move_agent(mover.site, order, neighbour, row.mixing.data(), was_vacant, marks);
  } else {
    at.long_order->start(degree, at.key, {Purpose::direction, at.step, mover.site});
    move_agent(mover.site, *at.long_order, neighbour, row.mixing.data(), was_vacant, marks);
  }
}

template <class Word>
void find_vacancies(const Row<Word>& row, const Word lanes, std::vector<Word>& vacant) {
  vacant.resize(row.mixing.size());
  const Word* mixing = row.mixing.data();
  const Word* dead = row.dead.empty() ? mixing : row.dead.data();
  for (Word& word : vacant) word = without(lanes, *mixing++ | *dead++);
}

/// With a single mark, that of the zombies, an exterminator takes its own along as well.
template <class Word, std::size_t count>
HWY_NOINLINE void move_agents(Row<Word>& row, std::span<const Mover> movers, const StepContext& at,
                              const Word* was_vacant, Marks<Word, count> given) {
  std::array<Word*, std::min(count, max_marks)> near_at_hand{};
  std::copy(given.begin(), given.end(), near_at_hand.begin());
  const Marks<Word, count> marks(near_at_hand.data(), given.size());
  Word* const occupied = row.mixing.data();
  const std::uint8_t* const armed = row.armed.data();
  const std::uint32_t* const offsets =
      row.graph->is_stored() ? row.graph->offsets().data() : nullptr;
  const Site* const targets = row.graph->targets().data();

  for (const Mover& mover : movers) {
    const std::size_t site = mover.site;
    if (count == 1 && armed[site] != 0) {
      const std::array both{marks[0], row.exterminators.data()};
      move_anywhere(row, mover, at, was_vacant, Marks<Word, 2>(both));
    } else if (offsets && offsets[site + 1] - offsets[site] <= ShortOrder::max_degree) {
      ShortOrder order(offsets[site + 1] - offsets[site], mover.order);
      const auto neighbour = [first = targets + offsets[site]](std::uint32_t n) {
        return first[n];
      };
      move_agent(mover.site, order, neighbour, occupied, was_vacant, marks);
    } else {
      move_anywhere(row, mover, at, was_vacant, given);
    }
  }
}

/// Plays a round of motion. `was_vacant` is working space.
template <class Word>
void move_row(Row<Word>& row, std::span<const Mover> movers, const StepContext& at,
              const Word all_lanes, std::vector<Word>& was_vacant) {
  // The immune take no part in the disease, but they move and take up room.
  for (std::size_t site = 0; site < row.immune.size(); ++site) {
    row.mixing[site] = row.mixing[site] | row.immune[site];
  }
  find_vacancies(row, all_lanes, was_vacant);

  const std::vector<Word*> kept = row.marks();
  const Marks<Word, std::dynamic_extent> marks(kept);
  const bool plain_zombies = !row.exterminators.empty() && row.immune.empty();
  if (marks.size() == 1 || plain_zombies) {
    move_agents(row, movers, at, was_vacant.data(), marks.template first<1>());
  } else if (marks.size() == 2) {
    move_agents(row, movers, at, was_vacant.data(), marks.template first<2>());
  } else if (marks.size() == 3) {
    move_agents(row, movers, at, was_vacant.data(), marks.template first<3>());
  } else {
    move_agents(row, movers, at, was_vacant.data(), marks);
  }

  for (std::size_t site = 0; site < row.immune.size(); ++site) {
    row.mixing[site] = without(row.mixing[site], row.immune[site]);
  }
}

/// Gives each site the agent that was at its `origin`. `before` is working space.
template <class Word>
void relocate(Row<Word>& row, std::span<const Site> origins, std::vector<Word>& before) {
  std::vector<Word*> all = row.marks();
  all.push_back(row.mixing.data());
  for (Word* words : all) {
    before.assign(words, words + origins.size());
    for (const Site origin : origins) *words++ = before[origin];
  }
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
