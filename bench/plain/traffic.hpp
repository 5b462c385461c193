#pragma once

// The memory traffic of each kernel, with none of its arithmetic.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

namespace plain {

struct alignas(32) Word {
  std::array<std::uint64_t, 4> bits;
};

/// For each pair of `sites`: reads two words at the first and one at the second, and writes one.
void touch_lanes(std::span<const std::uint32_t> sites, const Word* agents, Word* zombies);

/// Reads and writes every word once.
void touch_planes(std::span<std::uint32_t> words);

/// Reads and writes the cell of each site.
void touch_cells(std::span<const std::uint32_t> sites, std::uint8_t* cells);

}  // namespace plain
