#include "engine/network/cell_list.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "engine/random/stream.hpp"

namespace episweep::test {
namespace {

using Pairs = std::vector<std::pair<Site, Site>>;

Pairs from_cells(CellList& cells, const std::vector<Position>& points, std::uint32_t radius) {
  std::vector<Edge> edges{{9, 9}};
  cells.link(points, radius, edges);
  Pairs pairs;
  for (const Edge edge : edges) pairs.emplace_back(std::minmax(edge.a, edge.b));
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

Pairs from_all_pairs(const std::vector<Position>& points, std::uint32_t radius) {
  const auto gap = [](std::uint32_t a, std::uint32_t b) -> std::uint64_t {
    return std::min(a - b, b - a);
  };
  Pairs pairs;
  for (Site a = 0; a < points.size(); ++a) {
    for (Site b = a + 1; b < points.size(); ++b) {
      const std::uint64_t dx = gap(points[a].x, points[b].x);
      const std::uint64_t dy = gap(points[a].y, points[b].y);
      if (dx * dx + dy * dy <= std::uint64_t{radius} * radius) pairs.emplace_back(a, b);
    }
  }
  return pairs;
}

TEST(CellList, FindsExactlyWhatComparingAllPairsFinds) {
  Stream stream({1, 0}, Purpose::placement);
  CellList cells;
  for (const std::size_t count : {0, 1, 2, 5, 17, 60, 400}) {
    // The box is from a thousand cells wide down to less than one.
    for (const double radius : {0.0, 0.001, 0.02, 0.1, 0.249, 0.25, 0.333, 0.34, 0.5, 0.7, 3.0}) {
      std::vector<Position> points(count);
      for (Position& point : points) point = {stream.bits(), stream.bits()};
      ASSERT_EQ(from_cells(cells, points, to_length(radius)),
                from_all_pairs(points, to_length(radius)))
          << count << " points, radius " << radius;
    }
  }
}

TEST(CellList, LinksPointsThatCoincideOrAreExactlyTheRadiusApart) {
  constexpr std::uint32_t spacing = 1U << 29;
  std::vector<Position> points(128);
  for (std::uint32_t n = 0; n < 128; ++n) points[n] = {n % 8 * spacing, n / 16 * spacing};
  CellList cells;
  EXPECT_EQ(from_cells(cells, points, spacing - 1).size(), 64U);
  EXPECT_EQ(from_cells(cells, points, spacing), from_all_pairs(points, spacing));
}

}  // namespace
}  // namespace episweep::test
