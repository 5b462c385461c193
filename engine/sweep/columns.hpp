#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/sweep/exact_sum.hpp"

namespace episweep {

/// A recorded observable: its cells in a point's row, and its fixed-point format.
struct Column {
  const Observable* observable;
  std::size_t first;  ///< the cell of its value, which its series follows
  std::size_t size;
  int bits;      ///< binary places
  double scale;  ///< 2^bits

  /// The cells that make one dataset of the result.
  struct Part {
    std::string name;
    std::size_t first, size;
    bool series;
  };

  /// The value, and the series if it is recorded. A function of means has neither.
  std::vector<Part> parts() const;

  bool is_derived() const { return !observable->derived.bounds.empty(); }
};

/// The columns point into the job's model, and do not outlive it.
std::vector<Column> columns_of(const Job& job);

/// The binary places of each column in turn, or of each of its terms.
std::vector<std::int64_t> fraction_bits(std::span<const Column> columns);

/// Adds one replica's row of values to a point's sums, leaving out those that are NaN.
/// Throws std::range_error for a value beyond its observable's bound, having added part of the row.
void add_row(std::span<const Column> columns, std::span<const double> row,
             std::span<ExactSum> sums);

}  // namespace episweep
