#pragma once

// What comes above the links of a table with one on each row, and which columns hold them.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/network/edge_rows.hpp"
#include "engine/network/formats/source.hpp"

namespace episweep {

struct TableHead {
  EdgeRows rows;  ///< from the first link on
  std::optional<EdgeRow> header{};
  bool has_title_rows = false;

  /// Of the columns: from the header, or from a comment in its place. There may be none.
  std::vector<std::string_view> titles{};

  std::size_t source = 0;  ///< columns count from 0
  std::size_t target = 1;

  /// If weights are used. Nothing, if they are among the attributes that networkx writes.
  std::optional<std::size_t> weight{};

  std::vector<std::string> warnings{};

  /// "the column 'cost'", or "column 3".
  std::string column_name(std::size_t column) const;
};

TableHead read_table_head(const Source& source);

/// Whether this is a usual title for an end of a link, such as "source" or "to".
bool names_an_end(std::string_view title);

}  // namespace episweep
