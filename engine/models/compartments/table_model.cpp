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

  std::vector<std::string> labels{"empty"};
  labels.insert(labels.end(), compartments.states.begin(), compartments.states.end());
  description.fields = network_fields(std::move(labels));
  description.takes_weights = true;
  return description;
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
  rules.average_last = point.count("average_last");
  if (point.find("steps")) rules.steps = point.count("steps");
  if (rules.is_continuous()) {
    rules.step_length = point.find("step_length").value_or(1);
    rules.hop_rate = point.number("mobility");
    rules.population.mobility = Chance();
  }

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
