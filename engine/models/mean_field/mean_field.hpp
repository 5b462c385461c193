#pragma once

// The deterministic rate equations: see docs/behaviour-models.md.

#include <memory>

#include "engine/models/model.hpp"

namespace episweep {

std::shared_ptr<const Model> sis_mean_field_model();
std::shared_ptr<const Model> sir_mean_field_model();
std::shared_ptr<const Model> quarantine_mean_field_model();

}  // namespace episweep
