#pragma once

#include <array>
#include <cstdint>

#include "engine/network/graph.hpp"

namespace episweep {

/// A periodic lattice: square, triangular, cubic, or a ring, which is the case of one row.
/// Site (x, y, z) is (z * height + y) * width + x.
///
/// A neighbour counts once for each direction in which it lies, so that every site has the full
/// degree also on a lattice of side 1 or 2.
struct Lattice {
  struct Offset {
    int x, y;
  };

  /// A ring has the first two directions, von Neumann's neighbourhood four, the triangular
  /// lattice six and Moore's neighbourhood all. Direction d ^ 1 is the opposite of d. On the cubic
  /// lattice, directions 4 and 5 lead along z instead.
  static constexpr std::array<Offset, 8> directions{
      {{1, 0}, {-1, 0}, {0, 1}, {0, -1}, {1, 1}, {-1, -1}, {1, -1}, {-1, 1}}};

  std::uint32_t width = 1;
  std::uint32_t height = 1;
  std::uint32_t degree = 4;
  std::uint32_t depth = 1;

  bool operator==(const Lattice&) const = default;

  bool is_cubic() const { return depth > 1; }
  bool is_triangular() const { return degree == 6 && !is_cubic(); }

  /// The sites with one value of z.
  Site plane() const { return width * height; }
  Site sites() const { return plane() * depth; }
  Site centre() const { return depth / 2 * plane() + height / 2 * width + width / 2; }

  /// What a step adds to a site that is not on the edge, modulo 2^32.
  Site stride(std::uint32_t direction) const {
    if (is_cubic() && direction >= 4) return direction == 4 ? plane() : 0 - plane();
    return directions[direction].y * width + directions[direction].x;
  }

  Site neighbour(Site site, std::uint32_t direction) const {
    if (is_cubic() && direction >= 4) return (site + sites() + stride(direction)) % sites();
    const Site within = in_plane(site);
    const Offset offset = directions[direction];
    const std::uint32_t x = (within % width + width + offset.x) % width;
    const std::uint32_t y = (within / width + height + offset.y) % height;
    return site - within + y * width + x;
  }

  /// From the centre, without crossing the periodic boundary. The axes of the triangular lattice
  /// meet at 120 degrees, so that all six neighbours are at distance 1.
  std::uint64_t squared_distance(std::uint32_t x, std::uint32_t y) const {
    const std::int64_t dx = std::int64_t{x} - width / 2;
    const std::int64_t dy = std::int64_t{y} - height / 2;
    return static_cast<std::uint64_t>(dx * dx + dy * dy - (is_triangular() ? dx * dy : 0));
  }
  std::uint64_t squared_distance(Site site) const {
    const Site within = in_plane(site);
    const std::int64_t dz = is_cubic() ? std::int64_t{site / plane()} - depth / 2 : 0;
    return squared_distance(within % width, within / width) + static_cast<std::uint64_t>(dz * dz);
  }

  /// Whether one of the site's neighbours lies across the periodic boundary.
  bool on_edge(std::uint32_t x, std::uint32_t y) const {
    return x == 0 || x == width - 1 || (degree > 2 && (y == 0 || y == height - 1));
  }
  bool on_edge(Site site) const {
    if (is_cubic() && (site < plane() || site >= sites() - plane())) return true;
    return on_edge(in_plane(site) % width, in_plane(site) / width);
  }

 private:
  Site in_plane(Site site) const { return is_cubic() ? site % plane() : site; }
};

}  // namespace episweep
