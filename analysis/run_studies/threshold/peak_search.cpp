#include "analysis/run_studies/threshold/peak_search.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "analysis/run_studies/threshold/bracketing.hpp"

namespace episweep {
namespace {

using Outcome = Finding::Outcome;
using Points = std::vector<ScanPoint>;

constexpr std::size_t scanned_values = 13;
constexpr std::size_t values_in_a_top = 7;
constexpr double top_level = 0.85;    // of the height: the part of the curve that is fitted
constexpr double flank_level = 0.93;  // a round whose end is higher has not seen that flank
constexpr int most_looks = 12;        // with the fewest runs
constexpr int most_shifts = 3;        // with any other number

/// A bracket from 0 is searched from this share of its upper end.
constexpr double nearly_zero = 1e-6;

/// About one run in variability^2 makes the peak, and errors hold only if there are enough of them.
constexpr double least_large_outbreaks = 20;

/// A bias of more than this many widths cannot be judged from runs of half the length.
constexpr double largest_bias = 0.25;

double lowest(const ScanPoint& point, double errors) {
  return point.fluctuation.value - errors * point.fluctuation.statistical;
}

double highest(const ScanPoint& point, double errors) {
  return lowest(point, -errors);
}

std::size_t top_of(const Points& points) {
  const auto lower = [](const ScanPoint& a, const ScanPoint& b) {
    return a.fluctuation.value < b.fluctuation.value;
  };
  return std::max_element(points.begin(), points.end(), lower) - points.begin();
}

/// Whether the curve surely rises on both sides of some point.
bool has_a_valley(const Points& points) {
  constexpr double sure = 3;  // errors
  for (auto valley = points.begin(); valley != points.end(); ++valley) {
    const auto is_above = [&](const ScanPoint& point) {
      return top_level * lowest(point, sure) > highest(*valley, sure);
    };
    if (std::any_of(points.begin(), valley, is_above) &&
        std::any_of(valley, points.end(), is_above)) {
      return true;
    }
  }
  return false;
}

class PeakSearch {
 public:
  PeakSearch(const Question& question, const Experiment& experiment)
      : question_(question),
        experiment_(experiment),
        ruler_{question.values.front() >= 0},
        lowest_value_(question.values.front() == 0 ? nearly_zero * question.values.back()
                                                   : question.values.front()),
        limits_{ruler_.mark(lowest_value_), ruler_.mark(question.values.back())},
        bracket_(limits_) {}

  Finding find() {
    int looks = most_looks;
    for (const std::uint32_t replicas : sizes()) {
      for (bool resolved = false; !resolved && looks > 0; --looks) resolved = look(replicas);
      looks = most_shifts;
    }
    Finding finding = conclude();
    finding.reached_edge = NAN;
    finding.curve = std::move(curve_);
    return finding;
  }

 private:
  bool is_variability() const { return question_.method.rule == Method::Rule::variability; }

  /// A quasi-stationary run is a long sample by itself.
  std::uint32_t fewest_runs() const {
    if (is_variability()) return 1000;
    return question_.quasi_stationary ? threshold_blocks : 250;
  }

  /// The runs at each value, growing fourfold.
  std::vector<std::uint32_t> sizes() const {
    const std::uint32_t fewest = fewest_runs();
    std::vector<std::uint32_t> all{question_.replicas};
    do {
      all.insert(all.begin(), std::max(all.front() / 4, std::min(fewest, question_.replicas)));
    } while (all.front() / 4 >= fewest);
    if (all.front() > 2 * fewest) all.insert(all.begin(), fewest);  // far values can be costly
    return all;
  }

