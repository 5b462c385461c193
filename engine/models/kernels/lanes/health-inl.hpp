// Changes of health, in every lane at once.

#if defined(EPISWEEP_HEALTH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_HEALTH_INL
#undef EPISWEEP_HEALTH_INL
#else
#define EPISWEEP_HEALTH_INL
#endif

#include <span>

#include "engine/models/kernels/lanes/draws.hpp"
#include "engine/models/kernels/lanes/hunt-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// A run of attempts, which every row makes.
template <class Word>
struct Round {
  std::span<const Attempt> attempts;

  /// Word rank * stages + s has the lanes in which a draw of that rank ends stage s.
  const Word* successes;

  Site* partners;   ///< room for a site for each attempt
  Word* new_cases;  ///< room for a word for each attempt, or null if they are not counted
};

/// The lanes in which a site, if susceptible, is infected by the rule b n / k. That is the
/// probability that one random neighbour out of k is among the n infectious and that a trial of
/// chance b succeeds.
struct FractionRule {
  const Site* partners;  ///< that neighbour, for each attempt

  template <class Word>
  HWY_INLINE Word exposure(const Attempt& /*attempt*/, const Word* success,
                           const Word* infectious) {
    return *success & infectious[*partners++];
  }
};

/// The rule 1 - (1 - b)^n: a trial of chance b for each neighbour, which counts if it is
/// infectious.
template <std::size_t stages, class Word>
struct PerEdgeRule {
  const Graph* graph;
  EdgeDraws* draws;
  const Word* successes;

  HWY_INLINE Word exposure(const Attempt& attempt, const Word* /*success*/,
                           const Word* infectious) const {
    Word exposed{};
    const std::uint32_t degree = graph->degree(attempt.site);
    const std::uint16_t* const ranks = draws->take(degree);
    for (std::uint32_t n = 0; n < degree; ++n) {
      exposed =
          exposed | (successes[ranks[n] * stages] & infectious[graph->neighbour(attempt.site, n)]);
    }
    return exposed;
  }
};

/// The heart of the kernel. In each lane a site is in one stage, so one draw serves them all.
template <std::size_t stages, class Word, class Rule>
HWY_NOINLINE void make_attempts(Row<Word>& row, const Round<Word>& round, const StepContext& at,
                                Rule rule) {
  std::array<Word*, stages> in_stage{};
  for (std::size_t s = 1; s < stages; ++s) in_stage[s] = row.in_stage[s].data();
  const Word* const mixing = row.mixing.data();
  const Word* const infectious = at.rules->update == Update::synchronous
                                     ? row.was_infectious.data()
                                     : row.in_stage[at.rules->cycle.infectious].data();
  const Word* const successes = round.successes;
  const std::uint8_t* const armed = row.armed.data();
  Word* new_cases = round.new_cases;

  for (const Attempt& attempt : round.attempts) {
    const std::size_t site = attempt.site;
    const Word* const success = successes + attempt.rank * stages;

    Word entering = mixing[site] & rule.exposure(attempt, success, infectious);
    for (std::size_t s = 1; s < stages; ++s) entering = without(entering, in_stage[s][site]);
    if (new_cases) [[unlikely]] {
      *new_cases++ = entering;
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

template <std::size_t stages, class Word>
void change_health(Row<Word>& row, const Round<Word>& round, const StepContext& at) {
  const Graph& graph = *row.graph;
  if (at.rules->contact == Contact::per_edge) {
    make_attempts<stages>(row, round, at,
                          PerEdgeRule<stages, Word>{&graph, &row.contacts, round.successes});
  } else {
    find_partners(graph, round.attempts, round.partners);
    make_attempts<stages>(row, round, at, FractionRule{round.partners});
  }
  if (round.new_cases) row.case_count.add({round.new_cases, round.attempts.size()});
  row.killed.tally();
  row.turned_exterminators.tally();
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
