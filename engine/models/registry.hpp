#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/models/model.hpp"

namespace episweep {

/// The models that a job may name.
class Registry {
 public:
  /// Throws std::logic_error if the name is taken.
  void add(std::shared_ptr<const Model> model);

  /// Null if there is no such model.
  std::shared_ptr<const Model> find(std::string_view name) const;

  std::span<const std::shared_ptr<const Model>> models() const { return models_; }
  std::vector<std::string> names() const;

 private:
  std::vector<std::shared_ptr<const Model>> models_;
};

Registry built_in_models();

}  // namespace episweep
