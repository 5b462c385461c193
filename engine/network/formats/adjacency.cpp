// Tables with a row for each site: adjacency lists and adjacency matrices.

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/network/edge_rows.hpp"
#include "engine/network/formats/declared_network.hpp"
#include "engine/network/formats/formats.hpp"

namespace episweep {
namespace {

using Header = EdgeListOptions::Header;
using Cells = std::span<const std::string_view>;

/// So that "7" and "7.0" are one site.
std::string plain_id(std::string_view cell) {
  const std::optional<std::uint64_t> number = to_numeric_id(cell);
  return number ? std::to_string(*number) : std::string(cell);
}

/// The first row that is longer than one id decides the separator.
std::optional<EdgeRow> next_list(EdgeRows& rows, bool& decided) {
  if (!decided) rows.forget_separator();
  std::optional<EdgeRow> row = rows.next();
  decided = decided || rows.cells().size() > 1;
  return row;
}

/// The rows of a matrix below its title rows, and which of its cells are labels.
struct MatrixShape {
  EdgeRows rows;  ///< from the first row of numbers on
  std::size_t size = 0;
  std::vector<std::string_view> labels{};  ///< of the columns, if there is a header
  bool labelled_rows = false;
};

/// Passes over the rows with words that are not about as wide as the last row.
EdgeRows below_titles(const Source& source) {
  EdgeRows rows(source.text, source.name);
  EdgeRows end = rows;
  std::optional<EdgeRow> last;
  while (const std::optional<EdgeRow> row = end.next_line()) last = row;
  if (!last) return rows;
  end.split(*last);
  rows.set_separator(end.separator().value());
  for (EdgeRows after = rows; after.next(); rows = after) {
    const Cells cells = after.cells();
    const bool fits = cells.size() == end.cells().size() || cells.size() + 1 == end.cells().size();
    if (fits || std::none_of(cells.begin(), cells.end(), is_name)) break;
  }
  return rows;
}

MatrixShape shape_of(const Source& source) {
  MatrixShape shape{below_titles(source)};
  for (EdgeRows rest = shape.rows; rest.next_line();) ++shape.size;
  EdgeRows after = shape.rows;
  if (!after.next()) return shape;
  const std::vector<std::string_view> first(after.cells().begin(), after.cells().end());
  const bool has_corner = first.size() == shape.size && !to_weight(first[0]);
  const bool distinct = std::set(first.begin(), first.end()).size() == first.size();
  const bool looks_headed = has_corner || (first.size() + 1 == shape.size && distinct);
  if (source.options.header == Header::no ||
      (source.options.header != Header::yes && !looks_headed)) {
    shape.labelled_rows = is_name(first[0]);
    return shape;
  }
  shape.rows = after;
  --shape.size;
  shape.labels.assign(first.begin() + (first.size() > shape.size ? 1 : 0), first.end());
  if (std::set(shape.labels.begin(), shape.labels.end()).size() != shape.size ||
      shape.labels.size() != shape.size) {
    throw source.error(
        fmt::format("the header does not have a different name for each of the {}; "
                    "mend it, or set header = \"no\"",
                    count_text(shape.size, "row")));
  }
  shape.labelled_rows =
      first.size() > shape.size || (after.next() && after.cells().size() > shape.size);
  return shape;
}

class MatrixReader {
 public:
  explicit MatrixReader(const Source& source)
      : source_(source), shape_(shape_of(source)), network_(source) {}

  EdgeTable read() && {
    // Without a header, the columns are in the order of the rows.
    std::vector<Site> row_sites;
    for (EdgeRows rows = shape_.rows; const std::optional<EdgeRow> row = rows.next();) {
      check_width(*row, rows.cells());
      row_sites.push_back(network_.declare(id_of(row_sites.size(), rows.cells()), row->line));
    }
    std::vector<Site> column_sites = row_sites;
    for (std::size_t column = 0; column < shape_.labels.size(); ++column) {
      column_sites[column] = network_.mention(plain_id(shape_.labels[column]));
      if (column_sites[column] < shape_.size) continue;
      throw source_.error(
          fmt::format("the column {} has no row of that name; give the rows and "
                      "the columns the same labels",
                      in_quotes(shape_.labels[column])));
    }
    for (const Site site : row_sites) {
      const EdgeRow row = shape_.rows.next().value();
      read_row(site, column_sites, shape_.rows.cells().last(shape_.size), row.line);
    }
    EdgeTable table = std::move(network_).finish("adjacency matrix");
    table.lists_both_ways = true;
    return table;
  }

