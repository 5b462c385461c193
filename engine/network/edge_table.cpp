#include "engine/network/edge_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <string>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/network/edge_rows.hpp"
#include "engine/network/numbering.hpp"

namespace episweep {
namespace {

using Header = EdgeListOptions::Header;

bool is_digits(std::string_view cell) {
  return std::all_of(cell.begin(), cell.end(), [](char c) { return c >= '0' && c <= '9'; });
}

/// Digits too many for a number are a name too.
bool is_name(std::string_view cell) {
  if (cell.empty()) return false;
  return is_digits(cell) ? !to_numeric_id(cell) : !to_number(cell) && !has_decimal_comma(cell);
}

bool has_name(const EdgeRow& row) {
  return is_name(row.ends[0]) || is_name(row.ends[1]);
}

std::string why_no_id(std::string_view cell) {
  const std::string id = in_quotes(cell);
  if (has_decimal_comma(cell)) {
    return id + " has a decimal comma; an id is a whole number, with no separator of thousands";
  }
  if (is_name(cell)) {
    return id + " is a name among ids that are numbers; mend the line, or make it a comment with #";
  }
  return id + " is not a plain whole number from 0 up; write each id in full, in digits alone";
}

bool names_an_end(std::string_view cell) {
  constexpr std::array<std::string_view, 24> titles{
      "source", "target", "from",   "to",      "src",      "dst",      "dest",       "destination",
      "origin", "origem", "origen", "destino", "fonte",    "alvo",     "de",         "para",
      "head",   "tail",   "ego",    "alter",   "sourceid", "targetid", "fromnodeid", "tonodeid"};
  return std::find(titles.begin(), titles.end(), fold_name(cell)) != titles.end();
}

/// Whether the first row is plainly a header, given the row after it.
bool is_header(const EdgeRow& first, const std::optional<EdgeRow>& second) {
  const auto is_title = [](std::string_view cell) { return is_name(cell) && !is_digits(cell); };
  if (names_an_end(first.ends[1]) && (names_an_end(first.ends[0]) || names_an_end(first.extra))) {
    return true;
  }
  if (!second || !is_title(first.ends[0]) || !is_title(first.ends[1])) return false;
  return !has_name(*second) ||
         (is_title(first.extra) && !second->extra.empty() && !is_name(second->extra));
}

std::vector<std::string> doubts_about(std::span<const std::string_view> names) {
  std::vector<std::pair<std::string, std::string_view>> folded;
  folded.reserve(names.size());
  for (const std::string_view name : names) folded.emplace_back(fold_name(name), name);
  std::sort(folded.begin(), folded.end());

  std::vector<std::string> doubts;
  const auto twin = std::adjacent_find(folded.begin(), folded.end(),
                                       [](auto& a, auto& b) { return a.first == b.first; });
  if (twin != folded.end()) {
    doubts.push_back(fmt::format("{} and {} are two sites; if they are one, spell them alike",
                                 in_quotes(twin->second), in_quotes(std::next(twin)->second)));
  }
  const auto marked = std::find_if(folded.begin(), folded.end(), [](auto& name) {
    return name.second.starts_with('#') || name.second.starts_with('%');
  });
  if (marked != folded.end()) {
    doubts.push_back(
        fmt::format("a line that starts with a name like {} is a comment, unless the "
                    "name is in double quotes",
                    in_quotes(marked->second)));
  }
  return doubts;
}

class TableParser {
 public:
  TableParser(std::string_view text, std::string_view name, const EdgeListOptions& options)
      : rows_(text, name), options_(options) {
    // The first row of a Matrix Market file gives the matrix's size.
    if (text.starts_with("%%MatrixMarket")) options_.header = Header::yes;
    skip_header();
  }

