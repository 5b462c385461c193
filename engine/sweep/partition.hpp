#pragma once

#include <cstddef>
#include <vector>

#include "engine/job/job.hpp"

namespace episweep {

/// Consecutive points of the grid.
struct Slab {
  std::size_t first = 0;
  std::size_t size = 0;

  bool holds(std::size_t point) const { return point >= first && point - first < size; }
};

/// Consecutive points that also form a box in the grid's axes.
struct GridBlock {
  Slab points;
  std::vector<std::size_t> start, extent;
};

/// Shares out the keeping of a grid's totals. The grid is cut into blocks of a few megabytes, and
/// each rank owns consecutive ones. A block is also a chunk of the file's datasets, so no two ranks
/// ever write to the same chunk.
class Partition {
 public:
  Partition(const Job& job, int ranks);

  /// The length of each axis.
  const std::vector<std::size_t>& shape() const { return shape_; }

  /// No block is larger in any direction.
  std::vector<std::size_t> block_extent() const { return block(0).extent; }

  /// No rank owns more blocks than rank 0 does. Some may own none.
  std::vector<GridBlock> blocks(int rank) const;

  Slab slab(int rank) const;
  int owner(std::size_t point) const;

 private:
  GridBlock block(std::size_t index) const;
  std::size_t first_block(int rank) const;

  std::vector<std::size_t> shape_;
  std::size_t ranks_;
  std::size_t points_;

  // A block is one value thick in the axes before the cut one, and spans those after it.
  std::size_t cut_axis_ = 0;
  std::size_t cut_length_ = 1;
  std::size_t thickness_ = 1;  ///< values of the cut axis in a block
  std::size_t layer_ = 1;      ///< points for each of them
  std::size_t cuts_ = 1;       ///< blocks along the cut axis
  std::size_t blocks_ = 1;
};

}  // namespace episweep
