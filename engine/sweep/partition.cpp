#include "engine/sweep/partition.hpp"

#include <algorithm>

#include "engine/sweep/totals.hpp"

namespace episweep {
namespace {

constexpr double block_bytes = 8 << 20;

/// Stands for the size of a point's snapshots, which is not known until they are taken.
constexpr double snapshot_bytes = 128 << 10;

std::size_t divide_up(std::size_t a, std::size_t b) {
  return (a + b - 1) / b;
}

}  // namespace

Partition::Partition(const Job& job, int ranks) : ranks_(ranks), points_(job.points()) {
  for (const Axis& axis : job.axes) shape_.push_back(axis.values.size());
  if (shape_.empty()) return;

  const double point_bytes =
      Totals::bytes_per_point(job) + (job.record.snapshots.empty() ? 0 : snapshot_bytes);
  const std::size_t most = std::clamp<std::size_t>(
      static_cast<std::size_t>(block_bytes / point_bytes), 1, divide_up(points_, ranks_));

  cut_axis_ = shape_.size() - 1;
  while (cut_axis_ > 0 && layer_ * shape_[cut_axis_] <= most) layer_ *= shape_[cut_axis_--];
  cut_length_ = shape_[cut_axis_];
  thickness_ = divide_up(cut_length_, divide_up(cut_length_, most / layer_));
  cuts_ = divide_up(cut_length_, thickness_);
  blocks_ = points_ / (cut_length_ * layer_) * cuts_;
}

std::vector<GridBlock> Partition::blocks(int rank) const {
  std::vector<GridBlock> owned;
  for (std::size_t i = first_block(rank); i < first_block(rank + 1); ++i) owned.push_back(block(i));
  return owned;
}

Slab Partition::slab(int rank) const {
  const std::size_t first = block(first_block(rank)).points.first;
  return {first, block(first_block(rank + 1)).points.first - first};
}

int Partition::owner(std::size_t point) const {
  const std::size_t layer = point / layer_;
  const std::size_t index = layer / cut_length_ * cuts_ + layer % cut_length_ / thickness_;
  return static_cast<int>(index * ranks_ / blocks_);
}

GridBlock Partition::block(std::size_t index) const {
  const std::size_t offset = index % cuts_ * thickness_;
  const std::size_t thickness = std::min(thickness_, cut_length_ - offset);
  GridBlock result{.points = {(index / cuts_ * cut_length_ + offset) * layer_, thickness * layer_},
                   .start = shape_,
                   .extent = shape_};
  std::size_t rest = result.points.first;
  for (std::size_t axis = shape_.size(); axis-- > 0; rest /= shape_[axis]) {
    result.start[axis] = rest % shape_[axis];
    if (axis <= cut_axis_) result.extent[axis] = axis == cut_axis_ ? thickness : 1;
  }
  return result;
}

std::size_t Partition::first_block(int rank) const {
  return divide_up(static_cast<std::size_t>(rank) * blocks_, ranks_);
}

}  // namespace episweep
