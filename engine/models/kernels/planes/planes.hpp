#pragma once

#include <memory>
#include <span>

#include "engine/models/kernels/kernel.hpp"

namespace episweep {

/// The longest cycle that the plane kernel takes.
inline constexpr std::size_t max_plane_stages = 4;

/// The plane kernel: one bit per site, for synchronous steps among agents who move on the square
/// lattice.
///
/// The sites in each stage are a plane of bits, so one bitwise operation applies a rule to 512
/// sites. Motion is blind to health: a replica's moves are drawn once, and serve every point. Each
/// point then works only in the box that its outbreak has reached.
std::unique_ptr<Kernel> make_plane_kernel(std::span<const Epidemic> points);

double plane_kernel_bytes(std::span<const Epidemic> points);

}  // namespace episweep
