#pragma once

// Cuts the text of an edge list into rows and cells.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "engine/base/error.hpp"

namespace episweep {

struct EdgeRow {
  std::uint64_t line = 0;
  std::string_view text{};
  std::array<std::string_view, 2> ends{};  ///< without quotes; empty where the row has none
  std::string_view extra{};                ///< the first further cell that holds anything
};

/// Whether this would be a number if its comma were a point.
bool has_decimal_comma(std::string_view cell);

/// Reads rows in order, passing over comments and empty rows. A copy reads on independently.
///
/// The first row decides the separator, so that a later name may hold any of the others.
class EdgeRows {
 public:
  /// `name` stands for the file in messages.
  EdgeRows(std::string_view text, std::string_view name) : rest_(text), name_(name) {}

  /// Nothing at the end of the text. Throws InputError for a quote that is not closed.
  std::optional<EdgeRow> next();

  /// Lets the next row decide the separator afresh, as the one after a header should.
  void forget_separator() { separator_.reset(); }

  /// An error that names the file and the row's line.
  InputError error(const EdgeRow& row, std::string_view problem_and_fix) const;

 private:
  void split(EdgeRow& row) const;

  std::string_view rest_;
  std::string_view name_;
  std::uint64_t line_ = 0;
  std::optional<char> separator_;  // a space stands for any run of blanks
};

}  // namespace episweep
