#pragma once

// The part of a result that a user asks for with --at and --observable.

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/store/result_reader.hpp"

namespace episweep {

/// What is kept of one dimension of a result.
struct Dimension {
  std::string name;
  std::vector<double> values;       ///< ascending
  std::vector<std::size_t> places;  ///< where the file has each of them

  /// The axis as the file has it, with its words or its coordinates. It has another name if the
  /// dimension runs along one of those coordinates.
  Axis stored{};

  bool has_words() const { return !stored.words.empty(); }

  /// The parameters that vary along it: its coordinates, or else itself.
  std::span<const Axis> parameters() const {
    return stored.coordinates.empty() ? std::span(&stored, 1) : std::span(stored.coordinates);
  }

  /// For people, as in "update = sequential" or "dilution = 0.1, mobility = 0.4".
  std::string label(std::size_t i) const;
};

/// Keeps some values of a result's axes, and of the `extra` dimensions ("replica", "t") that the
/// caller's datasets have after them. The reader must outlive the selection.
class Selection {
 public:
  /// Each of `at` is AXIS=VALUE or AXIS=FROM:TO, and those of one axis add up. A value that is not
  /// on its axis is an InputError, never its nearest neighbour. A coordinate of `point` can stand
  /// for an axis, and then keeps the rows that have its value.
  Selection(const ResultReader& result, std::span<const std::string> at,
            std::span<const std::string> extra = {});

  const std::vector<Dimension>& dimensions() const { return dimensions_; }

  /// The place among the dimensions of one that the user has named.
  std::size_t find(std::string_view name) const;

  /// The same, for a dimension whose values are to be taken as numbers. If the name is a coordinate
  /// of `point`, that dimension takes its name and its values, which must be distinct.
  std::size_t along(std::string_view name);

  /// Drops all but the lowest value of a dimension.
  void keep_first(std::size_t dimension);

  /// A value for each combination of the dimensions' values, the last running fastest. A dataset
  /// that lacks one of the dimensions is repeated along it.
  std::vector<double> read(std::string_view dataset) const;

  /// How far apart `read` puts neighbours along a dimension.
  std::size_t stride(std::size_t dimension) const;

 private:
  /// A dimension, or one of its coordinates.
  struct Named {
    std::size_t dimension;
    const Axis* axis;
  };
  Named look_up(std::string_view name) const;
  void choose(std::span<const std::string> at);

  const ResultReader* result_;
  std::vector<Dimension> dimensions_;
};

/// The observables that have a dataset with this suffix, such as "_series": those that are `asked`
/// for, or else all. Throws InputError, saying what to record, if there are none.
std::vector<std::string> choose_observables(const ResultReader& result,
                                            std::span<const std::string> asked,
                                            std::string_view suffix);

}  // namespace episweep
