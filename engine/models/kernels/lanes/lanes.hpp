#pragma once

#include <memory>
#include <span>

#include "engine/models/kernels/kernel.hpp"

namespace episweep {

/// The lane kernel: one bit per point.
///
/// Points that differ only in their probabilities can share a replica's graph, start and random
/// numbers. Each site then holds a word per stage, whose bit l says whether the site is in that
/// stage at point l. The rules become a few bitwise operations that advance up to 256 points at
/// once, each exactly as if it ran alone. Rows of such points on different graphs share the draws.
std::unique_ptr<Kernel> make_lane_kernel(std::span<const Epidemic> points, std::size_t width);

double lane_kernel_bytes(std::span<const Epidemic> points, std::size_t width);

}  // namespace episweep
