#include "engine/models/mean_field/mean_field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/models/mean_field/integrator.hpp"

namespace episweep::mean_field {
namespace {

enum class Kind { sis, sir, quarantine };

/// The integrator is explicit, so its steps shrink as the rates grow.
constexpr double max_rate = 1000;

/// An observable that is a function of the densities.
struct Curve {
  const char* name;
  const char* meaning;
  double (*value)(const Equations&, const Densities&);
  double bound = 1;
};

double share_in_quarantine(const Densities& d) {
  const double players = d[x_n] + d[y_n] + d[x_q] + d[y_q];
  return players > 0 ? (d[x_q] + d[y_q]) / players : 0;
}

template <Compartment compartment>
double density(const Equations& /*equations*/, const Densities& d) {
  return d[compartment];
}

std::vector<Curve> curves_of(Kind kind) {
  std::vector<Curve> curves{{"susceptible", "density of susceptibles",
                             [](auto&, auto& d) { return std::min(d[x_n] + d[x_q], 1.0); }},
                            {"infected", "density of infected",
                             [](auto&, auto& d) { return std::min(d[y_n] + d[y_q], 1.0); }},
                            {"incidence", "new cases per agent and unit of time",
                             [](auto& e, auto& d) { return e.incidence(d); }, max_rate}};
  if (kind != Kind::sis) curves.push_back({"recovered", "density of recovered", density<removed>});
  if (kind != Kind::quarantine) return curves;
  curves.insert(curves.end(),
                {{"unquarantined", "density of susceptibles out of quarantine", density<x_n>},
                 {"quarantined", "density of susceptibles in quarantine", density<x_q>},
                 {"infected_unquarantined", "density of infected out of quarantine", density<y_n>},
                 {"infected_quarantined", "density of infected in quarantine", density<y_q>},
                 {"cooperators", "share in quarantine of those not recovered",
                  [](auto&, auto& d) { return share_in_quarantine(d); }},
                 {"defectors", "share out of quarantine of those not recovered",
                  [](auto&, auto& d) { return 1 - share_in_quarantine(d); }}});
  return curves;
}

Parameter rate(const char* name, const char* meaning, std::optional<double> fallback = {},
               const char* if_absent = "") {
  return {.name = name,
          .meaning = meaning,
          .max = max_rate,
          .fallback = fallback,
          .if_absent = if_absent};
}

std::vector<Parameter> parameters_of(Kind kind) {
  std::vector<Parameter> parameters{rate("b", "infection rate", {}, "1 - c"),
                                    rate("c", "recovery rate")};
  if (kind == Kind::quarantine) {
    parameters = quarantine::game_parameters(1);
    parameters.insert(
        parameters.end(),
        {rate("beta_n", "infection rate out of quarantine", 5),
         rate("beta_q", "infection rate in quarantine", 1),
         rate("beta_a", "infection rate between the two", {}, "0.1 (beta_n + beta_q) / 2"),
         rate("gamma", "recovery rate", 1),
         probability("quarantined_fraction", "share of each group that starts in quarantine",
                     0.5)});
  }
  parameters.insert(parameters.end(),
                    {probability("initial_fraction", "density of infected at the start", 0.01),
                     prominence_parameter(),
                     integer("steps", "length of the run, in units of time", 0, max_steps, 100),
                     {.name = "interval",
                      .meaning = "time between the values of a series",
                      .min = 1e-6,
                      .max = max_steps,
                      .fallback = 1}});
  return parameters;
}

Description describe(Kind kind, std::string name, std::string summary) {
  Description model{
      .name = std::move(name),
      .summary = std::move(summary),
      .deterministic = true,
      .parameters = parameters_of(kind),
      .example = {.parameters = {{"b", "{ from = 0, to = 1, step = 0.05 }"}, {"c", "0.25"}}}};
  if (kind == Kind::quarantine) {
    model.example.parameters = {{"zeta", "{ from = 0, to = 10, step = 1 }"}};
  }
  for (const Curve& curve : curves_of(kind)) {
    model.observables.push_back({curve.name, curve.meaning, curve.bound, true});
  }
  model.observables.insert(model.observables.end(),
                           {{"peak", "highest density of infected"},
                            {"peak_time", "time of the highest density of infected", max_steps},
                            {"waves", "number of waves of infection", max_steps}});
  return model;
}

Equations equations_of(Kind kind, const Point& point) {
  if (kind != Kind::quarantine) {
    const double c = point.number("c");
    if (c > 1 && !point.find("b")) {
      throw ParameterError(
          "c", fmt::format("b defaults to 1 - c, which is negative at c = {}; give b", c));
    }
    return {.beta_n = point.find("b").value_or(1 - c), .gamma = c, .immunity = kind == Kind::sir};
  }
  const double beta_n = point.number("beta_n");
  const double beta_q = point.number("beta_q");
  return {.beta_n = beta_n,
          .beta_q = beta_q,
          .beta_a = point.find("beta_a").value_or(0.1 * (beta_n + beta_q) / 2),
          .gamma = point.number("gamma"),
          .game = {.omega = point.number("omega"),
                   .risk_per_density = point.number("zeta") * beta_n,
                   .noise = point.number("noise")}};
}

Densities start_of(Kind kind, const Point& point) {
  const double y = point.number("initial_fraction");
  const double q = kind == Kind::quarantine ? point.number("quarantined_fraction") : 0;
  return {(1 - y) * (1 - q), (1 - y) * q, y * (1 - q), y * q, 0};
}

Timeline timeline_of(const Point& point) {
  const std::vector<std::string>& axes = point.settings().axes;
  if (std::find(axes.begin(), axes.end(), "interval") != axes.end()) {
    throw ParameterError("interval",
                         "interval sets the time axis and cannot be swept; give one number");
  }
  const double interval = point.number("interval");
  const double outputs = point.number("steps") / interval;
  if (outputs > max_steps || std::abs(outputs - std::round(outputs)) > 1e-12 * outputs) {
    throw ParameterError("interval", fmt::format("interval = {} must divide steps = {} into at "
                                                 "most {:.0f} equal parts; change one of them",
                                                 interval, point.count("steps"), max_steps));
  }
  return {static_cast<std::uint32_t>(std::round(outputs)), interval};
}

class MeanFieldSimulation final : public Simulation {
 public:
  MeanFieldSimulation(Kind kind, const Point& point)
      : curves_(curves_of(kind)),
        equations_(equations_of(kind, point)),
        start_(start_of(kind, point)),
        timeline_(timeline_of(point)),
        prominence_(point.number("prominence")) {}

