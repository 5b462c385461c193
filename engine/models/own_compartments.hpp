#pragma once

#include <memory>

#include "engine/models/compartments/compartments.hpp"
#include "engine/models/model.hpp"

namespace episweep {

/// The model `compartments`, with the table that a job gives. Its description holds that table.
std::shared_ptr<const Model> compartments_model(const Compartments& compartments);

/// The same with the table of its example. This is what a registry lists.
std::shared_ptr<const Model> compartments_model();

}  // namespace episweep
