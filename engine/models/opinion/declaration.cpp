#include "engine/models/opinion/declaration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "engine/base/error.hpp"
#include "engine/models/trace.hpp"

namespace episweep::opinion {
namespace {

/// Positions have 32 bits, so a length must be this share of the side to be held to 1 in 4000.
constexpr double shortest_length = 1e-6;

std::vector<Parameter> declare_parameters() {
  const auto real = [](const char* name, const char* meaning, double fallback, double min = 0) {
    return Parameter{
        .name = name, .meaning = meaning, .min = min, .max = 1e9, .fallback = fallback};
  };
  std::vector<Parameter> parameters{
      probability("plus_fraction", "share of the agents that start with opinion +1", 0.6),
      real("beta_plus", "infection rate of a case with opinion +1", 1),
      real("beta_minus", "infection rate of a case with opinion -1", 1),
      real("gamma", "recovery rate", 0.2),
      integer("N", "number of agents", 1, max_sites),
      real("density", "agents per unit area", 0.1, 1e-9),
      real("radius", "distance within which active agents are linked", 2),
      real("stride", "length of a move", 2),
      probability("q", "probability that an agent with no links is inactive in the next step", 0.5),
      choice("disease", "the epidemic; with none, a run ends at consensus", {"sir", "sis", "none"}),
      choice("persuasion", "the more reputable agent tends to convince, or, as printed, to yield",
             {"reputation", "as-printed"}),
      probability("major_fraction", "share of recovered that makes an outbreak major", 0.4),
      integer("step_limit", "where a run without steps is cut off", 1, max_steps, 1e6)};
  for (const Parameter& parameter : span_parameters()) parameters.push_back(parameter);
  return parameters;
}

/// In the order of `Place`.
std::vector<Observable> declare_observables() {
  const auto curve = [](const char* name, const char* meaning) {
    return Observable{.name = name, .meaning = meaning, .has_series = true};
  };
  const auto some_curves = [](const char* name, const char* meaning) {
    return Observable{.name = name, .meaning = meaning, .has_series = true, .conditional = true};
  };
  const auto some = [](const char* name, const char* meaning, double bound = 1) {
    return Observable{.name = name, .meaning = meaning, .bound = bound, .conditional = true};
  };
  return {
      curve("magnetization", "mean opinion"),
      curve("active", "density of active agents"),
      some_curves("reputation_minus", "mean attractiveness of the active agents of opinion -1"),
      curve("susceptible", "density of susceptibles"),
      curve("infected", "density of infected"),
      curve("recovered", "density of recovered"),
      curve("survival", "share of runs that still have cases"),
      some_curves("infected_surviving", "density of infected in runs that still have cases"),
      some_curves("susceptible_major", "density of susceptibles in major outbreaks"),
      some_curves("infected_major", "density of infected in major outbreaks"),
      some_curves("recovered_major", "density of recovered in major outbreaks"),
      some_curves("infected_plus", "density of infected in surviving runs where all hold +1"),
      some_curves("infected_minus", "density of infected in surviving runs where all hold -1"),
      some("plus_won", "share of the runs with a consensus in which it is +1"),
      some("duration", "steps until the last case recovers or, with no disease, until consensus",
           max_steps),
      {.name = "peak", .meaning = "highest density of infected"},
      {.name = "peak_time",
       .meaning = "step of the highest density of infected",
       .bound = max_steps},
      {.name = "major", .meaning = "share of runs in which at least major_fraction recovered"},
      some("duration_major", "duration of major outbreaks", max_steps),
      some("peak_major", "highest density of infected in major outbreaks"),
      some("peak_time_major", "step of the peak of major outbreaks", max_steps),
      {.name = "cut_off",
       .meaning = "share of runs stopped before consensus, or before the end of an SIR epidemic",
       .warning = "some runs were cut off before their end, and `duration` leaves them out; "
                  "raise `steps`, or `step_limit` if the job has no `steps`"}};
}

double length_of(const Point& point, const char* name) {
  const double side = std::sqrt(point.number("N") / point.number("density"));
  const double length = point.number(name);
  if (length > 0 && length / side < shortest_length) {
    throw ParameterError(name,
                         fmt::format("{} = {} is too short to resolve in a box of side {:.6g}; "
                                     "use at least {:.3g}, or raise density",
                                     name, length, side, 1.01 * side * shortest_length));
  }
  return length / side;
}

Disease disease_of(const Point& point) {
  const std::string& word = point.word("disease");
  if (word == "none") return Disease::none;
  if (word == "sir") return Disease::sir;
  if (!point.find("steps")) {
    throw ParameterError("disease", "an SIS epidemic may go on for ever; set steps");
  }
  return Disease::sis;
}

Chance recovery_of(const Point& point, const char* beta_name) {
  const double gamma = point.number("gamma");
  const double sum = gamma + point.number(beta_name);
  if (sum == 0) {
    throw ParameterError("gamma", fmt::format("gamma and {0} are both 0, so gamma / ({0} + gamma) "
                                              "has no value; raise one of them",
                                              beta_name));
  }
  const Chance recovery(gamma / sum);
  if (!recovery.possible() && !point.find("steps")) {
    throw ParameterError("gamma",
                         "at this gamma nobody recovers and the run would never end; "
                         "raise gamma or set steps");
  }
  return recovery;
}

}  // namespace

Description describe() {
  return {
      .name = "opinion",
      .summary = "a voter model with reputation among mobile agents, alone or with an epidemic",
      .parameters = declare_parameters(),
      .observables = declare_observables(),
      .fields = {{"state", "the health of each agent", {"susceptible", "infected", "recovered"}},
                 {"edges", "the two agents of each link"},
                 {"position", "where each agent is, as fractions of the box's side"},
                 {"opinion", "the opinion of each agent", {"minus", "plus"}},
                 {"active", "whether each agent is active", {"inactive", "active"}}},
      .example = {.parameters = {{"N", "20"},
                                 {"beta_plus", "0.8"},
                                 {"beta_minus", "1.2"},
                                 {"plus_fraction", "{ from = 0, to = 1, step = 0.1 }"}}}};
}

double most_links(const Rules& rules) {
  const double agents = rules.agents;
  return agents * (agents - 1) / 2 * std::min(std::numbers::pi * rules.radius * rules.radius, 1.0);
}

Rules rules_of(const Point& point) {
  Rules rules{.agents = point.count("N"),
              .plus_agents =
                  static_cast<Site>(std::round(point.number("plus_fraction") * point.number("N"))),
              .radius = length_of(point, "radius"),
              .stride = length_of(point, "stride"),
              .q = Chance(point.number("q")),
              .reputable_yields = point.word("persuasion") == "as-printed",
              .disease = disease_of(point)};
  if (rules.disease != Disease::none) {
    rules.recovery = {recovery_of(point, "beta_minus"), recovery_of(point, "beta_plus")};
  }
  if (most_links(rules) > max_edges) {
    throw ParameterError("radius",
                         fmt::format("the agents could have {:.0f} links, and the limit is {}; "
                                     "lower radius, density or N",
                                     most_links(rules), max_edges));
  }
  return rules;
}

}  // namespace episweep::opinion
