#pragma once

#include <memory>

#include "engine/models/model.hpp"

namespace episweep {

/// A voter model with reputation among mobile agents, alone or with an epidemic: see
/// docs/behaviour-models.md.
std::shared_ptr<const Model> opinion_model();

}  // namespace episweep