  EdgeTable parse() const {
    EdgeRows rows = rows_;
    Numbering<std::uint64_t> numbering;
    while (const std::optional<EdgeRow> row = next_link(rows)) {
      const auto a = to_numeric_id(row->ends[0]);
      const auto b = to_numeric_id(row->ends[1]);
      if (!a || !b) return parse_names(rows.error(*row, why_no_id(row->ends[a ? 1 : 0])));
      numbering.add_link(*a, *b);
    }
    return std::move(numbering).finish();
  }

 private:
  void skip_header() {
    EdgeRows after = rows_;
    const std::optional<EdgeRow> first = after.next();
    if (!first || options_.header == Header::no) return;
    if (first->text.starts_with('*')) {
      throw rows_.error(*first, "this looks like a Pajek file; keep only the lines of its links");
    }
    after.forget_separator();
    if (options_.header != Header::yes && !is_header(*first, EdgeRows(after).next())) return;
    if (!names_an_end(first->ends[0]) && names_an_end(first->ends[1]) &&
        names_an_end(first->extra)) {
      throw rows_.error(*first,
                        "the ends of a link must be the first two columns; remove the "
                        "column before them (in pandas, write with index=False)");
    }
    header_ = first;
    rows_ = after;
  }

  /// The header may come again, where files were joined.
  std::optional<EdgeRow> next_link(EdgeRows& rows) const {
    std::optional<EdgeRow> row = rows.next();
    while (row && header_ && row->text == header_->text && has_name(*row)) row = rows.next();
    if (row) check(*row);
    return row;
  }

  void check(const EdgeRow& row) const {
    if (row.ends[0].empty() || row.ends[1].empty()) {
      throw rows_.error(row, fmt::format("{} does not start with two ids; separate them with the "
                                         "same space, tab, comma or semicolon on every line, and "
                                         "start other lines with #",
                                         in_quotes(row.text)));
    }
    if (row.extra.empty() || options_.ignore_weights) return;
    const bool titled = header_ && !header_->extra.empty();
    throw rows_.error(
        row, fmt::format("{} holds {}, but links have no weights here; set weights = \"ignore\" to "
                         "read the first two columns alone",
                         titled ? "the column " + in_quotes(header_->extra) : "a third column",
                         in_quotes(row.extra)));
  }

  /// Unless most rows have a name, the names are slips in a list of numbers: `slip` is the first.
  EdgeTable parse_names(const InputError& slip) const {
    EdgeRows rows = rows_;
    Numbering<std::string_view> numbering;
    std::size_t named = 0;
    while (const std::optional<EdgeRow> row = next_link(rows)) {
      named += has_name(*row) ? 1 : 0;
      numbering.add_link(row->ends[0], row->ends[1]);
    }
    const std::span<const Edge> edges = numbering.links();
    if (2 * named <= edges.size()) throw InputError(slip);
    if (!header_ && options_.header == Header::automatic) refuse_possible_header(edges);
    std::vector<std::string> doubts = doubts_about(numbering.ids());
    EdgeTable table = std::move(numbering).finish();
    table.warnings = std::move(doubts);
    return table;
  }

  /// Among names, a header with unusual titles looks like a link whose ends have no other link.
  void refuse_possible_header(std::span<const Edge> edges) const {
    const auto meets_first = [&](Edge edge) { return std::min(edge.a, edge.b) <= edges[0].b; };
    if (edges.size() == 1 || std::any_of(edges.begin() + 1, edges.end(), meets_first)) return;
    const EdgeRow first = *EdgeRows(rows_).next();
    throw rows_.error(first, fmt::format("{} may be a header or a link, as no other line has these "
                                         "names; set header = \"yes\" or \"no\"",
                                         in_quotes(first.text)));
  }

  EdgeRows rows_;  // from the first link on
  EdgeListOptions options_;
  std::optional<EdgeRow> header_;
};

}  // namespace

EdgeTable parse_edge_table(std::string_view text, std::string_view name,
                           const EdgeListOptions& options) {
  return TableParser(text, name, options).parse();
}

}  // namespace episweep
