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

  bool outgrows_cache;
};

/// Contact with one neighbour. The rule b n / k is the probability that one random neighbour out of
/// k is among the n, and that a trial of chance b succeeds.
template <class Word, std::size_t depth>
struct PartnerRule {
  using Rows = Bundles<Word, depth>;
  using Bundle = Rows::Bundle;

  /// That neighbour, for each attempt and row. In a deeper stack it is its place in `targets`.
  const Site* chosen;
  const Site* targets = nullptr;
  Rows::Places partners{};

  HWY_INLINE void visit(std::size_t /*site*/) {
    HWY_UNROLL(8)
    for (Site& partner : partners) partner = depth == 1 ? *chosen++ : targets[*chosen++];
  }

  /// The lanes in which a neighbour in the stage `by` causes the transition in this column.
  HWY_INLINE Bundle exposure(const Bundle& success, std::size_t /*column*/, const Word* by) const {
    return success & Rows::gather(by, partners);
  }

  /// For a single row: what `exposure` will read `prefetch_lead` attempts later.
  HWY_INLINE void prefetch(const Word* by) const { __builtin_prefetch(by + chosen[prefetch_lead]); }
};

/// The rule for rows side by side. The compiler chooses the neighbours of all rows in one vector.
template <class Word, std::size_t depth>
HWY_NOINLINE PartnerRule<Word, depth> stacked_partners(const Graph& graph,
                                                       const Round<Word>& round) {
  const std::uint32_t* const offsets = graph.offsets().data();
  std::uint32_t* places = round.partners;
  for (const Attempt& attempt : round.attempts) {
    const std::uint32_t* const first = offsets + attempt.site * depth;
    // This is `scale_to` in 32 bits. Rows that are stacked are small, so a degree has at most 16.
    const std::uint32_t high = attempt.neighbour >> 16;
    const std::uint32_t low = attempt.neighbour & 0xffff;
    std::array<std::uint32_t, depth> row;
    HWY_UNROLL(1)
    for (std::size_t r = 0; r < depth; ++r) {
      const std::uint32_t degree = first[r + 1] - first[r];
      row[r] = first[r] + ((high * degree + (low * degree >> 16)) >> 16);
    }
    std::memcpy(places, row.data(), sizeof row);
    places += depth;
  }
  return {round.partners, graph.targets().data()};
}

/// The rule 1 - (1 - b)^n: a trial of chance b for each neighbour, which counts if it is among the
/// n.
template <class Word>
struct PerEdgeRule {
  using Rows = Bundles<Word, 1>;

  const Graph* graph;
  EdgeDraws* draws;
  const Word* successes;
  std::size_t columns;

  Site site = 0;
  std::uint32_t degree = 0;
  const std::uint16_t* ranks = nullptr;

  HWY_INLINE void visit(std::size_t visited) {
    site = static_cast<Site>(visited);
    degree = graph->degree(site);
    ranks = draws->take(degree);
  }

  HWY_INLINE Word exposure(const Word& /*success*/, std::size_t column, const Word* by) const {
    Word exposed{};
    for (std::uint32_t n = 0; n < degree; ++n) {
      exposed = exposed | (successes[ranks[n] * columns + column] & by[graph->neighbour(site, n)]);
    }
    return exposed;
  }

  HWY_INLINE void prefetch(const Word* /*by*/) const {}
};

/// The transitions of a stack, as the arrays that they read and write.
template <class Word, class Rule>
class Transitions {
  using Rows = Rule::Rows;
  using Bundle = Rows::Bundle;

 public:
  Transitions(Stack<Word>& stack, const Epidemic& rules) : mixing_(Rows::of(stack.mixing.data())) {
    std::size_t column = 0;
    for (const auto& [from, to, by, rate] : rules.table.transitions) {
      arrows_[column] = {Rows::of(stack.in_stage[from].data()), Rows::of(stack.in_stage[to].data()),
                         by ? stack.visible(*by, rules.update) : nullptr};
      if (by) contacts_ |= std::uint64_t{1} << column;
      ++column;
    }
    for (const std::size_t stage : rules.table.carriers()) {
      carrying_.push_back(Rows::of(stack.in_stage[stage].data()));
    }
  }

  /// Makes at most one transition in each lane, out of the `possible` ones, which have a bit each.
  /// A contact comes first, which matters only by the per-edge rule: by the other, no draw allows
  /// two transitions.
  HWY_INLINE void make(std::size_t site, const Word* success, std::uint64_t possible,
                       const Rule& rule) const {
    Bundle moved{};
    for (std::uint64_t left = possible & contacts_; left != 0; left &= left - 1) {
      const int column = std::countr_zero(left);
      const Arrow& arrow = arrows_[column];
      const Bundle exposed = rule.exposure(Rows::repeat(success[column]), column, arrow.by);
      arrow.move(site, mixing_[site] & exposed, moved);
    }
    for (std::uint64_t left = possible & ~contacts_; left != 0; left &= left - 1) {
      const int column = std::countr_zero(left);
      arrows_[column].move(site, Rows::repeat(success[column]), moved);
    }
  }

