#pragma once

// Points on a periodic square, and the pairs of them that lie close together.

#include <cstdint>
#include <span>
#include <vector>

#include "engine/network/graph.hpp"

namespace episweep {

/// In units of 2^-32 of the square's side, so that unsigned arithmetic wraps around the boundary
/// and distances are exact.
struct Position {
  std::uint32_t x, y;
};

/// To the nearest periodic image.
constexpr std::uint64_t squared_distance(Position a, Position b) {
  const std::int64_t dx = static_cast<std::int32_t>(a.x - b.x);
  const std::int64_t dy = static_cast<std::int32_t>(a.y - b.y);
  return static_cast<std::uint64_t>(dx * dx) + static_cast<std::uint64_t>(dy * dy);
}

/// A fraction of the side in the units of `Position`. Nothing is farther than the result for 1.
constexpr std::uint32_t to_length(double fraction) {
  return fraction < 1 ? static_cast<std::uint32_t>(fraction * 0x1p32) : ~0U;
}

/// Finds close pairs in time O(points + pairs), by sorting the points into square cells no
/// narrower than the radius: a point's partners are then in its own cell and the eight around it.
class CellList {
 public:
  /// Replaces `edges` with the pairs that are at most `radius` apart, each once.
  void link(std::span<const Position> points, std::uint32_t radius, std::vector<Edge>& edges);

 private:
  void sort(std::span<const Position> points, std::uint32_t side);

  std::vector<std::uint32_t> starts_;  // of each cell, row by row, in the two arrays below
  std::vector<Position> positions_;
  std::vector<Site> sites_;
};

}  // namespace episweep
