// Changes of health, in every lane at once.

#if defined(EPISWEEP_HEALTH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_HEALTH_INL
#undef EPISWEEP_HEALTH_INL
#else
#define EPISWEEP_HEALTH_INL
#endif

#include <array>
#include <bit>
#include <cstring>
#include <span>
#include <type_traits>
#include <vector>

#include "engine/models/kernels/lanes/draws.hpp"
#include "engine/models/kernels/lanes/hunt-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// A run of attempts, which every row makes.
template <class Word>
struct Round {
  std::span<const Attempt> attempts;

  /// Word rank * columns + n has the lanes in which a draw of that rank makes transition n.
  const Word* successes;
  std::size_t columns;

  /// For each rank, bit n says whether an attempt can make transition n in any lane.
  const std::uint64_t* possible;

  Site* partners;  ///< a neighbour for each attempt; in discrete time, only room for them

  // Room for a word for each attempt and row, or null if they are not wanted: the lanes in which
  // the agent became a carrier, and in which it ceased to be one. The second needs the first.
  Word* new_cases;
  Word* recoveries;
};

/// A depth that the compiler knows.
using OneRow = std::integral_constant<std::size_t, 1>;

/// Contact with one neighbour. The rule b n / k is the probability that one random neighbour out of
/// k is among the n, and that a trial of chance b succeeds.
template <class Depth>
struct PartnerRule {
  const Site* partners;  ///< that neighbour, for each attempt and row
  Depth depth;           ///< of the stack
  Site partner = 0;

  HWY_INLINE void visit(std::size_t /*site*/) { partner = *partners++; }

  /// The lanes in which a neighbour in the stage `by` causes the transition in this column.
  template <class Word>
  HWY_INLINE Word exposure(const Word* success, std::size_t column, const Word* by) const {
    return success[column] & by[partner];
  }
};

/// `find_partners` for rows side by side. The compiler makes one vector of all rows, so `max_depth`
/// places are written for each attempt, of which the next overwrites the surplus.
HWY_NOINLINE inline void find_stacked_partners(const Graph& graph, std::size_t depth,
                                               std::span<const Attempt> attempts, Site* partners) {
  const std::uint32_t* const offsets = graph.offsets().data();
  const Site* const targets = graph.targets().data();
  std::uint32_t* places = partners;
  for (const Attempt& attempt : attempts) {
    const std::uint32_t* const first = offsets + attempt.site * depth;
    // This is `scale_to` in 32 bits. Rows that are stacked are small, so a degree has at most 16.
    const std::uint32_t high = attempt.neighbour >> 16;
    const std::uint32_t low = attempt.neighbour & 0xffff;
    std::array<std::uint32_t, max_depth> row;
    HWY_UNROLL(1)
    for (std::size_t r = 0; r < max_depth; ++r) {
      const std::uint32_t degree = first[r + 1] - first[r];
      row[r] = first[r] + ((high * degree + (low * degree >> 16)) >> 16);
    }
    std::memcpy(places, row.data(), sizeof row);
    places += depth;
  }
  HWY_UNROLL(4)
  for (std::size_t n = 0; n < attempts.size() * depth; ++n) partners[n] = targets[partners[n]];
}

/// The rule 1 - (1 - b)^n: a trial of chance b for each neighbour, which counts if it is among the
/// n.
template <class Word>
struct PerEdgeRule {
  const Graph* graph;
  EdgeDraws* draws;
  const Word* successes;
  std::size_t columns;

  Site site = 0;
  std::uint32_t degree = 0;
  const std::uint16_t* ranks = nullptr;

  static constexpr OneRow depth{};

  HWY_INLINE void visit(std::size_t visited) {
    site = static_cast<Site>(visited);
    degree = graph->degree(site);
    ranks = draws->take(degree);
  }

  HWY_INLINE Word exposure(const Word* /*success*/, std::size_t column, const Word* by) const {
    Word exposed{};
    for (std::uint32_t n = 0; n < degree; ++n) {
      exposed = exposed | (successes[ranks[n] * columns + column] & by[graph->neighbour(site, n)]);
    }
    return exposed;
  }
};

/// The transitions of a stack, as the arrays that they read and write.
template <class Word>
class Transitions {
 public:
  Transitions(Stack<Word>& stack, const Epidemic& rules) : mixing_(stack.mixing.data()) {
    std::size_t column = 0;
    for (const auto& [from, to, by, rate] : rules.table.transitions) {
      arrows_[column] = {stack.in_stage[from].data(), stack.in_stage[to].data(),
                         by ? stack.visible(*by, rules.update) : nullptr};
      if (by) contacts_ |= std::uint64_t{1} << column;
      ++column;
    }
    for (const std::size_t stage : rules.table.carriers()) {
      carrying_.push_back(stack.in_stage[stage].data());
    }
  }

  /// Makes at most one transition in each lane, out of the `possible` ones, which have a bit each.
  /// A contact comes first, which matters only by the per-edge rule: by the other, no draw allows
  /// two transitions.
  template <class Rule>
  HWY_INLINE void make(std::size_t site, const Word* success, std::uint64_t possible,
                       const Rule& rule) const {
    Word moved{};
    for (std::uint64_t left = possible & contacts_; left != 0; left &= left - 1) {
      const int column = std::countr_zero(left);
      const Arrow& arrow = arrows_[column];
      arrow.move(site, mixing_[site] & rule.exposure(success, column, arrow.by), moved);
    }
    for (std::uint64_t left = possible & ~contacts_; left != 0; left &= left - 1) {
      const int column = std::countr_zero(left);
      arrows_[column].move(site, success[column], moved);
    }
  }

