#pragma once

// Which points of a grid a model can run together.

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

#include "engine/job/job.hpp"

namespace episweep {

/// Points share a batch only if this is equal for them.
using Label = std::function<std::uint64_t(std::uint32_t point)>;

/// Takes a batch's points, in the order in which the model gets them, and its `Batch::width`.
using BatchSink = std::function<void(std::span<const std::uint32_t> points, std::size_t width)>;

/// Puts each point of the grid in one batch, as large as the model's `Sharing` and the labels
/// allow. Throws std::logic_error if the model contradicts itself.
void form_batches(const Job& job, bool in_shards, const Label& label, const BatchSink& take);

}  // namespace episweep
