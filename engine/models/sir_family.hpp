#pragma once

#include <memory>
#include <vector>

#include "engine/models/model.hpp"

namespace episweep {

/// `sis`, `sir`, `sirs`, `sei`, `seir` and `seirs`, with the dilution and mobility of Cruz (2013).
///
/// A susceptible with n infectious neighbours out of k catches the disease with probability
/// b n / k, or 1 - (1 - b)^n. Each later stage ends with a fixed probability.
std::vector<std::shared_ptr<const Model>> sir_family();

}  // namespace episweep
