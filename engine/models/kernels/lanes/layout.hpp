#pragma once

// How the lane kernel arranges a batch. No result depends on it.

#include <cstddef>
#include <span>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"

namespace episweep {

/// The longest cycle for which the loops are unrolled.
inline constexpr std::size_t max_short_cycle = 4;

/// The most rows that lie side by side.
inline constexpr std::size_t max_depth = 8;

/// How many of these rows go side by side. The loops are unrolled for three depths.
constexpr std::size_t depth_within(std::size_t rows) {
  if (rows >= max_depth) return max_depth;
  return rows >= max_depth / 2 ? max_depth / 2 : 1;
}

/// The lanes whose agents start alike, but for the share of the immune.
struct Cohort {
  const Epidemic* rules;
  std::vector<std::size_t> lanes{};
  double most_immune = 0;
};

/// What a batch's points have in common, and what any of them needs.
struct LaneLayout {
  LaneLayout(std::span<const Epidemic> points, std::size_t width);
  LaneLayout(const LaneLayout&) = delete;
  LaneLayout& operator=(const LaneLayout&) = delete;

  /// The first row. A short cycle has its transitions in the order of its stages, and one from its
  /// last stage.
  std::vector<Epidemic> lanes;
  const Epidemic& rules;  ///< the first of them
  std::vector<Cohort> cohorts;

  Site sites;
  std::size_t stages;
  std::size_t first_kept;  ///< the first stage that has words
  StageSet carriers, infectious;

  bool has_exterminators = false;
  bool has_immune = false;
  bool moves = false;

  /// Whether the disease starts from a few sites, and a step changes nothing far from it.
  bool starts_small = false;

  /// How many rows may lie side by side, by the size of the cache.
  std::size_t depth = 1;

  /// Whether the words of all rows together are too many for the cache.
  bool outgrows_cache = false;
};

/// The size of the narrowest word with this many lanes.
constexpr std::size_t word_bytes(std::size_t width) {
  if (width <= 8) return 1;
  return width <= 64 ? 8 : 32;
}

}  // namespace episweep
