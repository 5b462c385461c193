#pragma once

#include <memory>

#include "engine/models/model.hpp"

namespace episweep {

/// SIS with exterminators, after Sousa, Kaneko and Gomes.
///
/// At a random site, a zombie revives with probability c. A living agent with z zombies among its k
/// neighbours turns with probability b z / k. If it does not, and is an exterminator, it kills one
/// of them for good.
std::shared_ptr<const Model> zombie_model();

}  // namespace episweep