 private:
  void check_width(const EdgeRow& row, Cells cells) const {
    const std::size_t numbers = cells.size() - (shape_.labelled_rows ? 1 : 0);
    if (numbers == shape_.size) return;
    throw source_.error(
        row.line, fmt::format("this row has {}, but the matrix has {}; make it square, with 0 for "
                              "no link, and start other lines with #",
                              count_text(numbers, "number"), count_text(shape_.size, "row")));
  }

  std::string id_of(std::size_t row, Cells cells) const {
    if (shape_.labelled_rows) return plain_id(cells[0]);
    return shape_.labels.empty() ? std::to_string(row) : plain_id(shape_.labels[row]);
  }

  void read_row(Site site, std::span<const Site> others, Cells cells, std::uint64_t line) {
    for (std::size_t column = 0; column < cells.size(); ++column) {
      const std::optional<double> value = to_weight(cells[column]);
      if (!value) {
        throw source_.error(line, fmt::format("{} is not a plain number; write 0 for no link",
                                              in_quotes(cells[column])));
      }
      if (*value == 0) continue;
      network_.link(site, others[column], Direction::directed, line);
      network_.weight(site == others[column] ? "1" : cells[column]);
    }
  }

  const Source& source_;
  MatrixShape shape_;
  DeclaredNetwork network_;
};

}  // namespace

EdgeTable read_adjacency_list(const Source& source) {
  EdgeRows rows(source.text, source.name);
  if (source.options.header == Header::yes) rows.next_line();
  const Direction direction =
      source.options.directed == true ? Direction::directed : Direction::undirected;
  DeclaredNetwork network(source);
  std::size_t ids = 0;
  std::size_t names = 0;
  std::optional<InputError> slip;  // the first id that is no number
  bool decided = false;
  std::optional<EdgeRow> first_row;
  std::size_t first_ids = 0;
  bool first_is_met = false;  // by a later row
  while (const std::optional<EdgeRow> row = next_list(rows, decided)) {
    const auto site_of = [&](std::string_view cell) {
      if (cell.empty() || is_attribute_list(cell)) {
        throw rows.error(*row, fmt::format("{} is no id; write a site and then its neighbours",
                                           in_quotes(cell)));
      }
      ++ids;
      names += is_name(cell) ? 1 : 0;
      if (!slip && !to_numeric_id(cell)) slip = rows.error(*row, why_no_id(cell));
      const Site site = network.mention(plain_id(cell));
      first_is_met = first_is_met || site < first_ids;
      return site;
    };
    std::string_view first = rows.cells()[0];
    if (first.ends_with(':')) first.remove_suffix(1);
    const Site site = site_of(first);
    for (const std::string_view cell : rows.cells().subspan(1)) {
      network.link(site, site_of(cell), direction, row->line);
    }
    if (first_row) continue;
    first_row = row;
    first_ids = ids;
  }
  if (slip && 2 * names <= ids) throw InputError(*slip);
  EdgeTable table = std::move(network).finish("adjacency list");
  if (names > 0 && first_row && !first_is_met && ids > first_ids &&
      source.options.header == Header::automatic) {
    table.warnings.push_back(
        fmt::format("no other row has the names in {}; if it is a title, start it with #",
                    in_quotes(first_row->text)));
  }
  table.lists_both_ways = true;
  return table;
}

EdgeTable read_adjacency_matrix(const Source& source) {
  return MatrixReader(source).read();
}

}  // namespace episweep