  std::vector<std::uint32_t> times() const {
    if (is_variability()) return {0};
    if (question_.quasi_stationary) return {question_.steps};
    std::vector<std::uint32_t> all(std::size_t{question_.steps} + 1);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  Fluctuation fluctuation() const {
    if (is_variability()) return &Moments::variability;
    return [agents = question_.agents](const Moments& moments) {
      return agents * moments.susceptibility_per_agent();
    };
  }

  /// Runs a round over the bracket, and moves the bracket to the top of its curve. Returns whether
  /// the round has shown that top.
  bool look(std::uint32_t replicas) {
    const std::vector<double> marks = bracket_.values(scanned_values);
    std::vector<double> values(marks.size());
    std::transform(marks.begin(), marks.end(), values.begin(), [&](double mark) {
      return std::clamp(ruler_.value(mark), lowest_value_, question_.values.back());
    });
    last_ = experiment_({++rounds_, values, times(), threshold_blocks, per_block(replicas)});
    points_ = points_of(Scan(last_), fluctuation());
    several_peaks_ = several_peaks_ || has_a_valley(points_);

    std::erase_if(curve_, [&](const ScanPoint& point) {
      return values.front() <= point.value && point.value <= values.back();
    });
    const auto after = std::find_if(curve_.begin(), curve_.end(), [&](const ScanPoint& point) {
      return point.value > values.back();
    });
    curve_.insert(after, points_.begin(), points_.end());
    return move_bracket(marks);
  }

  bool move_bracket(const std::vector<double>& marks) {
    const std::size_t top = top_of(points_);
    const double level = top_level * lowest(points_[top], 1);
    const auto above = [&](std::size_t v) { return highest(points_[v], 1) - level; };
    std::size_t first = top;
    std::size_t last = top;
    while (first > 0 && above(first - 1) >= 0) --first;
    while (last + 1 < marks.size() && above(last + 1) >= 0) ++last;

    const bool fine_enough = last + 1 - first >= values_in_a_top;
    bool resolved = fine_enough;
    const auto flank = [&](std::size_t inner, std::size_t outer) {
      const double share = fine_enough ? above(inner) / (above(inner) - above(outer)) : 1;
      return marks[inner] + share * (marks[outer] - marks[inner]);
    };
    const auto beyond = [&](std::size_t end, double direction, double limit) {
      if (marks[end] == limit || !is_high(end)) return marks[end];
      resolved = false;
      return std::clamp(marks[end] + direction * bracket_.width() / 2, limits_.low, limits_.high);
    };
    const double low = first > 0 ? flank(first, first - 1) : beyond(first, -1, limits_.low);
    const double high =
        last + 1 < marks.size() ? flank(last, last + 1) : beyond(last, 1, limits_.high);
    if (high - low > 1e-9 * limits_.width()) bracket_ = {low, high};  // else values would repeat
    return resolved;
  }

  bool is_high(std::size_t v) const {
    return points_[v].fluctuation.value >= flank_level * points_[top_of(points_)].fluctuation.value;
  }

  /// The same runs, as if they had been half as long.
  std::optional<Scan> halved() const {
    if (is_variability()) return std::nullopt;
    if (!question_.quasi_stationary) return Scan(last_, true);
    Round round = last_.round;
    round.times.assign(1, question_.steps / 2);
    return Scan(experiment_(round));
  }

  Finding conclude() const {
    const Scan scan(last_);
    if (!estimate_peak(scan, nullptr, ruler_, fluctuation())) {
      const bool at_an_end = bracket_.low == limits_.low || bracket_.high == limits_.high;
      return {.outcome = at_an_end ? Outcome::outside : Outcome::undecided};
    }
    const std::optional<Scan> shorter = halved();
    const Peak peak =
        estimate_peak(scan, shorter ? &*shorter : nullptr, ruler_, fluctuation()).value();

    const double height = peak.height.value;
    if (peak.lag > largest_bias * peak.width.value) return {.outcome = Outcome::unsettled};
    if (!std::isfinite(peak.place.error())) return {};
    if (is_variability() && question_.replicas < least_large_outbreaks * height * height) return {};
    return {.outcome = several_peaks_ ? Outcome::several_peaks : Outcome::found, .peak = peak};
  }

  const Question& question_;
  const Experiment& experiment_;
  Ruler ruler_;
  double lowest_value_;
  Bracket limits_, bracket_;  // as marks on the ruler
  std::uint32_t rounds_ = 0;
  Spreading last_;
  Points points_;  // of the last round
  Points curve_;   // of all the rounds, the later in place of the earlier
  bool several_peaks_ = false;
};

}  // namespace

Finding find_peak(const Question& question, const Experiment& experiment) {
  return PeakSearch(question, experiment).find();
}

}  // namespace episweep
