// A round of motion, in every lane at once. The dead stay put, so lanes differ in their vacancies.

#if defined(EPISWEEP_LANE_MOTION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_LANE_MOTION_INL
#undef EPISWEEP_LANE_MOTION_INL
#else
#define EPISWEEP_LANE_MOTION_INL
#endif

#include <algorithm>
#include <span>

#include "engine/models/kernels/lanes/draws.hpp"
#include "engine/models/kernels/lanes/row-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

template <std::size_t stages, bool with_exterminators, class Word>
struct Mobile {
  const Graph* graph;
  Word* stage;
  Word* exterminators;
  Word* vacant;
  const Word* was_vacant;  ///< when the round began

  /// The agent at `site` claims the first neighbour in `order` that was vacant, and gets it if no
  /// earlier mover did. An agent that has just arrived is where a vacancy was, and stays.
  template <class Order>
  HWY_INLINE void move(Site site, Order& order) const {
    std::array<Word, stages> own;
    Word seeking{};
    for (std::size_t s = 0; s < stages; ++s) {
      own[s] = stage[site * stages + s];
      seeking = seeking | own[s];
    }
    seeking = without(seeking, was_vacant[site]);
    const Word armed = with_exterminators ? exterminators[site] : Word{};

    Word gone{};
    while (!order.done() && any(seeking)) {
      const Site to = graph->neighbour(site, order.next());
      const Word claim = seeking & was_vacant[to];
      const Word arrival = claim & vacant[to];
      seeking = seeking ^ claim;
      gone = gone | arrival;
      vacant[to] = vacant[to] ^ arrival;
      for (std::size_t s = 0; s < stages; ++s) {
        stage[to * stages + s] = stage[to * stages + s] | (own[s] & arrival);
      }
      if constexpr (with_exterminators) exterminators[to] = exterminators[to] | (armed & arrival);
    }

    vacant[site] = vacant[site] | gone;
    for (std::size_t s = 0; s < stages; ++s) stage[site * stages + s] = without(own[s], gone);
    if constexpr (with_exterminators) exterminators[site] = without(armed, gone);
  }
};

/// A site of high degree orders its neighbours from the address (direction, step, site).
template <std::size_t stages, bool with_exterminators, class Word>
HWY_NOINLINE void move_agents(Row<Word>& row, std::span<const Mover> movers, const StepContext& at,
                              std::vector<Word>& was_vacant) {
  was_vacant = row.vacant;
  const Mobile<stages, with_exterminators, Word> mobile{
      row.graph, row.stage.data(), row.exterminators.data(), row.vacant.data(), was_vacant.data()};
  for (const Mover& mover : movers) {
    const std::uint32_t degree = mobile.graph->degree(mover.site);
    if (degree <= ShortOrder::max_degree) {
      ShortOrder order(degree, mover.order);
      mobile.move(mover.site, order);
    } else {
      at.long_order->start(degree, at.key, {Purpose::direction, at.step, mover.site});
      mobile.move(mover.site, *at.long_order);
    }
  }
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
