#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/store/hdf5.hpp"
#include "engine/sweep/partition.hpp"

namespace episweep {

/// Writes the datasets of one file, a block of the grid at a time. If several ranks share the file,
/// all must make the same calls.
class GridWriter {
 public:
  /// Gives the values of one point.
  template <class T>
  using Source = std::function<void(std::size_t point, std::span<T> values)>;

  /// Writes the job's axes.
  GridWriter(const h5::Handle& root, const Job& job, const Partition& partition, int rank,
             bool collective);

  /// A dimension that datasets can have after those of the grid.
  void add_axis(const Axis& axis);

  /// The same, with the values 0, 1, ...
  void add_index(const std::string& name, const std::string& meaning, std::size_t length);

  /// A dataset over the grid and the axes `more`, labelled so that xarray can read it.
  template <class T>
  h5::Dataset labelled(const std::string& name, const std::string& meaning,
                       const std::vector<std::string>& more, const Source<T>& source) {
    h5::Shape lengths;
    for (const std::string& axis : more) lengths.push_back(scales_.at(axis).shape().front());
    h5::Dataset dataset = plain<T>(name, lengths, source);
    label(dataset, meaning, more);
    return dataset;
  }

  /// A dataset over the grid and `more` dimensions that have no names.
  template <class T>
  h5::Dataset plain(const std::string& name, const h5::Shape& more, const Source<T>& source) {
    h5::Dataset dataset = create(name, h5::type_of<T>(), more);
    const std::size_t each = h5::volume(more);
    std::vector<T> values;
    for (std::size_t round = 0; round < rounds_; ++round) {
      std::optional<h5::Box> box;
      if (round < blocks_.size()) {
        const GridBlock& block = blocks_[round];
        box = h5::Box{block.start, block.extent}.times(more);
        values.resize(block.points.size * each);
        for (std::size_t i = 0; i < block.points.size; ++i) {
          source(block.points.first + i, std::span(values).subspan(i * each, each));
        }
      }
      dataset.write(box, h5::type_of<T>(), values.data(), collective_);
    }
    return dataset;
  }

  /// A dataset that has nothing to do with the grid. Every rank has all its values.
  template <class T>
  h5::Dataset table(const std::string& name, const h5::Shape& shape, const std::vector<T>& values) {
    return table(name, shape, h5::type_of<T>(), values.data());
  }

  static constexpr const char* bounds_suffix = "_rows";

  /// A table in which each point has any number of rows, which `append(point, values)` adds to the
  /// values. No rank has more than `most_rows`, which is not 0. A second dataset, over the grid,
  /// has the first and the end of each point's rows.
  template <class T, class Append>
  void ragged(const std::string& name, std::size_t width, std::size_t most_rows,
              const Append& append) {
    // Each rank has whole chunks to itself.
    const h5::Shape piece = chunk({}, {most_rows, width});
    const std::size_t pieces = (most_rows + piece[0] - 1) / piece[0];
    const std::size_t room = pieces * piece[0];
    const std::size_t owners = partition_.owner(h5::volume(partition_.shape()) - 1) + 1;
    const std::size_t first = rank_ * room;

    std::vector<T> values;
    plain<std::uint64_t>(name + bounds_suffix, {2},
                         [&](std::size_t point, std::span<std::uint64_t> bounds) {
                           bounds[0] = first + values.size() / width;
                           append(point, values);
                           bounds[1] = first + values.size() / width;
                         });
    h5::Dataset table(root_, name, h5::type_of<T>(), {owners * room, width}, piece);
    std::optional<h5::Box> box;
    if (!values.empty()) box = h5::Box{{first, 0}, {values.size() / width, width}};
    table.write(box, h5::type_of<T>(), values.data(), collective_);
  }

 private:
  static h5::Shape chunk(const h5::Shape& block, h5::Shape more);
  h5::Dataset table(const std::string& name, const h5::Shape& shape, hid_t type,
                    const void* values);
  h5::Dataset values_of(const Axis& axis, const std::string& dimension);
  h5::Dataset create(const std::string& name, hid_t type, const h5::Shape& more) const;
  void label(h5::Dataset& dataset, const std::string& meaning,
             const std::vector<std::string>& more) const;

  const h5::Handle& root_;
  const Partition& partition_;
  int rank_;
  bool collective_;
  std::vector<GridBlock> blocks_;
  std::size_t rounds_;  ///< the most blocks that any rank has
  std::vector<std::string> grid_axes_;
  std::map<std::string, h5::Dataset> scales_;
};

}  // namespace episweep
