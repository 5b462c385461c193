#pragma once

// The front kernels: only the outbreak.
//
// From a single seed among agents that do not move, nothing happens away from the disease. These
// kernels visit only the agents who have it and their neighbours, learn whether a site is empty
// when they first reach it, and clean only what they touched. A run costs what its outbreak costs,
// whatever the size of the lattice.

#include <memory>

#include "engine/models/kernels/kernel.hpp"

namespace episweep {

std::unique_ptr<Kernel> make_synchronous_front(const Epidemic& point);

/// For the fraction rule only.
std::unique_ptr<Kernel> make_sequential_front(const Epidemic& point);

double front_kernel_bytes(const Epidemic& point);

}  // namespace episweep
