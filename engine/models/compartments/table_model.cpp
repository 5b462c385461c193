#include "engine/models/compartments/table_model.hpp"

#include <algorithm>
#include <utility>

#include "engine/models/compartments/table_checks.hpp"

namespace episweep {
namespace {

Description completed(Description description, const Compartments& compartments) {
  std::vector<Parameter>& all = description.parameters;
  all.push_back(choice("update", "all sites at once, one random site after another, or by rates",
                       {"synchronous", "sequential", "continuous"}));
  all.push_back(choice("contact", "n infectious neighbours of k give b n / k, or 1 - (1 - b)^n",
                       {"fraction", "per-edge"}));
  for (Parameter& shared : population_parameters({})) {
    if (shared.name == "mobility") shared.hint = rates_hint;
    all.push_back(std::move(shared));
  }
  all.push_back(integer("steps", "length of a run", 0, max_steps));
  if (always_ends(compartments.table())) all.back().if_absent = "until the disease dies out";
  all.push_back(averaging_parameter(1));
  all.push_back({.name = "step_length",
                 .meaning = "time from one step to the next, if update is continuous",
                 .min = 1e-6,
                 .max = 1e6,
                 .if_absent = "1"});
  all.push_back(choice("sampling", "whether a run that would die goes back to an earlier state",
                       {"plain", "quasi-stationary"}));
  all.back().if_absent = "plain";

  std::vector<std::string> labels{"empty"};
  labels.insert(labels.end(), compartments.states.begin(), compartments.states.end());
  description.fields = network_fields(std::move(labels));
  description.takes_weights = true;
  return description;
}

/// The stages, but the first, in which those who have carried the disease no longer do.
StageSet after_the_disease(const Table& table) {
  const StageSet carriers = table.carriers();
  StageSet found;
  for (std::size_t round = 0; round < table.stages; ++round) {
    for (const Transition& step : table.transitions) {
      const bool follows = carriers.has(step.from) || found.has(step.from);
      if (follows && step.to > 0 && !carriers.has(step.to)) found.add(step.to);
    }
  }
  return found;
}

/// Unless the job says otherwise, all who can start infected, and half of the run is averaged.
void set_quasi_stationary(const Point& point, Epidemic& rules) {
  rules.quasi_stationary = true;
  if (!point.find("average_last")) rules.average_last = std::max(rules.steps.value_or(0) / 2, 1U);
  PopulationSpec& population = rules.population;
  const bool as_given = point.find("initial_count") || rules.targeting.chooses_cases();
  rules.starts_full = !as_given && population.initial_fraction.value_or(1) == 1;
  if (!rules.starts_full) return;
  population.initial_fraction.reset();
  population.initial_count = 0;
}

Update update_of(const Point& point) {
  const std::string& word = point.word("update");
  if (word == "continuous") return Update::continuous;
  return word == "sequential" ? Update::sequential : Update::synchronous;
}

}  // namespace

TableModel::TableModel(Description description, Compartments compartments, StageSet ill,
                       const std::string& name_of_ill)
    : CompartmentModel(completed(std::move(description), compartments), compartments.parameters()),
      compartments_(std::move(compartments)),
      table_(compartments_.table()) {
  using enum Quantity;
  const std::vector<std::string>& states = compartments_.states;
  for (std::size_t s = 0; s < states.size(); ++s) {
    offer({s == 0 ? susceptible : density, StageSet::of(s)}, declare(density, states[s]));
  }
  if (std::find(states.begin(), states.end(), name_of_ill) == states.end()) {
    offer({density, ill}, declare(density, name_of_ill));
  }
  for (const Quantity quantity :
       {survival, duration, peak, peak_time, incidence, density_surviving, spread, reached_edge}) {
    offer({quantity, ill}, declare(quantity, name_of_ill));
  }
  offer_clusters();
  if (always_ends(table_)) {
    offer_moments(after_the_disease(table_), "recovered");
  } else {
    offer_moments(ill, name_of_ill);
  }
  offer(lifetime);
}

void TableModel::declare_rates(std::vector<Parameter>& parameters) const {
  for (Parameter& parameter : parameters) {
    if (parameter.name == "step_length") parameter.fallback = 1;
    if (parameter.name != "mobility") continue;
    parameter = {.name = "mobility",
                 .meaning = "rate at which an agent hops to an empty site",
                 .max = max_rate,
                 .fallback = 0};
  }
}

Epidemic TableModel::epidemic(const Point& point) const {
  Epidemic rules = setting_of(point, {});
  rules.update = update_of(point);
  rules.contact = point.word("contact") == "per-edge" ? Contact::per_edge : Contact::fraction;
  if (point.find("average_last")) rules.average_last = point.count("average_last");
  if (point.find("steps")) rules.steps = point.count("steps");
  if (rules.is_continuous()) {
    rules.step_length = point.find("step_length").value_or(1);
    rules.hop_rate = point.number("mobility");
    rules.population.mobility = Chance();
  }
  if (is_quasi_stationary(point.settings())) set_quasi_stationary(point, rules);

  const TableChecks checks(description(), compartments_, point,
                           [&](const std::string& name) { return value_of(point, name); });
  rules.table = table_;
  for (std::size_t place = 0; place < table_.transitions.size(); ++place) {
    rules.table.transitions[place].rate = checks.rate(place);
  }
  checks.check(rules);
  return rules;
}

}  // namespace episweep
