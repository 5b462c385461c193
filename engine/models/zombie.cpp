#include "engine/models/zombie.hpp"

#include <utility>

#include "engine/models/compartments/compartment_model.hpp"

namespace episweep {
namespace {

constexpr double first_zombies = 0.5;

Description describe() {
  std::vector<Parameter> parameters{
      probability("b", "probability of turning when all neighbours are zombies"),
      probability("c", "probability that a zombie revives", 0.1),
      probability("f", "share of the living who start as exterminators", 0.1)};
  for (Parameter& shared : population_parameters(first_zombies)) {
    parameters.push_back(std::move(shared));
  }
  parameters.push_back(integer("steps", "length of a run", 0, max_steps, 600));
  parameters.push_back(averaging_parameter(100));
  return {.name = "zombie",
          .summary = "SIS with exterminators, who kill the infected for good",
          .parameters = std::move(parameters),
          .fields = network_fields({"empty", "alive", "zombie", "dead", "exterminator"}),
          .example = {"erdos-renyi",
                      {{"b", "{ from = 0, to = 0.8, step = 0.02 }"}, {"N", "1024"}, {"mu", "5"}}}};
}

class Zombie final : public CompartmentModel {
 public:
  Zombie() : CompartmentModel(describe(), {"b", "c"}, {"f"}) {
    offer({Quantity::susceptible}, {.name = "alive",
                                    .meaning = "density of the living, exterminators included",
                                    .has_series = true});
    offer({Quantity::density, StageSet::of(1)},
          {.name = "zombie", .meaning = "density of the zombies", .has_series = true});
    offer(Quantity::dead);
    offer(Quantity::exterminators);
    offer(Quantity::survival);
    offer_clusters();
    offer_moments(StageSet::of(1), "zombies");
  }

  Epidemic epidemic(const Point& point) const override {
    Epidemic rules = setting_of(point, first_zombies);
    rules.table =
        table_of({.stages = 2, .infectious = 1, .leave = {point.number("b"), point.number("c")}});
    rules.update = Update::sequential;
    rules.contact = Contact::fraction;
    rules.exterminators = point.number("f");
    rules.steps = point.count("steps");
    rules.average_last = point.count("average_last");
    return rules;
  }
};

}  // namespace

std::shared_ptr<const Model> zombie_model() {
  return std::make_shared<Zombie>();
}

}  // namespace episweep
