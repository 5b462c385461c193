#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "engine/models/compartments/quantity.hpp"
#include "engine/models/kernels/kernel.hpp"
#include "engine/models/model.hpp"

namespace episweep {

/// A simulation that steps a kernel through each replica, and takes from it only the measurements
/// that the recorder wants. `measures` says what each of the model's observables is, and
/// `immune_label` is the code of the immune in its snapshots.
std::unique_ptr<Simulation> observe(std::unique_ptr<Kernel> kernel, std::vector<Epidemic> points,
                                    std::vector<Measure> measures, std::uint8_t immune_label);

/// Whether, in a run without a set length, the final census alone gives this quantity.
bool follows_from_final_sizes(Quantity quantity);

}  // namespace episweep
