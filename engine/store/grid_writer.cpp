#include "engine/store/grid_writer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>

namespace episweep {
namespace {

/// To read any element of a chunk is to read all of it.
constexpr std::size_t most_in_a_chunk = 1 << 20;

h5::Shape joined(h5::Shape first, const h5::Shape& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace

GridWriter::GridWriter(const h5::Handle& root, const Job& job, const Partition& partition, int rank,
                       bool collective)
    : root_(root),
      partition_(partition),
      rank_(rank),
      collective_(collective),
      blocks_(partition.blocks(rank)),
      rounds_(partition.blocks(0).size()) {
  for (const Axis& axis : job.axes) {
    add_axis(axis);
    grid_axes_.push_back(axis.name);
  }
  h5::set_text(root_, "axes", fmt::to_string(fmt::join(grid_axes_, " ")));
}

void GridWriter::add_axis(const Axis& axis) {
  const h5::Shape shape{axis.values.size()};
  h5::Dataset scale = axis.integer
                          ? table(axis.name, shape,
                                  std::vector<std::int64_t>(axis.values.begin(), axis.values.end()))
                          : table(axis.name, shape, axis.values);
  scale.make_scale(axis.name);
  h5::set_text(scale.handle(), "long_name", axis.meaning);
  h5::set_text(scale.handle(), "axes", axis.name);
  scales_.emplace(axis.name, std::move(scale));
}

void GridWriter::add_index(const std::string& name, const std::string& meaning,
                           std::size_t length) {
  Axis axis{name, meaning, true, std::vector<double>(length)};
  std::iota(axis.values.begin(), axis.values.end(), 0.0);
  add_axis(axis);
}

h5::Shape GridWriter::chunk(const h5::Shape& block, h5::Shape more) {
  while (h5::volume(block) * h5::volume(more) > most_in_a_chunk && h5::volume(more) > 1) {
    std::size_t& longest = *std::max_element(more.begin(), more.end());
    longest = (longest + 1) / 2;
  }
  return joined(block, more);
}

h5::Dataset GridWriter::create(const std::string& name, hid_t type, const h5::Shape& more) const {
  return {root_, name, type, joined(partition_.shape(), more),
          chunk(partition_.block_extent(), more)};
}

void GridWriter::label(h5::Dataset& dataset, const std::string& meaning,
                       const std::vector<std::string>& more) const {
  std::vector<std::string> axes = grid_axes_;
  axes.insert(axes.end(), more.begin(), more.end());
  for (std::size_t i = 0; i < axes.size(); ++i) dataset.attach(scales_.at(axes[i]), i);
  h5::set_text(dataset.handle(), "long_name", meaning);
  h5::set_text(dataset.handle(), "axes", fmt::to_string(fmt::join(axes, " ")));
}

}  // namespace episweep
