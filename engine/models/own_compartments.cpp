#include "engine/models/own_compartments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "engine/models/compartments/table_model.hpp"

namespace episweep {
namespace {

Parameter declare_name(const std::string& name, const Compartments& compartments) {
  const auto rule = std::find_if(
      compartments.rules.begin(), compartments.rules.end(), [&](const Compartments::Rule& one) {
        return std::count(one.rate.names().begin(), one.rate.names().end(), name) > 0;
      });
  return {.name = name,
          .meaning = fmt::format("{}rate from {} to {}", rule->rate.is_name() ? "" : "in the ",
                                 compartments.states[rule->from], compartments.states[rule->to]),
          .min = std::numeric_limits<double>::lowest()};
}

Description describe(const Compartments& compartments, Description::Example example) {
  Description description{.name = "compartments",
                          .summary = "states and transitions of your own, written in the job file",
                          .example = std::move(example),
                          .compartments = std::make_shared<Compartments>(compartments)};
  for (const std::string& name : compartments.parameters()) {
    description.parameters.push_back(declare_name(name, compartments));
  }
  return description;
}

class OwnCompartments final : public TableModel {
 public:
  OwnCompartments(const Compartments& compartments, Description::Example example)
      : TableModel(describe(compartments, std::move(example)), compartments,
                   compartments.table().carriers(), "prevalence") {}
};

}  // namespace

std::shared_ptr<const Model> compartments_model(const Compartments& compartments) {
  return std::make_shared<OwnCompartments>(compartments, Description::Example{});
}

std::shared_ptr<const Model> compartments_model() {
  enum State : std::size_t { susceptible, exposed, infected, silent, removed };
  const Compartments silent_carriers{
      .states = {"susceptible", "exposed", "infected", "silent", "removed"},
      .start = infected,
      .rules = {{susceptible, exposed, infected, Expression("b")},
                {susceptible, exposed, silent, Expression("quiet * b")},
                {exposed, infected, {}, Expression("p * sigma")},
                {exposed, silent, {}, Expression("(1 - p) * sigma")},
                {infected, removed, {}, Expression("c")},
                {silent, removed, {}, Expression("c")}}};
  return std::make_shared<OwnCompartments>(
      silent_carriers, Description::Example{"erdos-renyi",
                                            {{"b", "{ from = 0, to = 0.8, step = 0.02 }"},
                                             {"quiet", "0.4"},
                                             {"p", "0.7"},
                                             {"sigma", "0.3"},
                                             {"c", "0.1"},
                                             {"N", "1000"},
                                             {"mu", "6"}}});
}

}  // namespace episweep
