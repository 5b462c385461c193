#include "engine/models/sir_family.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <utility>

#include "engine/models/compartments/table_model.hpp"

namespace episweep {
namespace {

/// A stage after the susceptible one.
struct Stage {
  std::string name;
  std::string rate{};  ///< the parameter that ends it; none if it is final
};

/// One member of the family.
struct Member {
  std::string name;
  std::string summary;
  std::vector<Stage> stages;

  bool has_rate(std::string_view rate) const {
    return rate == "b" || std::any_of(stages.begin(), stages.end(),
                                      [&](const Stage& stage) { return stage.rate == rate; });
  }

  /// Whether every agent who catches the disease ends up immune for good.
  bool dies_out() const { return has_rate("c") && stages.back().rate.empty(); }

  std::size_t infectious() const { return has_rate("incubation") ? 2 : 1; }
};

std::vector<Member> members() {
  const Stage latent{"exposed", "incubation"};
  const Stage ill{"infected", "c"};
  const Stage immune_for_now{"recovered", "waning"};
  return {{"sis", "the infected become susceptible again", {ill}},
          {"sir", "the infected become immune for good", {ill, {"recovered"}}},
          {"sirs", "SIR with immunity that wanes", {ill, immune_for_now}},
          {"sei", "a latent stage, then infection for good", {latent, {"infected"}}},
          {"seir", "SIR with a latent stage", {latent, ill, {"recovered"}}},
          {"seirs", "SEIR with immunity that wanes", {latent, ill, immune_for_now}}};
}

/// A parameter, and what it means in discrete and in continuous time.
struct Rate {
  const char *name, *as_probability, *as_rate;
};

constexpr std::array<Rate, 4> rates{
    {{"b", "probability of infection", "rate of infection"},
     {"c", "probability that an infected agent recovers", "rate of recovery"},
     {"incubation", "probability that an exposed agent becomes infectious",
      "rate at which an exposed agent becomes infectious"},
     {"waning", "probability that a recovered agent becomes susceptible",
      "rate at which a recovered agent becomes susceptible"}}};

Compartments compartments_of(const Member& member) {
  Compartments table{.states = {"susceptible"},
                     .start = member.infectious(),
                     .rules = {{0, 1, member.infectious(), Expression("b")}}};
  for (const Stage& stage : member.stages) {
    const std::size_t own = table.states.size();
    table.states.push_back(stage.name);
    if (stage.rate.empty()) continue;
    table.rules.push_back(
        {own, own == member.stages.size() ? 0 : own + 1, {}, Expression(stage.rate)});
  }
  return table;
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
  Description description{
      .name = member.name, .summary = member.summary, .example = example_of(member)};
  for (const Rate& rate : rates) {
    if (!member.has_rate(rate.name)) continue;
    description.parameters.push_back(probability(rate.name, rate.as_probability));
    description.parameters.back().hint = rates_hint;
  }
  if (member.has_rate("c")) description.parameters.front().if_absent = "1 - c";
  return description;
}

class FamilyModel final : public TableModel {
 public:
  explicit FamilyModel(const Member& member)
      : TableModel(describe(member), compartments_of(member), StageSet::of(member.infectious()),
                   "infected") {}

 private:
  double value_of(const Point& point, const std::string& name) const override {
    if (const std::optional<double> given = point.find(name)) return *given;
    return 1 - point.number("c");  // only b may be left out
  }

  void declare_rates(std::vector<Parameter>& parameters) const override {
    TableModel::declare_rates(parameters);
    for (Parameter& parameter : parameters) {
      for (const Rate& rate : rates) {
        if (parameter.name != rate.name) continue;
        parameter = {.name = rate.name, .meaning = rate.as_rate, .max = max_rate};
      }
    }
  }
};

}  // namespace

std::vector<std::shared_ptr<const Model>> sir_family() {
  std::vector<std::shared_ptr<const Model>> models;
  for (const Member& member : members()) models.push_back(std::make_shared<FamilyModel>(member));
  return models;
}

}  // namespace episweep
