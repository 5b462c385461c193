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
  std::uint32_t first;  ///< the number of the first attempt in its step

  const ChanceLadder* ladder;

  /// Word rank * stages + s has the lanes in which a draw of that rank ends stage s.
  const Word* successes;

  Word* new_cases;  ///< a word for each attempt, or null if they are not counted
};

/// Where a step reads who is infectious.
template <class Word>
struct InfectiousView {
  const Word* first;
  std::size_t stride;

  HWY_INLINE Word operator[](Site site) const { return first[site * stride]; }
};

/// The lanes in which a site, if susceptible, is infected by the rule b n / k. That is the
/// probability that one random neighbour out of k is among the n infectious and that a trial of
/// chance b succeeds. A site with no neighbours meets itself, which cannot infect it.
template <class Word>
struct FractionRule {
  const std::uint32_t* offsets;
  const Site* targets;

  HWY_INLINE Word exposure(const Attempt& attempt, const Word* success,
                           InfectiousView<Word> infectious) const {
    const std::uint32_t first = offsets[attempt.site];
    const std::uint32_t degree = offsets[attempt.site + 1] - first;
    const Site neighbour = targets[first + scale_to(attempt.neighbour, degree)];
    const Site isolated = degree == 0 ? ~Site{0} : 0;  // a mask: a branch would be unpredictable
    return *success & infectious[neighbour ^ ((neighbour ^ attempt.site) & isolated)];
  }
};

/// The same on a graph that computes its neighbours.
template <class Word>
struct ComputedFractionRule {
  const Graph* graph;

  HWY_INLINE Word exposure(const Attempt& attempt, const Word* success,
                           InfectiousView<Word> infectious) const {
    const std::uint32_t n = scale_to(attempt.neighbour, graph->max_degree());
    return *success & infectious[graph->neighbour(attempt.site, n)];
  }
};

/// The rule 1 - (1 - b)^n: a trial of chance b for each neighbour, which counts if it is
/// infectious.
template <class Word>
struct PerEdgeRule {
  const Graph* graph;
  Stream* draws;
  const ChanceLadder* ladder;
  const Word* successes;
  std::size_t stages;

  HWY_INLINE Word exposure(const Attempt& attempt, const Word* /*success*/,
                           InfectiousView<Word> infectious) const {
    Word exposed{};
    const std::uint32_t degree = graph->degree(attempt.site);
    for (std::uint32_t n = 0; n < degree; ++n) {
      const Word success = successes[ladder->rank(draws->bits()) * stages];
      exposed = exposed | (success & infectious[graph->neighbour(attempt.site, n)]);
    }
    return exposed;
  }
};

/// The heart of the kernel. In each lane a site is in one stage, so one draw serves them all.
template <std::size_t stages, class Word, class Rule>
HWY_NOINLINE void make_attempts(Row<Word>& row, const Round<Word>& round, const StepContext& at,
                                const Rule rule) {
  Word* const sites = row.stage.data();
  const Word* const successes = round.successes;
  const std::uint8_t* const armed = row.armed.data();
  Word* new_cases = round.new_cases;
  const InfectiousView<Word> infectious =
      at.rules->update == Update::synchronous
          ? InfectiousView<Word>{row.was_infectious.data(), 1}
          : InfectiousView<Word>{sites + at.rules->cycle.infectious, stages};

  for (const Attempt& attempt : round.attempts) {
    const Site site = attempt.site;
    Word* const in = sites + site * stages;
    const Word* const success = successes + attempt.rank * stages;

    std::array<Word, stages> leaving;
    leaving[0] = in[0] & rule.exposure(attempt, success, infectious);
    for (std::size_t s = 1; s < stages; ++s) leaving[s] = in[s] & success[s];
    for (std::size_t s = 0; s < stages; ++s) {
      in[s] = in[s] ^ (leaving[s] ^ leaving[(s + stages - 1) % stages]);
    }

    if (new_cases) *new_cases++ = leaving[0];
    if constexpr (stages == 2) {
      if (armed[site] != 0) [[unlikely]] {
        const auto number = static_cast<std::uint32_t>(&attempt - round.attempts.data());
        hunt(row, site, round.first + number, at);
      }
    }
  }
}

template <std::size_t stages, class Word>
void change_health(Row<Word>& row, const Round<Word>& round, const StepContext& at) {
  const Graph& graph = *row.graph;
  if (at.rules->contact == Contact::per_edge) {
    make_attempts<stages>(
        row, round, at,
        PerEdgeRule<Word>{&graph, &*row.contacts, round.ladder, round.successes, stages});
  } else if (graph.is_stored()) {
    make_attempts<stages>(row, round, at,
                          FractionRule<Word>{graph.offsets().data(), graph.targets().data()});
  } else {
    make_attempts<stages>(row, round, at, ComputedFractionRule<Word>{&graph});
  }
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
