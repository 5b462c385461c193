#pragma once

#include <array>
#include <cstdint>

#include "engine/network/graph.hpp"

namespace episweep {

/// A periodic square lattice, or a ring, which is its one-row case. Site (x, y) is y * width + x.
///
/// A neighbour counts once for each direction in which it lies, so that every site has the full
/// degree also on a lattice of side 1 or 2.
struct Lattice {
  struct Offset {
    int x, y;
  };

  /// A ring has the first two directions, von Neumann's neighbourhood four and Moore's all.
  /// Direction d ^ 1 is the opposite of d.
  static constexpr std::array<Offset, 8> directions{
      {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}}};

  std::uint32_t width = 1;
  std::uint32_t height = 1;
  std::uint32_t degree = 4;

  Site sites() const { return width * height; }
  Site centre() const { return height / 2 * width + width / 2; }

  Site neighbour(Site site, std::uint32_t direction) const {
    const Offset offset = directions[direction];
    const std::uint32_t x = (site % width + width + offset.x) % width;
    const std::uint32_t y = (site / width + height + offset.y) % height;
    return y * width + x;
  }

  /// From the centre, which is never more than half a side away: no periodic image is nearer.
  std::uint64_t squared_distance(std::uint32_t x, std::uint32_t y) const {
    const std::int64_t dx = std::int64_t{x} - width / 2;
    const std::int64_t dy = std::int64_t{y} - height / 2;
    return static_cast<std::uint64_t>(dx * dx + dy * dy);
  }
  std::uint64_t squared_distance(Site site) const {
    return squared_distance(site % width, site / width);
  }

  /// Whether one of the site's neighbours lies across the periodic boundary.
  bool on_edge(std::uint32_t x, std::uint32_t y) const {
    return x == 0 || x == width - 1 || (degree > 2 && (y == 0 || y == height - 1));
  }
  bool on_edge(Site site) const { return on_edge(site % width, site / width); }
};

}  // namespace episweep
