#pragma once

// Cuts the text of an edge list into rows and cells.

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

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

/// Whether the cell is no number. Digits too many for a number are a name too.
bool is_name(std::string_view cell);

/// Whether the cell holds a link's attributes as networkx writes them: {'weight': 2}.
bool is_attribute_list(std::string_view cell);

/// The problem and the fix, for a cell among numeric ids that is none.
std::string why_no_id(std::string_view cell);

/// Reads rows in order, passing over comments and empty rows. A copy reads on independently.
///
/// The first row decides the separator, so that a later name may hold any of the others. A cell
/// that starts with a round or curly bracket runs on to the bracket that closes it.
class EdgeRows {
 public:
  /// `name` stands for the file in messages.
  EdgeRows(std::string_view text, std::string_view name) : rest_(text), name_(name) {}

  /// Nothing at the end of the text. Throws InputError for a quote that is not closed.
  std::optional<EdgeRow> next();

  /// The two halves of `next`: a row with only its line and text, and its cells.
  std::optional<EdgeRow> next_line();
  void split(EdgeRow& row);

  /// Of the row that was split last: at least one, and without the empty ones at its end.
  std::span<const std::string_view> cells() const { return cells_; }

  /// The last comment line that was passed over.
  std::string_view last_comment() const { return last_comment_; }

  /// A space stands for any run of blanks.
  std::optional<char> separator() const { return separator_; }
  void set_separator(char separator) { separator_ = separator; }

  /// Lets the next row decide the separator afresh, as the one after a header should.
  void forget_separator() { separator_.reset(); }

  /// An error that names the file and the row's line.
  InputError error(const EdgeRow& row, std::string_view problem_and_fix) const;

  /// Throws InputError if an end of the row is what a spreadsheet leaves of a formula that failed.
  void refuse_failed_cells(const EdgeRow& row) const;

 private:
  bool split_plain(std::string_view text);
  void split_carefully(const EdgeRow& row);

  std::string_view rest_;
  std::string_view name_;
  std::uint64_t line_ = 0;
  std::optional<char> separator_;
  std::vector<std::string_view> cells_;
  std::string_view last_comment_;
};

}  // namespace episweep