  HWY_INLINE Bundle carriers(std::size_t site) const {
    Bundle lanes{};
    for (const Bundle* words : carrying_) lanes = lanes | words[site];
    return lanes;
  }

 private:
  struct Arrow {
    Bundle* from;
    Bundle* to;
    const Word* by;

    HWY_INLINE void move(std::size_t site, const Bundle& lanes, Bundle& moved) const {
      const Bundle going = without(from[site] & lanes, moved);
      from[site] = from[site] ^ going;
      to[site] = to[site] | going;
      moved = moved | going;
    }
  };

  const Bundle* mixing_;
  std::array<Arrow, max_transitions> arrows_{};
  std::uint64_t contacts_ = 0;
  std::vector<const Bundle*> carrying_;
};

/// The heart of the kernel. In each lane a site is in one stage, so one draw serves them all.
template <class Word, class Rule>
HWY_NOINLINE void follow_table(Stack<Word>& stack, const Round<Word>& round, const StepContext& at,
                               Rule rule) {
  using Rows = Rule::Rows;
  using Bundle = Rows::Bundle;
  const Transitions<Word, Rule> transitions(stack, *at.rules);
  const Word* const successes = round.successes;
  const std::size_t columns = round.columns;
  const std::uint64_t* const possible = round.possible;
  Bundle* new_cases = Rows::of(round.new_cases);
  Bundle* recoveries = Rows::of(round.recoveries);

  for (const Attempt& attempt : round.attempts) {
    for (std::size_t n = 0; n < Rows::per_site; ++n) {
      const std::size_t site = attempt.site * Rows::per_site + n;
      rule.visit(site);
      const Bundle before = new_cases ? transitions.carriers(site) : Bundle{};
      transitions.make(site, successes + attempt.rank * columns, possible[attempt.rank], rule);
      if (!new_cases) continue;
      const Bundle after = transitions.carriers(site);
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
  using Rows = Rule::Rows;
  using Bundle = Rows::Bundle;
  std::array<Bundle*, stages> in_stage{};
  for (std::size_t s = 1; s < stages; ++s) in_stage[s] = Rows::of(stack.in_stage[s].data());
  const Bundle* const mixing = Rows::of(stack.mixing.data());
  const std::size_t ill = at.rules->table.start;
  const Word* const infectious = stack.visible(ill, at.rules->update);
  const Word* const successes = round.successes;
  const std::uint8_t* const armed = stack.armed.empty() ? nullptr : stack.armed.data();
  const bool watched = stack.watched.is_kept();
  Bundle* new_cases = Rows::of(round.new_cases);
  Word* recoveries = round.recoveries;  // only ever of a single row
  const bool prefetching = round.outgrows_cache && round.attempts.size() > prefetch_lead;
  const Attempt* const prefetch_end =
      round.attempts.data() + (prefetching ? round.attempts.size() - prefetch_lead : 0);

  for (const Attempt& attempt : round.attempts) {
    if (Rows::depth == 1 && &attempt < prefetch_end) {
      const Site later = (&attempt)[prefetch_lead].site;
      __builtin_prefetch(mixing + later);
      for (std::size_t s = 1; s < stages; ++s) __builtin_prefetch(in_stage[s] + later);
      rule.prefetch(infectious);
    }
    const Word* const drawn = successes + attempt.rank * stages;
    std::array<Bundle, stages> success;
    for (std::size_t s = 0; s < stages; ++s) success[s] = Rows::repeat(drawn[s]);

    const std::size_t first = attempt.site * Rows::per_site;
    HWY_UNROLL(8)
    for (std::size_t n = 0; n < Rows::per_site; ++n) {
      const std::size_t site = first + n;
      rule.visit(site);
      Bundle entering = mixing[site] & rule.exposure(success[0], 0, infectious);
      for (std::size_t s = 1; s < stages; ++s) entering = without(entering, in_stage[s][site]);
      if (new_cases) [[unlikely]] {
        *new_cases++ = entering;
        if (recoveries) *recoveries++ = infectious[site] & drawn[ill];
      }
      for (std::size_t s = 1; s < stages; ++s) {
        const Bundle leaving = in_stage[s][site] & success[s];
        in_stage[s][site] = (in_stage[s][site] ^ leaving) | entering;
        entering = leaving;
      }
    }

    if constexpr (stages == 2) {
      if (armed && armed[attempt.site] != 0) [[unlikely]] {
        if (!watched || sees_a_zombie<Rows::depth>(stack, attempt.site)) hunt(stack, attempt, at);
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
  } else if (depth == max_depth) {
    make_attempts(stack, round, at, stacked_partners<Word, max_depth>(graph, round));
  } else if (depth > 1) {
    make_attempts(stack, round, at, stacked_partners<Word, max_depth / 2>(graph, round));
  } else {
    if (!at.rules->is_continuous()) find_partners(graph, round.attempts, round.partners);
    make_attempts(stack, round, at, PartnerRule<Word, 1>{round.partners});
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
