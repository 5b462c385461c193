#include "engine/network/cell_list.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "engine/random/chance.hpp"

namespace episweep {
namespace {

/// Cells along one side: as many as fit, up to a few for each point. With fewer than three a cell
/// would meet the same neighbour on both sides, so there is then just one.
/// The cells set the order of the links, so a change here would change the results of a seed.
std::uint32_t cells_per_side(std::size_t points, std::uint32_t radius) {
  const double most = std::min(0x1p32 / (radius + 1.0), 2 * std::sqrt(static_cast<double>(points)));
  return most < 3 ? 1 : static_cast<std::uint32_t>(most);
}

/// Tests ranges of candidates against the radius.
///
/// A range holds a point or two, and no processor predicts where a loop over it ends or which pairs
/// are close. So candidates are queued several at a time, the surplus being written over, and are
/// tested later in one long loop that has no branch.
class Sieve {
 public:
  Sieve(std::span<const Position> positions, std::span<const Site> sites, std::uint32_t radius,
        std::vector<Edge>& edges)
      : positions_(positions),
        sites_(sites),
        reach_(std::uint64_t{radius} * radius),
        edges_(&edges) {}

  /// Pairs the point with those from `first` up to, but not including, `last`.
  void offer(std::uint32_t point, std::uint32_t first, std::uint32_t last) {
    do {
      if (queued_ + stride > capacity) flush();
      std::array<std::uint32_t, stride> partners{0, 1, 2, 3, 4, 5, 6, 7};
      for (std::uint32_t& partner : partners) partner += first;
      std::copy(partners.begin(), partners.end(), &partners_[queued_]);
      std::fill_n(&points_[queued_], stride, point);
      queued_ += std::min(last - first, stride);
      first += stride;
    } while (first < last);
  }

  /// Appends the close pairs to the edges, in the order in which they were offered.
  void flush() {
    std::size_t close = 0;
    for (std::size_t n = 0; n < queued_; ++n) {
      const std::uint32_t i = points_[n];
      const std::uint32_t j = partners_[n];
      close_[close] = {sites_[i], sites_[j]};
      close += static_cast<std::size_t>(squared_distance(positions_[i], positions_[j]) <= reach_);
    }
    edges_->insert(edges_->end(), close_.begin(), close_.begin() + close);
    queued_ = 0;
  }

 private:
  static constexpr std::uint32_t stride = 8;
  static constexpr std::size_t capacity = 512;

  std::span<const Position> positions_;
  std::span<const Site> sites_;
  std::uint64_t reach_;
  std::vector<Edge>* edges_;
  std::size_t queued_ = 0;
  std::array<std::uint32_t, capacity> points_;
  std::array<std::uint32_t, capacity> partners_;
  std::array<Edge, capacity> close_;
};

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
  Sieve sieve(positions_, sites_, radius, edges);
  for (std::uint32_t i = 0; i < points.size(); ++i) {
    // Each pair is met once: look ahead in the point's own row, and at the row above.
    const std::uint32_t x = scale_to(positions_[i].x, side);
    const std::uint32_t y = scale_to(positions_[i].y, side);
    const std::uint32_t* row = &starts_[std::size_t{y} * side];
    const std::uint32_t* above = y + 1 < side ? row + side : starts_.data();
    const std::uint32_t end = std::min(x + 2, side);
    sieve.offer(i, i + 1, row[end]);
    if (side == 1) continue;
    sieve.offer(i, above[std::max(x, 1U) - 1], above[end]);
    if (x == 0) sieve.offer(i, above[side - 1], above[side]);
    if (x == side - 1) {
      sieve.offer(i, row[0], row[1]);
      sieve.offer(i, above[0], above[1]);
    }
  }
  sieve.flush();
}

}  // namespace episweep
