#include "analysis/run_studies/threshold/search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analysis/run_studies/threshold/bracketing.hpp"
#include "analysis/run_studies/threshold/peak_search.hpp"

namespace episweep {
namespace {

using Outcome = Finding::Outcome;

constexpr std::uint32_t shortest_steps = 24;
constexpr std::uint32_t steps_to_trust_a_runaway = 96;
constexpr double wanted_survivors = 120;  // these give a growth to about 0.1
constexpr std::size_t bracketing_values = 7;
constexpr std::size_t measuring_values = 5;
constexpr int most_looks = 8;   // at one length of run
constexpr int most_shifts = 3;  // at one number of replicas

double reached_edge(const Spreading& spreading) {
  double most = 0;
  for (const Curve& curve : spreading.mean()) most = std::max(most, curve.back().reached_edge);
  return most;
}

/// Doubles the length of the runs while the bracket closes in, then quadruples their number.
class Search {
 public:
  Search(const Question& question, const Experiment& experiment)
      : question_(question),
        experiment_(experiment),
        limits_{question.values.front(), question.values.back()},
        bracket_(limits_) {}

  Finding find() {
    int halvings = 0;
    while (question_.steps >> (halvings + 1) >= shortest_steps) ++halvings;
    for (; halvings >= 0; --halvings) {
      if (const std::optional<Finding> end = narrow(question_.steps >> halvings)) return *end;
    }

    std::vector<std::uint32_t> sizes{question_.replicas};
    do {
      sizes.push_back(std::max(sizes.back() / 4, bracketing_replicas()));
    } while (sizes.back() / 4 >= bracketing_replicas() && sizes.back() > bracketing_replicas());
    std::reverse(sizes.begin(), sizes.end());
    Finding finding;
    for (const std::uint32_t size : sizes) finding = measure(size);
    return finding;
  }

 private:
  Spreading run(std::size_t values, std::uint32_t steps, std::uint32_t blocks,
                std::uint32_t replicas) {
    return experiment_({++rounds_, bracket_.values(values), time_ladder(steps), blocks, replicas});
  }

  std::uint32_t bracketing_replicas() const {
    return static_cast<std::uint32_t>(
        std::min<double>(wanted_survivors / survival_, question_.replicas));
  }

  /// Gives a finding if that ends the search.
  std::optional<Finding> narrow(std::uint32_t steps) {
    using enum Bracketing::Verdict;
    const bool longest = steps == question_.steps;
    for (int look = 0; look < most_looks; ++look) {
      const Spreading spreading = run(bracketing_values, steps, 1, bracketing_replicas());
      tilt_ += tilt(spreading.mean());
      const Bracketing found = narrow_bracket(spreading, limits_, tilt_ > 0);
      if (found.verdict == all_dying && longest) {
        return Finding{.outcome = Outcome::all_absorbing, .reached_edge = reached_edge(spreading)};
      }
      if ((found.verdict != open && longest) ||
          (found.verdict == all_running_away && steps >= steps_to_trust_a_runaway)) {
        return Finding{.outcome = Outcome::all_active};
      }
      bracket_ = found.next;
      if (found.resolved) {
        survival_ = std::max(found.survival, survival_ / 3);
        break;
      }
    }
    return std::nullopt;
  }

  /// Also centres the bracket on what it finds, for the next round.
  Finding measure(std::uint32_t replicas) {
    for (int shift = 0; shift < most_shifts; ++shift) {
      const Spreading spreading =
          run(measuring_values, question_.steps, threshold_blocks, per_block(replicas));
      // The wide early rounds fix the shape of the parabola, and the narrow late ones its height.
      measured_ = measured_ ? join(*measured_, spreading) : spreading;
      const std::optional<Estimate> estimate = estimate_threshold(*measured_, question_.method);
      if (!estimate) return {.reached_edge = reached_edge(spreading)};

      const Measured& threshold = estimate->threshold;
      const Bracket tried = bracket_;
      if (tried.holds(threshold.value)) {
        // Wide enough to hold the next reading, and narrow enough for a parabola.
        const double width =
            std::clamp(6 * threshold.statistical, 0.15 * estimate->scale, 0.6 * estimate->scale);
        bracket_ = limits_.part(threshold.value, width);
        return {Outcome::found, estimate, estimate->reached_edge};
      }
      if (threshold.value < tried.low ? tried.low == limits_.low : tried.high == limits_.high) {
        return {.outcome = Outcome::outside};
      }
      const double reach = tried.width() / 4;
      bracket_ = limits_.part(std::clamp(threshold.value, tried.low - reach, tried.high + reach),
                              tried.width());
    }
    return {};
  }

  const Question& question_;
  const Experiment& experiment_;
  Bracket limits_;
  Bracket bracket_;
  double survival_ = 0.6;  // expected in the next round
  double tilt_ = 0;        // of all the rounds, as a narrow one may show nothing but noise
  std::optional<Spreading> measured_;
  std::uint32_t rounds_ = 0;
};

/// Every rule asks for the same runs here, so that one result serves them all.
Finding read_given_values(const Question& question, const Experiment& experiment) {
  const bool best_r2 = question.method.rule == Method::Rule::best_r2;
  std::vector<std::uint32_t> times = time_ladder(question.steps);
  if (best_r2) {
    times.resize(std::size_t{question.steps} + 1);
    std::iota(times.begin(), times.end(), 0);
  }
  const Spreading spreading = experiment(
      {0, question.values, std::move(times), threshold_blocks, per_block(question.replicas)});
  const std::optional<Estimate> estimate = estimate_threshold(spreading, question.method);
  if (!estimate) return {.reached_edge = reached_edge(spreading)};
  const double found = estimate->threshold.value;
  if (found <= question.values.front() || found >= question.values.back()) {
    return {.outcome = Outcome::outside};
  }
  return {Outcome::found, estimate, estimate->reached_edge};
}

}  // namespace

Finding find_threshold(const Question& question, const Experiment& experiment) {
  if (question.method.seeks_a_peak()) return find_peak(question, experiment);
  Finding finding = question.method.search ? Search(question, experiment).find()
                                           : read_given_values(question, experiment);
  if (!finding.estimate) return finding;
  if (finding.estimate->crowding > question.capacity) return {.outcome = Outcome::filled};
  if (!std::isfinite(finding.estimate->threshold.error())) finding.outcome = Outcome::undecided;
  return finding;
}

}  // namespace episweep
