#pragma once

// The kernels of continuous time whose cost follows the outbreak, and not the network. The points
// of a batch share a replica's graph and start, and then run in turn.

#include <memory>
#include <span>

#include "engine/models/kernels/kernel.hpp"

namespace episweep {

/// The event kernel: Gillespie's algorithm, for any table. An event takes a time that grows only
/// with the logarithm of the largest degree.
std::unique_ptr<Kernel> make_event_kernel(std::span<const Epidemic> points);

double event_kernel_bytes(const Epidemic& point);

/// The percolation kernel, for diseases that an agent has at most once.
///
/// Give each site i an infectious period T_i / c, and each link from i to j a delay E_ij / b, with
/// T and E exponential. The link transmits if the delay is the shorter: if E_ij / T_i < b / c. The
/// outbreak is all that such links lead to, and a site falls ill when the quickest path reaches it.
/// See Kenah and Robins, "Second look at the spread of epidemics on networks".
std::unique_ptr<Kernel> make_percolation_kernel(std::span<const Epidemic> points);

/// Whether that kernel takes the point: SIR, SEIR, SI or SEI, with no motion, on a sparse network.
bool percolates(const Epidemic& point);

double percolation_kernel_bytes(const Epidemic& point);

}  // namespace episweep
