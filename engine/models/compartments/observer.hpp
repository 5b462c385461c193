#pragma once

#include <memory>
#include <span>
#include <vector>

#include "engine/models/compartments/quantity.hpp"
#include "engine/models/kernels/kernel.hpp"
#include "engine/models/model.hpp"

namespace episweep {

/// A simulation that steps a kernel through each replica, and takes from it only the measurements
/// that the recorder wants. `quantities` says what each of the model's observables is.
std::unique_ptr<Simulation> observe(std::unique_ptr<Kernel> kernel, std::vector<Epidemic> points,
                                    std::vector<Quantity> quantities);

}  // namespace episweep
