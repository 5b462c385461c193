#include "engine/models/quarantine/quarantine.hpp"

#include <array>
#include <cmath>

#include "engine/base/error.hpp"
#include "engine/models/networks.hpp"
#include "engine/models/population.hpp"
#include "engine/models/quarantine/dynamics.hpp"
#include "engine/models/trace.hpp"
#include "engine/models/waves.hpp"
#include "engine/network/motion.hpp"

namespace episweep::quarantine {
namespace {

constexpr double default_initial_fraction = 0.01;

/// The places of the observables that follow those of `QuarantineSimulation::measure`.
enum Outcome : std::size_t { peak = 8, peak_time, waves, duration, cut_off };

std::vector<Parameter> declare_parameters() {
  const auto weight = [](const char* name, const char* meaning, double fallback) {
    return Parameter{.name = name, .meaning = meaning, .max = max_payoff, .fallback = fallback};
  };
  std::vector<Parameter> parameters = game_parameters(1.2);
  const auto append = [&](const std::vector<Parameter>& more) {
    parameters.insert(parameters.end(), more.begin(), more.end());
  };
  append({probability("beta_n", "probability of infecting an unquarantined neighbour", 0.99),
          probability("beta_q", "probability of infecting a quarantined neighbour", 0),
          probability("gamma", "probability of recovery", 0.26),
          probability("quarantined_fraction", "share of the susceptible that start in quarantine",
                      0.5),
          choice("game", "payoffs from the infected density alone, or summed over the neighbours",
                 {"pair", "neighbourhood"}),
          weight("exposure_cost",
                 "neighbourhood game: cost of each infected neighbour out of quarantine, in omegas",
                 3500),
          weight("needless_cost",
                 "neighbourhood game: cost of each recovered neighbour in quarantine, in omegas",
                 3000),
          weight("reward",
                 "neighbourhood game: gain from each of these with the other strategy, in omegas",
                 0.5),
          integer("partners", "complete network: agents met in each attempt", 1, 1000, 4),
          prominence_parameter()});
  append(population_parameters(default_initial_fraction));
  append(span_parameters());
  return parameters;
}

Description describe() {
  const auto density = [](const char* name, const char* meaning) {
    return Observable{.name = name, .meaning = meaning, .has_series = true};
  };
  return {
      .name = "quarantine",
      .summary = "SIR with a game of voluntary quarantine",
      .on_network = true,
      .parameters = declare_parameters(),
      .observables =
          {density("susceptible", "density of susceptibles"),
           density("unquarantined", "density of susceptibles out of quarantine"),
           density("quarantined", "density of susceptibles in quarantine"),
           density("infected", "density of infected"),
           density("recovered", "density of recovered"),
           density("cooperators",
                   "density of quarantined, plus recovered in the neighbourhood game"),
           density("defectors",
                   "density of unquarantined, plus infected in the neighbourhood game"),
           density("incidence", "new cases per agent and step"),
           {.name = "peak", .meaning = "highest density of infected"},
           {.name = "peak_time",
            .meaning = "step of the highest density of infected",
            .bound = max_steps},
           {.name = "waves", .meaning = "number of waves of infection", .bound = max_steps},
           {.name = "duration",
            .meaning = "steps until the last case recovers",
            .bound = max_steps,
            .conditional = true},
           {.name = "cut_off",
            .meaning = "share of runs that still had cases at their last step",
            .warning = "some epidemics were cut off before their end, and `duration` leaves them "
                       "out; raise `steps` to see them through"}},
      .fields = network_fields({"empty", "unquarantined", "quarantined", "infected", "recovered"}),
      .example = {"square", {{"L", "50"}, {"zeta", "{ from = 0, to = 40, step = 5 }"}}}};
}

Rules rules_of(const Point& point, const NetworkSpec& network) {
  std::array<Chance, 5> transmission{};
  transmission[unquarantined] = Chance(point.number("beta_n"));
  transmission[quarantined] = Chance(point.number("beta_q"));
  return {.game = {.omega = point.number("omega"),
                   .risk_per_density = point.number("zeta") * point.number("beta_n"),
                   .noise = point.number("noise"),
                   .exposure_cost = point.number("exposure_cost"),
                   .needless_cost = point.number("needless_cost"),
                   .reward = point.number("reward")},
          .neighbourhood_game = point.word("game") == "neighbourhood",
          .transmission = transmission,
          .gamma = Chance(point.number("gamma")),
          .well_mixed = network.kind == NetworkKind::complete,
          .partners = point.count("partners")};
}

class QuarantineSimulation final : public Simulation {
 public:
  explicit QuarantineSimulation(const Point& point)
      : network_(network_of(point)),
        start_(population_of(point, network_.spec(), default_initial_fraction)),
        span_(span_of(point)),
        rules_(rules_of(point, network_.spec())),
        quarantined_fraction_(point.number("quarantined_fraction")),
        prominence_(point.number("prominence")),
        dynamics_(rules_) {}

