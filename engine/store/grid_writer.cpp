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
  h5::Dataset scale = values_of(axis, axis.name);
  scale.make_scale(axis.name);
  std::vector<std::string> names;
  for (const Axis& column : axis.coordinates) {
    values_of(column, axis.name).attach(scale, 0);
    names.push_back(column.name);
  }
  if (!names.empty()) h5::set_text(root_, "coordinates", fmt::to_string(fmt::join(names, " ")));
  scales_.emplace(axis.name, std::move(scale));
}

h5::Dataset GridWriter::values_of(const Axis& axis, const std::string& dimension) {
  const h5::Shape shape{axis.values.size()};
  const auto labelled = [&](h5::Dataset dataset) {
    h5::set_text(dataset.handle(), "long_name", axis.meaning);
    h5::set_text(dataset.handle(), "axes", dimension);
    return dataset;
  };
  if (axis.integer) {
    return labelled(
        table(axis.name, shape, std::vector<std::int64_t>(axis.values.begin(), axis.values.end())));
  }
  if (axis.words.empty()) return labelled(table(axis.name, shape, axis.values));

  std::size_t width = 0;
  for (const std::string& word : axis.words) width = std::max(width, word.size() + 1);
  std::string letters;
  for (std::size_t place = 0; place < axis.values.size(); ++place) {
    letters.append(axis.text(place)).resize((place + 1) * width);
  }
  h5::Dataset words = labelled(table(axis.name, shape, h5::text_type(width).id(), letters.data()));
  h5::set_text(words.handle(), "_Encoding", "utf-8");  // or xarray gives bytes
  return words;
}

h5::Dataset GridWriter::table(const std::string& name, const h5::Shape& shape, hid_t type,
                              const void* values) {
  h5::Dataset dataset(root_, name, type, shape, chunk({}, shape));
  const std::optional<h5::Box> box = h5::Box{}.times(shape);
  dataset.write(rank_ == 0 ? box : std::nullopt, type, values, collective_);
  return dataset;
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