  HWY_INLINE Word carriers(std::size_t site) const {
    Word lanes{};
    for (const Word* words : carrying_) lanes = lanes | words[site];
    return lanes;
  }

 private:
  struct Arrow {
    Word* from;
    Word* to;
    const Word* by;

    HWY_INLINE void move(std::size_t site, const Word& lanes, Word& moved) const {
      const Word going = without(from[site] & lanes, moved);
      from[site] = from[site] ^ going;
      to[site] = to[site] | going;
      moved = moved | going;
    }
  };

  const Word* mixing_;
  std::array<Arrow, max_transitions> arrows_{};
  std::uint64_t contacts_ = 0;
  std::vector<const Word*> carrying_;
};

/// The heart of the kernel. In each lane a site is in one stage, so one draw serves them all.
template <class Word, class Rule>
HWY_NOINLINE void follow_table(Stack<Word>& stack, const Round<Word>& round, const StepContext& at,
                               Rule rule) {
  const Transitions<Word> transitions(stack, *at.rules);
  const Word* const successes = round.successes;
  const std::size_t columns = round.columns;
  const std::uint64_t* const possible = round.possible;
  Word* new_cases = round.new_cases;
  Word* recoveries = round.recoveries;

  for (const Attempt& attempt : round.attempts) {
    for (std::size_t site = attempt.site * rule.depth, end = site + rule.depth; site < end;
         ++site) {
      rule.visit(site);
      const Word before = new_cases ? transitions.carriers(site) : Word{};
      transitions.make(site, successes + attempt.rank * columns, possible[attempt.rank], rule);
      if (!new_cases) continue;
      const Word after = transitions.carriers(site);
      *new_cases++ = without(after, before);
      if (recoveries) *recoveries++ = without(before, after);
    }
  }
}

/// The same for a short cycle, whose transition s leaves stage s. With the loop over them unrolled,
/// those who leave one stage stay in a register until they enter the next.
template <std::size_t stages, class Word, class Rule>
HWY_NOINLINE void follow_cycle(Stack<Word>& stack, const Round<Word>& round, const StepContext& at,
                               Rule rule) {
  std::array<Word*, stages> in_stage{};
  for (std::size_t s = 1; s < stages; ++s) in_stage[s] = stack.in_stage[s].data();
  const Word* const mixing = stack.mixing.data();
  const std::size_t ill = at.rules->table.start;
  const Word* const infectious = stack.visible(ill, at.rules->update);
  const Word* const successes = round.successes;
  const std::uint8_t* const armed = stack.armed.empty() ? nullptr : stack.armed.data();
  Word* new_cases = round.new_cases;
  Word* recoveries = round.recoveries;

  for (const Attempt& attempt : round.attempts) {
    std::array<Word, stages> success;
    for (std::size_t s = 0; s < stages; ++s) success[s] = successes[attempt.rank * stages + s];

    std::size_t site = attempt.site * rule.depth;
    const std::size_t end = site + rule.depth;
    do {
      rule.visit(site);
      Word entering = mixing[site] & rule.exposure(success.data(), 0, infectious);
      for (std::size_t s = 1; s < stages; ++s) entering = without(entering, in_stage[s][site]);
      if (new_cases) [[unlikely]] {
        *new_cases++ = entering;
        if (recoveries) *recoveries++ = infectious[site] & successes[attempt.rank * stages + ill];
      }
      for (std::size_t s = 1; s < stages; ++s) {
        const Word leaving = in_stage[s][site] & success[s];
        in_stage[s][site] = (in_stage[s][site] ^ leaving) | entering;
        entering = leaving;
      }
    } while (++site < end);

    if constexpr (stages == 2) {
      if (armed && armed[attempt.site] != 0) [[unlikely]] {
        hunt(stack, attempt, at);
      }
    }
  }
}

template <class Word, class Rule>
void make_attempts(Stack<Word>& stack, const Round<Word>& round, const StepContext& at, Rule rule) {
  const bool short_cycle = stack.in_stage[0].empty();
  if (!short_cycle) {
    follow_table(stack, round, at, rule);
  } else if (round.columns == 2) {
    follow_cycle<2>(stack, round, at, rule);
  } else if (round.columns == 3) {
    follow_cycle<3>(stack, round, at, rule);
  } else {
    follow_cycle<max_short_cycle>(stack, round, at, rule);
  }
}

template <class Word>
void change_health(Stack<Word>& stack, const Round<Word>& round, const StepContext& at) {
  const Graph& graph = stack.graph();
  const std::size_t depth = stack.depth();
  if (at.rules->contact == Contact::per_edge && !at.rules->is_continuous()) {
    make_attempts(stack, round, at,
                  PerEdgeRule<Word>{&graph, &stack.contacts, round.successes, round.columns});
  } else if (depth > 1) {
    find_stacked_partners(graph, depth, round.attempts, round.partners);
    make_attempts(stack, round, at, PartnerRule<std::size_t>{round.partners, depth});
  } else {
    if (!at.rules->is_continuous()) find_partners(graph, round.attempts, round.partners);
    make_attempts(stack, round, at, PartnerRule<OneRow>{round.partners, {}});
  }

  const std::size_t words = round.new_cases ? round.attempts.size() * depth : 0;
  for (std::size_t r = 0; r < depth; ++r) {
    Row<Word>& row = stack.rows[r];
    if (words > 0) row.case_count.add({round.new_cases + r, words - r}, depth);
    row.killed.tally();
    row.turned_exterminators.tally();
  }
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