  void run(ReplicaKey key, Recorder& recorder) override {
    const Graph& graph = network_.draw(key);
    populate(graph, key);
    StepStreams streams(key);
    Trace trace(recorder, span_);
    Waves curve(prominence_);
    const Census& census = dynamics_.census();
    const auto snapshot = [&](std::uint32_t at) {
      add_snapshot(recorder, 0, at, network_.spec(), &graph, dynamics_.states());
    };

    std::uint32_t step = 0;
    for (std::uint32_t new_cases = 0;;) {
      recorder.check_interrupt(step);
      trace.add(measure(new_cases));
      curve.add(step, dynamics_.density(census[infected]));
      if (recorder.wants_snapshot(step)) snapshot(step);
      if (census[infected] == 0 || step == span_.steps.value_or(max_steps)) break;

      const std::uint32_t cases_before = census[infected] + census[recovered];
      ++step;
      dynamics_.step(streams);
      new_cases = census[infected] + census[recovered] - cases_before;
      if (start_.moves()) {
        motion_.move(graph, start_.mobility, key, step, dynamics_.states());
        dynamics_.survey(graph);
      }
    }

    trace.finish(measure(0));
    for (const std::uint32_t at : recorder.snapshot_steps()) {
      if (at > step) snapshot(at);
    }
    const bool ended = census[infected] == 0;
    recorder.set(0, peak, curve.peak());
    recorder.set(0, peak_time, curve.peak_time());
    recorder.set(0, waves, curve.count());
    if (ended) recorder.set(0, duration, step);
    recorder.set(0, cut_off, ended ? 0 : 1);
  }

 private:
  void populate(const Graph& graph, ReplicaKey key) {
    population_.draw(start_, network_.spec(), key);
    std::vector<std::uint8_t>& states = dynamics_.states();
    states.assign(graph.sites(), empty);
    for (const Site site : population_.healthy()) states[site] = unquarantined;
    for (const Site site : population_.first_cases()) states[site] = infected;
    for (const Site site : population_.choose_healthy(quarantined_fraction_, key)) {
      states[site] = quarantined;
    }
    dynamics_.survey(graph);
  }

  std::array<double, peak> measure(std::uint32_t new_cases) const {
    const Census& n = dynamics_.census();
    const bool all_play = rules_.neighbourhood_game;
    return {dynamics_.density(n[unquarantined] + n[quarantined]),
            dynamics_.density(n[unquarantined]),
            dynamics_.density(n[quarantined]),
            dynamics_.density(n[infected]),
            dynamics_.density(n[recovered]),
            dynamics_.density(n[quarantined] + (all_play ? n[recovered] : 0)),
            dynamics_.density(n[unquarantined] + (all_play ? n[infected] : 0)),
            dynamics_.density(new_cases)};
  }

  Network network_;
  PopulationSpec start_;
  Span span_;
  Rules rules_;
  double quarantined_fraction_;
  double prominence_;
  Population population_;
  Dynamics dynamics_;
  Motion motion_;
};

class QuarantineModel final : public Model {
 public:
  const Description& description() const override { return description_; }

  std::unique_ptr<Simulation> prepare(const Batch& batch) const override {
    return std::make_unique<QuarantineSimulation>(batch.points.front());
  }

  void check(const Point& point) const override {
    population_of(point, network_of(point), default_initial_fraction);
    if (!span_of(point).steps && !Chance(point.number("gamma")).possible()) {
      throw ParameterError("gamma",
                           "with gamma = 0 nobody recovers and the run would never end; "
                           "raise gamma or set steps");
    }
  }

  double bytes(const Batch& batch) const override {
    const NetworkSpec network = network_of(batch.points.front());
    return network_bytes(network) + 40.0 * network.sites;
  }

 private:
  Description description_ = describe();
};

}  // namespace
}  // namespace episweep::quarantine

namespace episweep {

std::shared_ptr<const Model> quarantine_model() {
  return std::make_shared<const quarantine::QuarantineModel>();
}

}  // namespace episweep
