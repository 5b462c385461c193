#include "engine/models/sir_family.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/models/compartments/compartment_model.hpp"
#include "engine/models/networks.hpp"

namespace episweep {
namespace {

/// A stage after the susceptible one.
struct Stage {
  Quantity quantity;
  std::string rate{};  ///< the parameter that ends it; none if it is final
};

/// One member of the family: a row of the table of transitions.
struct Member {
  std::string name;
  std::string summary;
  std::vector<Stage> stages;

  bool has_rate(std::string_view rate) const {
    return std::any_of(stages.begin(), stages.end(),
                       [&](const Stage& stage) { return stage.rate == rate; });
  }

  /// Whether every agent who catches the disease ends up immune for good.
  bool dies_out() const { return has_rate("c") && stages.back().rate.empty(); }
};

std::vector<Member> members() {
  using enum Quantity;
  const Stage latent{exposed, "incubation"};
  const Stage ill{infected, "c"};
  const Stage immune_for_now{recovered, "waning"};
  return {{"sis", "the infected become susceptible again", {ill}},
          {"sir", "the infected become immune for good", {ill, {recovered}}},
          {"sirs", "SIR with immunity that wanes", {ill, immune_for_now}},
          {"sei", "a latent stage, then infection for good", {latent, {infected}}},
          {"seir", "SIR with a latent stage", {latent, ill, {recovered}}},
          {"seirs", "SEIR with immunity that wanes", {latent, ill, immune_for_now}}};
}

std::vector<Parameter> parameters_of(const Member& member) {
  std::vector<Parameter> all{probability("b", "probability of infection")};
  if (member.has_rate("c")) all.front().if_absent = "1 - c";
  for (const Parameter& rate :
       {probability("c", "probability that an infected agent recovers"),
        probability("incubation", "probability that an exposed agent becomes infectious"),
        probability("waning", "probability that a recovered agent becomes susceptible")}) {
    if (member.has_rate(rate.name)) all.push_back(rate);
  }
  all.push_back(choice("update", "all sites at once, or one random site after another",
                       {"synchronous", "sequential"}));
  all.push_back(choice("contact", "n infectious neighbours of k give b n / k, or 1 - (1 - b)^n",
                       {"fraction", "per-edge"}));
  for (Parameter& shared : population_parameters({})) all.push_back(std::move(shared));
  all.push_back(integer("steps", "length of a run", 0, max_steps));
  if (member.dies_out()) all.back().if_absent = "until the disease dies out";
  all.push_back(averaging_parameter(1));
  return all;
}

Description::Example example_of(const Member& member) {
  Description::Example example{"square", {{"L", "40"}}};
  example.parameters.push_back(
      {member.has_rate("c") ? "c" : "b", "{ from = 0.05, to = 0.5, step = 0.05 }"});
  if (member.has_rate("incubation")) example.parameters.push_back({"incubation", "0.3"});
  if (member.has_rate("waning")) example.parameters.push_back({"waning", "0.05"});
  if (!member.dies_out()) example.parameters.push_back({"steps", "200"});
  return example;
}

Description describe(const Member& member) {
  std::vector<std::string> labels{"empty", "susceptible"};
  for (const Stage& stage : member.stages) labels.push_back(declare(stage.quantity).name);
  return {.name = member.name,
          .summary = member.summary,
          .parameters = parameters_of(member),
          .fields = network_fields(std::move(labels)),
          .example = example_of(member)};
}

class FamilyModel final : public CompartmentModel {
 public:
  explicit FamilyModel(const Member& member) : CompartmentModel(describe(member)), member_(member) {
    using enum Quantity;
    offer(susceptible);
    for (const Stage& stage : member.stages) offer(stage.quantity);
    for (const Quantity quantity : {survival, duration, peak, peak_time, incidence,
                                    infected_surviving, spread, reached_edge}) {
      offer(quantity);
    }
    offer_clusters();
  }

  Epidemic epidemic(const Point& point) const override {
    const NetworkSpec network = network_of(point);
    Epidemic rules{
        .network = network,
        .population = population_of(point, network, {}),
        .cycle = cycle_of(point),
        .update = point.word("update") == "sequential" ? Update::sequential : Update::synchronous,
        .contact = point.word("contact") == "per-edge" ? Contact::per_edge : Contact::fraction,
        .average_last = point.count("average_last")};
    if (point.find("steps")) {
      rules.steps = point.count("steps");
    } else {
      check_that_it_ends(rules);
    }
    return rules;
  }

 private:
  Cycle cycle_of(const Point& point) const {
    Cycle cycle{.stages = member_.stages.size() + 1};
    cycle.leave[0] = point.find("b") ? point.number("b") : 1 - point.number("c");
    for (std::size_t s = 1; s < cycle.stages; ++s) {
      const Stage& stage = member_.stages[s - 1];
      if (stage.quantity == Quantity::infected) cycle.infectious = s;
      if (!stage.rate.empty()) cycle.leave[s] = point.number(stage.rate);
    }
    return cycle;
  }

  void check_that_it_ends(const Epidemic& rules) const {
    if (!member_.dies_out()) {
      throw ParameterError(
          "steps", fmt::format("in {} the disease may last for ever; set steps", member_.name));
    }
    for (std::size_t s = 1; s <= rules.cycle.infectious; ++s) {
      if (Chance(rules.cycle.leave[s]).possible()) continue;
      const std::string& rate = member_.stages[s - 1].rate;
      throw ParameterError(rate, fmt::format("with {0} = {1} the run would never end; raise {0}, "
                                             "or set steps",
                                             rate, rules.cycle.leave[s]));
    }
    if (rules.average_last > 1) {
      throw ParameterError("average_last",
                           "average_last needs a run of fixed length; set steps, or remove it");
    }
  }

  Member member_;
};

}  // namespace

std::vector<std::shared_ptr<const Model>> sir_family() {
  std::vector<std::shared_ptr<const Model>> models;
  for (const Member& member : members()) models.push_back(std::make_shared<FamilyModel>(member));
  return models;
}

}  // namespace episweep
