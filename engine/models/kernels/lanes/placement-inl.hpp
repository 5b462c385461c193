// The start of a replica, in every lane.

#if defined(EPISWEEP_PLACEMENT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_PLACEMENT_INL
#undef EPISWEEP_PLACEMENT_INL
#else
#define EPISWEEP_PLACEMENT_INL
#endif

#include <algorithm>
#include <ranges>
#include <span>
#include <vector>

#include "engine/base/huge_pages.hpp"
#include "engine/models/kernels/lanes/row-inl.hpp"
#include "engine/models/kernels/start.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

template <class Word>
class Placement {
 public:
  /// How many there are at the start, in one lane of any row.
  struct Counts {
    std::uint64_t agents = 0, exterminators = 0, immune = 0;
  };

  explicit Placement(const LaneLayout& layout)
      : layout_(layout), counts_(layout.lanes.size()), masks_(layout.cohorts.size()) {
    for (std::size_t c = 0; c < masks_.size(); ++c) {
      for (const std::size_t lane : layout.cohorts[c].lanes) set_lane(masks_[c], lane);
    }
  }

  const Counts& counts(std::size_t lane) const { return counts_[lane]; }

  /// Of the last cohort that was placed.
  const InitialState& start() const { return start_; }

  /// The rows must have their graphs.
  void place(Stack<Word>& stack, ReplicaKey key) {
    key_ = key;
    drawn_ = nullptr;
    const bool reused = can_reuse(stack);
    if (reused) {
      forget_outbreak(stack);
    } else {
      clear(stack);
    }
    if (layout_.starts_small) stack.frontier.start(layout_.sites);
    for (std::size_t r = 0; r < stack.depth(); ++r) {
      for (std::size_t c = 0; c < masks_.size(); ++c) {
        draw(layout_.cohorts[c], *stack.rows[r].graph);
        if (!reused) place_agents(stack, r, masks_[c]);
        place_roles(stack, r, masks_[c]);
        place_immune(stack, r, layout_.cohorts[c]);
      }
    }
  }

  /// Marks the agents without neighbours, of whom the words know nothing while they are healthy.
  void mark_isolated(const Graph& graph, std::size_t lane, std::span<std::uint8_t> states) {
    for (std::size_t c = 0; c < masks_.size(); ++c) {
      if (has_lane(masks_[c], lane)) draw(layout_.cohorts[c], graph);
    }
    start_.for_each_agent([&](Site site) {
      if (graph.degree(site) == 0) states[site] = code_of_stage(0);
    });
  }

 private:
  void draw(const Cohort& cohort, const Graph& graph) {
    if (&cohort == drawn_ && &graph == drawn_on_) return;
    drawn_ = &cohort;
    drawn_on_ = &graph;
    start_.draw(*cohort.rules, graph, key_, cohort.most_immune);
    for (const std::size_t lane : cohort.lanes) {
      counts_[lane] = {start_.agent_count(), start_.exterminators().size(),
                       start_.immune(layout_.lanes[lane].targeting.immune).size()};
    }
  }

  /// Whether the last replica left all as it should be, but for the sites that it reached.
  bool can_reuse(const Stack<Word>& stack) const {
    const auto is_diluted = [](const Cohort& one) { return one.rules->population.dilution > 0; };
    return stack.frontier.is_kept() && !layout_.rules.network.is_redrawn() && !layout_.has_immune &&
           std::none_of(layout_.cohorts.begin(), layout_.cohorts.end(), is_diluted);
  }

  void forget_outbreak(Stack<Word>& stack) const {
    for (const Site site : stack.frontier.reached()) {
      for (std::size_t s = 1; s < layout_.stages; ++s) {
        if (layout_.first_kept == 0) {
          stack.in_stage[0][site] = stack.in_stage[0][site] | stack.in_stage[s][site];
        }
        stack.in_stage[s][site] = Word{};
      }
      for (const std::size_t s : layout_.infectious) stack.was_in_stage[s][site] = Word{};
    }
  }

  HWY_NOINLINE void clear(Stack<Word>& stack) const {
    const auto blank = [size = layout_.sites * stack.depth()](Words<Word>& words) {
      reserve_on_huge_pages(words, size);
      words.assign(size, Word{});
    };
    blank(stack.mixing);
    for (std::size_t s = layout_.first_kept; s < layout_.stages; ++s) {
      blank(stack.in_stage[s]);
      if (layout_.starts_small && layout_.infectious.has(s)) blank(stack.was_in_stage[s]);
    }
    if (layout_.has_immune) blank(stack.immune);
    if (!layout_.has_exterminators) return;
    blank(stack.dead);
    blank(stack.exterminators);
    stack.armed.assign(layout_.sites, 0);
    stack.watched.clear();
  }

  static void include(Word& word, const Word& lanes) { word = word | lanes; }

  void place_agents(Stack<Word>& stack, std::size_t r, const Word lanes) const {
    const Graph& graph = *stack.rows[r].graph;
    start_.for_each_agent([&](Site site) {
      if (graph.degree(site) > 0) include(stack.mixing[site * stack.depth() + r], lanes);
      if (layout_.first_kept == 0) include(stack.in_stage[0][site * stack.depth() + r], lanes);
    });
  }

  void place_roles(Stack<Word>& stack, std::size_t r, const Word lanes) const {
    for (const Site site : start_.first_cases()) {
      const std::size_t at = site * stack.depth() + r;
      if (layout_.first_kept == 0) stack.in_stage[0][at] = without(stack.in_stage[0][at], lanes);
      include(stack.in_stage[layout_.rules.table.start][at], lanes);
      if (layout_.starts_small) stack.frontier.reach(site);
    }
    for (const Site site : start_.exterminators()) {
      include(stack.exterminators[site * stack.depth() + r], lanes);
      stack.armed[site] |= static_cast<std::uint8_t>(1U << r);
    }
  }

  /// Each lane's immune are the first of one list. So mark the last of each lane, and go backward.
  void place_immune(Stack<Word>& stack, std::size_t r, const Cohort& cohort) const {
    const std::span<const Site> immune = start_.immune(cohort.most_immune);
    if (immune.empty()) return;
    Word own{};
    for (const std::size_t lane : cohort.lanes) {
      set_lane(own, lane);
      const std::uint64_t count = counts_[lane].immune;
      if (count > 0) set_lane(stack.immune[immune[count - 1] * stack.depth() + r], lane);
    }
    Word lanes{};
    for (const Site site : std::views::reverse(immune)) {
      const std::size_t at = site * stack.depth() + r;
      include(lanes, stack.immune[at] & own);
      include(stack.immune[at], lanes);
      stack.mixing[at] = without(stack.mixing[at], lanes);
      if (layout_.first_kept == 0) stack.in_stage[0][at] = without(stack.in_stage[0][at], lanes);
    }
  }

  const LaneLayout& layout_;
  std::vector<Counts> counts_;
  std::vector<Word> masks_;  // the lanes of each cohort

  ReplicaKey key_;
  InitialState start_;
  const Cohort* drawn_ = nullptr;
  const Graph* drawn_on_ = nullptr;
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
