#include "engine/models/registry.hpp"

#include <stdexcept>
#include <utility>

namespace episweep {

void Registry::add(std::shared_ptr<const Model> model) {
  const std::string& name = model->description().name;
  if (find(name)) throw std::logic_error("two models are named '" + name + "'");
  models_.push_back(std::move(model));
}

std::shared_ptr<const Model> Registry::find(std::string_view name) const {
  for (const auto& model : models_) {
    if (model->description().name == name) return model;
  }
  return nullptr;
}

Registry built_in_models() {
  Registry registry;
  return registry;
}

}  // namespace episweep