  void run(ReplicaKey /*key*/, Recorder& recorder) override {
    Integrator integrator(equations_, start_, prominence_);
    for (std::uint32_t output = 0; output <= timeline_.steps; ++output) {
      integrator.advance_to(output * timeline_.interval, recorder);
      for (std::size_t i = 0; i < curves_.size(); ++i) {
        const double value = curves_[i].value(equations_, integrator.densities());
        recorder.set(0, i, value);
        if (recorder.wants_series(i)) recorder.series(0, i)[output] = value;
      }
    }
    recorder.set(0, curves_.size(), std::min(integrator.curve().peak(), 1.0));
    recorder.set(0, curves_.size() + 1, integrator.curve().peak_time());
    recorder.set(0, curves_.size() + 2, integrator.curve().count());
  }

 private:
  std::vector<Curve> curves_;
  Equations equations_;
  Densities start_;
  Timeline timeline_;
  double prominence_;
};

class MeanFieldModel final : public Model {
 public:
  MeanFieldModel(Kind kind, std::string name, std::string summary)
      : kind_(kind), description_(describe(kind, std::move(name), std::move(summary))) {}

  const Description& description() const override { return description_; }

  std::unique_ptr<Simulation> prepare(const Batch& batch) const override {
    return std::make_unique<MeanFieldSimulation>(kind_, batch.points.front());
  }

  void check(const Point& point) const override {
    equations_of(kind_, point);
    timeline_of(point);
  }

  std::optional<Timeline> timeline(const Point& point) const override { return timeline_of(point); }

 private:
  Kind kind_;
  Description description_;
};

}  // namespace
}  // namespace episweep::mean_field

namespace episweep {

using mean_field::Kind;
using mean_field::MeanFieldModel;

std::shared_ptr<const Model> sis_mean_field_model() {
  return std::make_shared<MeanFieldModel>(Kind::sis, "sis-mean-field", "the rate equations of SIS");
}

std::shared_ptr<const Model> sir_mean_field_model() {
  return std::make_shared<MeanFieldModel>(Kind::sir, "sir-mean-field", "the rate equations of SIR");
}

std::shared_ptr<const Model> quarantine_mean_field_model() {
  return std::make_shared<MeanFieldModel>(Kind::quarantine, "quarantine-mean-field",
                                          "the rate equations of SIR with a quarantine game");
}

}  // namespace episweep
