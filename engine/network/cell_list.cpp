#include "engine/network/cell_list.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/random/chance.hpp"

namespace episweep {
namespace {

/// Cells along one side: as many as fit, up to a few for each point. With fewer than three a cell
/// would meet the same neighbour on both sides, so there is then just one.
std::uint32_t cells_per_side(std::size_t points, std::uint32_t radius) {
  const double most = std::min(0x1p32 / (radius + 1.0), 1.5 * std::sqrt(double(points)));
  return most < 3 ? 1 : static_cast<std::uint32_t>(most);
}

}  // namespace

void CellList::sort(std::span<const Position> points, std::uint32_t side) {
  const auto cell_of = [side](Position p) {
    return scale_to(p.y, side) * side + scale_to(p.x, side);
  };
  starts_.assign(std::size_t{side} * side + 1, 0);
  for (const Position point : points) ++starts_[cell_of(point)];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  positions_.resize(points.size());
  sites_.resize(points.size());
  for (Site site = 0; site < points.size(); ++site) {
    const std::uint32_t place = --starts_[cell_of(points[site])];
    positions_[place] = points[site];
    sites_[place] = site;
  }
}

void CellList::link(std::span<const Position> points, std::uint32_t radius,
                    std::vector<Edge>& edges) {
  const std::uint32_t side = cells_per_side(points.size(), radius);
  sort(points, side);
  edges.clear();
  const std::uint64_t reach = std::uint64_t{radius} * radius;
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    const auto scan = [&](std::uint32_t first, std::uint32_t last) {
      for (std::uint32_t j = first; j < last; ++j) {
        if (squared_distance(positions_[i], positions_[j]) <= reach) {
          edges.push_back({sites_[i], sites_[j]});
        }
      }
    };
    // Each pair is met once: look ahead in the point's own row, and at the row above.
    const std::uint32_t x = scale_to(positions_[i].x, side);
    const std::uint32_t y = scale_to(positions_[i].y, side);
    const std::uint32_t* row = &starts_[std::size_t{y} * side];
    const std::uint32_t* above = y + 1 < side ? row + side : starts_.data();
    const std::uint32_t end = std::min(x + 2, side);
    scan(i + 1, row[end]);
    if (side == 1) continue;
    scan(above[std::max(x, 1U) - 1], above[end]);
    if (x == 0) scan(above[side - 1], above[side]);
    if (x == side - 1) {
      scan(row[0], row[1]);
      scan(above[0], above[1]);
    }
  }
}

}  // namespace episweep
