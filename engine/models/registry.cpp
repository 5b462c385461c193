#include "engine/models/registry.hpp"

#include <stdexcept>
#include <utility>

#include "engine/models/mean_field/mean_field.hpp"
#include "engine/models/opinion/opinion.hpp"
#include "engine/models/own_compartments.hpp"
#include "engine/models/quarantine/quarantine.hpp"
#include "engine/models/sir_family.hpp"
#include "engine/models/zombie.hpp"

namespace episweep {

void Registry::add(std::shared_ptr<const Model> model) {
  const std::string& name = model->description().name;
  // Programs for release 1.0 may have given this name to a model of their own.
  std::erase_if(models_, [&](const auto& other) {
    return other->description().compartments && other->description().name == name;
  });
  if (find(name)) throw std::logic_error("two models are named '" + name + "'");
  models_.push_back(std::move(model));
}

std::shared_ptr<const Model> Registry::find(std::string_view name) const {
  for (const auto& model : models_) {
    if (model->description().name == name) return model;
  }
  return nullptr;
}

std::vector<std::string> Registry::names() const {
  std::vector<std::string> names;
  names.reserve(models_.size());
  for (const auto& model : models_) names.push_back(model->description().name);
  return names;
}

Registry built_in_models() {
  Registry registry;
  registry.add(zombie_model());
  for (auto& model : sir_family()) registry.add(std::move(model));
  registry.add(compartments_model());
  registry.add(quarantine_model());
  registry.add(opinion_model());
  registry.add(sis_mean_field_model());
  registry.add(sir_mean_field_model());
  registry.add(quarantine_mean_field_model());
  return registry;
}

}  // namespace episweep
