// Changes of health, in every lane at once.

#if defined(EPISWEEP_HEALTH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_HEALTH_INL
#undef EPISWEEP_HEALTH_INL
#else
#define EPISWEEP_HEALTH_INL
#endif

#include <span>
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

  Site* partners;  ///< a neighbour for each attempt; in discrete time, only room for them

  // Room for a word for each attempt, or null if they are not wanted: the lanes in which the agent
  // became a carrier, and in which it ceased to be one. The second needs the first.
  Word* new_cases;
  Word* recoveries;
};

/// Contact with one neighbour. The rule b n / k is the probability that one random neighbour out of
/// k is among the n, and that a trial of chance b succeeds.
struct PartnerRule {
  const Site* partners;  ///< that neighbour, for each attempt
  Site partner = 0;

  HWY_INLINE void visit(const Attempt& /*attempt*/) { partner = *partners++; }

  /// The lanes in which a neighbour in the stage `by` causes the transition in this column.
  template <class Word>
  HWY_INLINE Word exposure(const Word* success, std::size_t column, const Word* by) const {
    return success[column] & by[partner];
  }
};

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

  HWY_INLINE void visit(const Attempt& attempt) {
    site = attempt.site;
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

/// The transitions of a row, as the arrays that they read and write.
template <class Word>
class Transitions {
 public:
  Transitions(Row<Word>& row, const Epidemic& rules) : mixing_(row.mixing.data()) {
    std::size_t column = 0;
    for (const auto& [from, to, by, rate] : rules.table.transitions) {
      const Arrow arrow{row.in_stage[from].data(), row.in_stage[to].data(),
                        by ? row.visible(*by, rules.update) : nullptr, column++};
      (by ? contacts_ : spontaneous_).push_back(arrow);
    }
    for (const std::size_t stage : rules.table.carriers()) {
      carrying_.push_back(row.in_stage[stage].data());
    }
  }

  /// Makes at most one transition in each lane. A contact comes first, which matters only by the
  /// per-edge rule: by the other, no draw allows two transitions.
  template <class Rule>
  HWY_INLINE void make(std::size_t site, const Word* success, const Rule& rule) const {
    Word moved{};
    for (const Arrow& arrow : contacts_) {
      arrow.move(site, mixing_[site] & rule.exposure(success, arrow.column, arrow.by), moved);
    }
    for (const Arrow& arrow : spontaneous_) arrow.move(site, success[arrow.column], moved);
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
    std::size_t column;

    HWY_INLINE void move(std::size_t site, const Word& lanes, Word& moved) const {
      const Word going = without(from[site] & lanes, moved);
      from[site] = from[site] ^ going;
      to[site] = to[site] | going;
      moved = moved | going;
    }
  };

  const Word* mixing_;
  std::vector<Arrow> contacts_, spontaneous_;
  std::vector<const Word*> carrying_;
};

/// The heart of the kernel. In each lane a site is in one stage, so one draw serves them all.
template <class Word, class Rule>
HWY_NOINLINE void follow_table(Row<Word>& row, const Round<Word>& round, const StepContext& at,
                               Rule rule) {
  const Transitions<Word> transitions(row, *at.rules);
  const Word* const successes = round.successes;
  const std::size_t columns = round.columns;
  Word* new_cases = round.new_cases;
  Word* recoveries = round.recoveries;

  for (const Attempt& attempt : round.attempts) {
    rule.visit(attempt);
    const Word before = new_cases ? transitions.carriers(attempt.site) : Word{};
    transitions.make(attempt.site, successes + attempt.rank * columns, rule);
    if (!new_cases) continue;
    const Word after = transitions.carriers(attempt.site);
    *new_cases++ = without(after, before);
    if (recoveries) *recoveries++ = without(before, after);
  }
}

/// The same for a short cycle, whose transition s leaves stage s. With the loop over them unrolled,
/// those who leave one stage stay in a register until they enter the next.
template <std::size_t stages, class Word, class Rule>
HWY_NOINLINE void follow_cycle(Row<Word>& row, const Round<Word>& round, const StepContext& at,
                               Rule rule) {
  std::array<Word*, stages> in_stage{};
  for (std::size_t s = 1; s < stages; ++s) in_stage[s] = row.in_stage[s].data();
  const Word* const mixing = row.mixing.data();
  const std::size_t ill = at.rules->table.start;
  const Word* const infectious = row.visible(ill, at.rules->update);
  const Word* const successes = round.successes;
  const std::uint8_t* const armed = row.armed.data();
  Word* new_cases = round.new_cases;
  Word* recoveries = round.recoveries;

  for (const Attempt& attempt : round.attempts) {
    const std::size_t site = attempt.site;
    const Word* const success = successes + attempt.rank * stages;

    rule.visit(attempt);
    Word entering = mixing[site] & rule.exposure(success, 0, infectious);
    for (std::size_t s = 1; s < stages; ++s) entering = without(entering, in_stage[s][site]);
    if (new_cases) [[unlikely]] {
      *new_cases++ = entering;
      if (recoveries) *recoveries++ = infectious[site] & success[ill];
    }
    for (std::size_t s = 1; s < stages; ++s) {
      const Word leaving = in_stage[s][site] & success[s];
      in_stage[s][site] = (in_stage[s][site] ^ leaving) | entering;
      entering = leaving;
    }
    if constexpr (stages == 2) {
      if (armed[site] != 0) [[unlikely]] {
        hunt(row, attempt, at);
      }
    }
  }
}

/// The longest cycle for which the loop is unrolled.
inline constexpr std::size_t max_short_cycle = 4;

template <class Word, class Rule>
void make_attempts(Row<Word>& row, const Round<Word>& round, const StepContext& at, Rule rule) {
  const bool short_cycle = row.in_stage[0].empty();
  if (!short_cycle) {
    follow_table(row, round, at, rule);
  } else if (round.columns == 2) {
    follow_cycle<2>(row, round, at, rule);
  } else if (round.columns == 3) {
    follow_cycle<3>(row, round, at, rule);
  } else {
    follow_cycle<max_short_cycle>(row, round, at, rule);
  }
}

template <class Word>
void change_health(Row<Word>& row, const Round<Word>& round, const StepContext& at) {
  const Graph& graph = *row.graph;
  if (at.rules->is_continuous()) {
    make_attempts(row, round, at, PartnerRule{round.partners});
  } else if (at.rules->contact == Contact::per_edge) {
    make_attempts(row, round, at,
                  PerEdgeRule<Word>{&graph, &row.contacts, round.successes, round.columns});
  } else {
    find_partners(graph, round.attempts, round.partners);
    make_attempts(row, round, at, PartnerRule{round.partners});
  }
  if (round.new_cases) row.case_count.add({round.new_cases, round.attempts.size()});
  row.killed.tally();
  row.turned_exterminators.tally();
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
