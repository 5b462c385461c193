// The state of the lane kernel.

#if defined(EPISWEEP_ROW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_ROW_INL
#undef EPISWEEP_ROW_INL
#else
#define EPISWEEP_ROW_INL
#endif

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/kernels/lanes/bundle-inl.hpp"
#include "engine/models/kernels/lanes/counter-inl.hpp"
#include "engine/models/kernels/lanes/draws.hpp"
#include "engine/models/kernels/lanes/frontier.hpp"
#include "engine/models/kernels/lanes/layout.hpp"
#include "engine/models/kernels/lanes/neighbour_order.hpp"
#include "engine/models/kernels/lanes/watchlist.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// Something that happens to an agent at most once, counted in every lane.
template <class Word>
struct EventCounter {
  LaneCounter<Word> so_far{};
  LaneCounter<Word> census{};  ///< `so_far`, summed over the steps of the running census
  std::vector<Word> recent;    ///< the lanes of each event that is not yet in `so_far`

  void tally() {
    if (recent.empty()) return;
    so_far.add(recent);
    recent.clear();
  }
};

/// The points that share a graph, one in each lane of a word.
template <class Word>
struct Row {
  explicit Row(const Epidemic& first)
      : stage_counts(first.table.stages),
        network(first.network),
        mobility(first.population.mobility) {}

  /// The lanes in which a disease may still be about. No lane ever returns to it.
  Word live{};

  /// Those, and the lanes in which someone's health can still change by itself.
  Word changing{};

  LaneCounter<Word> case_count{};
  EventCounter<Word> killed;
  EventCounter<Word> turned_exterminators;
  std::vector<LaneCounter<Word>> stage_counts;

  Network network;
  const Graph* graph = nullptr;
  Chance mobility;
};

/// The words of one or more rows, side by side. All rows visit the same site in an attempt, so they
/// then find their words and their neighbours in the same few lines of the cache.
///
/// Site s of row r is site s * depth + r of the stack.
template <class Word>
struct Stack {
  std::size_t depth() const { return rows.size(); }
  const Graph& graph() const { return depth() > 1 ? interleaved : *rows.front().graph; }

  /// The words of each stage, as the neighbours of a site see them.
  const Word* visible(std::size_t stage, Update update) const {
    return (update == Update::synchronous ? was_in_stage : in_stage)[stage].data();
  }

  /// All that an agent takes along when it moves. Being an exterminator comes last.
  std::vector<Word*> marks() {
    std::vector<Word*> kept;
    for (Words<Word>& words : in_stage) {
      if (!words.empty()) kept.push_back(words.data());
    }
    if (!immune.empty()) kept.push_back(immune.data());
    if (!exterminators.empty()) kept.push_back(exterminators.data());
    return kept;
  }

  std::span<Row<Word>> rows;

  /// The site holds an agent who is neither dead nor immune, and it has neighbours. Leaving out the
  /// isolated, who can neither be infected nor move, spares the inner loops a test for them. In a
  /// directed graph they may still infect, and be killed.
  Words<Word> mixing{};

  /// For a short cycle stage 0 is not kept: an agent who is in no other stage is susceptible.
  std::array<Words<Word>, max_stages> in_stage{};

  Words<Word> immune{};         ///< kept only where some lane has any
  Words<Word> dead{};           ///< kept only where there are exterminators
  Words<Word> exterminators{};  ///< likewise

  /// Likewise. For each site of a row, bit r says whether it may hold an exterminator who still
  /// matters in row r. Others need no attention.
  std::vector<std::uint8_t> armed{};

  /// From the first review on, where no one moves: the neighbours at which they may meet a zombie.
  Watchlist watched{};

  /// The infectious stages at the start of a synchronous step.
  std::array<Words<Word>, max_stages> was_in_stage{};

  Graph interleaved{};
  EdgeDraws contacts{};  ///< for the per-edge rule
  Frontier frontier{};
  bool settled = false;  ///< nothing that is asked for can change any more
};

/// What the rules need to know of the step that is being made.
struct StepContext {
  ReplicaKey key;
  std::uint32_t step;
  const Epidemic* rules;
  LongOrder* long_order;
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
