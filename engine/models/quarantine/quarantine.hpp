#pragma once

#include <memory>

#include "engine/models/model.hpp"

namespace episweep {

/// SIR in which the susceptible play a game of voluntary quarantine: see docs/behaviour-models.md.
std::shared_ptr<const Model> quarantine_model();

}  // namespace episweep
