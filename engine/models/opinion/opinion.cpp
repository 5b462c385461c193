#include "engine/models/opinion/opinion.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/models/opinion/declaration.hpp"
#include "engine/models/opinion/dynamics.hpp"
#include "engine/models/trace.hpp"
#include "engine/models/waves.hpp"

namespace episweep::opinion {
namespace {

constexpr double absent = std::numeric_limits<double>::quiet_NaN();

/// The observables that have a value at every step.
using Values = std::array<double, plus_won>;

template <class Trait>
double count_of(const std::vector<Trait>& traits, Trait wanted) {
  std::uint32_t count = 0;
  for (const Trait trait : traits) count += static_cast<std::uint32_t>(trait == wanted);
  return count;
}

double mean_reputation_of_minus(const Agents& agents) {
  std::uint64_t sum = 0;
  std::uint32_t count = 0;
  for (std::size_t i = 0; i < agents.opinion.size(); ++i) {
    const std::uint32_t counts =
        static_cast<std::uint32_t>(agents.activity[i] == Activity::active) &
        static_cast<std::uint32_t>(agents.opinion[i] == Opinion::minus);
    sum += agents.attractiveness[i] & (0 - counts);
    count += counts;
  }
  return count > 0 ? static_cast<double>(sum) * 0x1p-32 / count : absent;
}

/// The curves of major outbreaks are given for every run, since only its end tells which it is.
Values measure(const Agents& agents) {
  const auto all = static_cast<double>(agents.opinion.size());
  const double cases = count_of(agents.health, Health::infected);
  const double immune = count_of(agents.health, Health::recovered);
  Values values{};
  values[magnetization] = (2 * count_of(agents.opinion, Opinion::plus) - all) / all;
  values[active] = count_of(agents.activity, Activity::active) / all;
  values[reputation_minus] = mean_reputation_of_minus(agents);
  values[susceptible] = values[susceptible_major] = (all - cases - immune) / all;
  values[infected] = values[infected_major] = cases / all;
  values[recovered] = values[recovered_major] = immune / all;
  values[survival] = cases > 0 ? 1 : 0;
  values[infected_surviving] = cases > 0 ? cases / all : absent;
  values[infected_plus] = values[magnetization] == 1 ? values[infected_surviving] : absent;
  values[infected_minus] = values[magnetization] == -1 ? values[infected_surviving] : absent;
  return values;
}

template <class Trait>
std::vector<double> codes_of(const std::vector<Trait>& traits) {
  std::vector<double> codes(traits.size());
  std::transform(traits.begin(), traits.end(), codes.begin(),
                 [](Trait trait) { return static_cast<double>(trait); });
  return codes;
}

void add_snapshot(Recorder& recorder, std::uint32_t step, const Dynamics& dynamics) {
  const Agents& agents = dynamics.agents();
  std::vector<double> ends;
  for (const Edge link : dynamics.links()) {
    ends.push_back(link.a);
    ends.push_back(link.b);
  }
  std::vector<double> coordinates;
  for (const auto [x, y] : agents.position) {
    coordinates.insert(coordinates.end(), {x * 0x1p-32, y * 0x1p-32});
  }

  std::size_t field = 0;
  const auto add = [&](std::vector<Frame::Dimension> shape, std::vector<double> values) {
    recorder.add(
        {.field = field++, .step = step, .shape = std::move(shape), .values = std::move(values)});
  };
  const Frame::Dimension agent{"agent", agents.position.size()};
  add({agent}, codes_of(agents.health));
  add({{"edge", dynamics.links().size()}, {"end", 2}}, std::move(ends));
  add({agent, {"coordinate", 2}}, std::move(coordinates));
  add({agent}, codes_of(agents.opinion));
  add({agent}, codes_of(agents.activity));
}

class OpinionSimulation final : public Simulation {
 public:
  explicit OpinionSimulation(const Point& point)
      : rules_(rules_of(point)),
        span_(span_of(point)),
        last_step_(span_.steps.value_or(point.count("step_limit"))),
        major_fraction_(point.number("major_fraction")),
        dynamics_(rules_) {}

  void run(ReplicaKey key, Recorder& recorder) override {
    dynamics_.start(key);
    Trace trace(recorder, span_);
    Waves curve;
    Values values{};
    std::uint32_t step = 0;
    for (;; dynamics_.advance(key, ++step)) {
      recorder.check_interrupt(step);
      values = measure(dynamics_.agents());
      trace.add(values);
      curve.add(step, values[infected]);
      if (recorder.wants_snapshot(step)) add_snapshot(recorder, step, dynamics_);
      if (has_ended(values) || step == last_step_) break;
    }
    trace.finish(values);
    for (const std::uint32_t at : recorder.snapshot_steps()) {
      if (at > step) add_snapshot(recorder, at, dynamics_);
    }
    record_outcome(recorder, values, curve, step);
  }

 private:
  static bool has_consensus(const Values& values) { return std::abs(values[magnetization]) == 1; }

  bool has_ended(const Values& values) const {
    return rules_.disease == Disease::none ? has_consensus(values) : values[infected] == 0;
  }

  void record_outcome(Recorder& recorder, const Values& last, const Waves& curve,
                      std::uint32_t steps) const {
    const bool ended = has_ended(last);
    const bool is_major = rules_.disease == Disease::sir && last[recovered] >= major_fraction_;
    if (has_consensus(last)) recorder.set(0, plus_won, last[magnetization] > 0 ? 1 : 0);
    recorder.set(0, duration, ended ? steps : absent);
    recorder.set(0, peak, curve.peak());
    recorder.set(0, peak_time, curve.peak_time());
    recorder.set(0, major, is_major ? 1 : 0);
    recorder.set(0, cut_off, ended || rules_.disease == Disease::sis ? 0 : 1);
    if (is_major) {
      recorder.set(0, duration_major, ended ? steps : absent);
      recorder.set(0, peak_major, curve.peak());
      recorder.set(0, peak_time_major, curve.peak_time());
      return;
    }
    for (const Place place : {susceptible_major, infected_major, recovered_major}) {
      recorder.set(0, place, absent);
      const std::span<double> series = recorder.series(0, place);
      std::fill(series.begin(), series.end(), absent);
    }
  }

  Rules rules_;
  Span span_;
  std::uint32_t last_step_;
  double major_fraction_;
  Dynamics dynamics_;
};

class OpinionModel final : public Model {
 public:
  const Description& description() const override { return description_; }

  std::unique_ptr<Simulation> prepare(const Batch& batch) const override {
    return std::make_unique<OpinionSimulation>(batch.points.front());
  }

  void check(const Point& point) const override {
    rules_of(point);
    span_of(point);
  }

  double bytes(const Batch& batch) const override {
    const Rules rules = rules_of(batch.points.front());
    return 80.0 * rules.agents + 24 * most_links(rules);
  }

 private:
  Description description_ = describe();
};

}  // namespace
}  // namespace episweep::opinion

namespace episweep {

std::shared_ptr<const Model> opinion_model() {
  return std::make_shared<const opinion::OpinionModel>();
}

}  // namespace episweep
