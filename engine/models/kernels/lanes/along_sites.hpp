#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "engine/models/kernels/lanes/layout.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

/// Synchronous steps of a short cycle by the fraction rule, for one row of up to eight points.
///
/// So few lanes would leave a vector empty. But within such a step the sites do not depend on each
/// other, so the vector runs along the sites instead. The draws are those of `draw_attempts`.
struct AlongSites {
  static bool suits(const LaneLayout& layout, std::size_t rows);
  explicit AlongSites(const LaneLayout& layout);

  /// A byte for each site, as in a `Stack`.
  struct Words {
    const std::uint8_t* mixing;
    const std::uint8_t* was_infectious;
    std::array<std::uint8_t*, max_short_cycle> in_stage;
    std::uint8_t* new_cases;  ///< from the first site that is visited; or null
  };

  /// Visits the sites from `first` to `end`.
  void visit(const Words& words, const Graph& graph, ReplicaKey key, std::uint32_t step, Site first,
             Site end) const;

  /// The lanes that leave a stage with one chance.
  struct Trial {
    std::uint32_t highest_draw;
    std::uint8_t lanes;
  };

  std::vector<std::vector<Trial>> trials;  ///< for each stage
  std::optional<Lattice> lattice;
  Site reach = 0;          ///< the longest stride of the lattice
  std::vector<Site> edge;  ///< its sites that have a neighbour across the boundary
};

}  // namespace episweep
