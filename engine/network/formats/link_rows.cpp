// A table with one link on each row.

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/network/formats/formats.hpp"
#include "engine/network/formats/suspicion.hpp"
#include "engine/network/formats/table_head.hpp"
#include "engine/network/numbering.hpp"
#include "engine/network/numeric_ids.hpp"

namespace episweep {
namespace {

using Cells = std::span<const std::string_view>;

bool has_name(const EdgeRow& row) {
  return is_name(row.ends[0]) || is_name(row.ends[1]);
}

/// As `to_numeric_id` for a cell that is not empty, and quicker for one of plain digits.
std::optional<std::uint64_t> id_in(std::string_view cell) {
  std::uint64_t id = 0;
  bool plain = cell.size() <= std::numeric_limits<std::uint64_t>::digits10;
  for (const char c : cell) {
    plain &= c >= '0' && c <= '9';
    id = 10 * id + (c - '0');
  }
  return plain ? id : to_numeric_id(cell);
}

/// The value of a key among attributes that networkx wrote, as in {'weight': np.float64(0.5)}.
std::optional<std::string_view> attribute_in(std::string_view list, std::string_view key) {
  const std::size_t start = list.find(key);
  if (start == std::string_view::npos) return std::nullopt;
  list.remove_prefix(start + key.size());
  if (trim(list).starts_with("np.")) list.remove_prefix(list.find('(') + 1);
  return trim(list.substr(0, list.find_first_of(",)}")));
}

/// SNAP and KONECT say so in their first line.
bool declares_direction(std::string_view text) {
  const std::string start = fold_name(text.substr(0, 12));
  return start.starts_with("#directed") || start.starts_with("%asym");
}

void warn_of_names(EdgeTable& table) {
  std::vector<std::pair<std::size_t, Site>> folded;  // hashed, as they sort faster so
  folded.reserve(table.sites);
  std::optional<std::string> marked;
  for (Site site = 0; site < table.sites; ++site) {
    const std::string name = table.ids.id(site);
    folded.emplace_back(std::hash<std::string>{}(fold_name(name)), site);
    if (!marked && (name.starts_with('#') || name.starts_with('%'))) marked = name;
  }
  std::sort(folded.begin(), folded.end());
  const auto twin = std::adjacent_find(folded.begin(), folded.end(), [&](auto& a, auto& b) {
    return a.first == b.first &&
           fold_name(table.ids.id(a.second)) == fold_name(table.ids.id(b.second));
  });
  if (twin != folded.end()) {
    table.warnings.push_back(fmt::format(
        "{} and {} are two sites; if they are one, spell them alike",
        in_quotes(table.ids.id(twin->second)), in_quotes(table.ids.id(std::next(twin)->second))));
  }
  if (marked) {
    table.warnings.push_back(fmt::format(
        "a line that starts with a name like {} is a comment, unless the name is in double quotes",
        in_quotes(*marked)));
  }
}

class LinkReader {
 public:
  LinkReader(const Source& source, const TableHead& head)
      : source_(source),
        head_(head),
        rows_(head.rows),
        weight_key_(fmt::format("'{}':", source.options.weight_column.empty()
                                             ? "weight"
                                             : source.options.weight_column)),
        weight_holder_(head.weight ? head.column_name(*head.weight) : "the attribute") {}

  EdgeTable read() && {
    NumericIds numbering(likely_links());
    while (next_link()) {
      const auto a = id_in(row_.ends[0]);
      const auto b = id_in(row_.ends[1]);
      if (!a || !b) return read_names(rows_.error(row_, why_no_id(row_.ends[a ? 1 : 0])));
      numbering.add_link(*a, *b);
    }
    return with_weights(std::move(numbering).finish());
  }

 private:
  std::size_t likely_links() const {
    const std::string_view start = source_.text.substr(0, 1 << 16);
    const std::size_t lines = std::count(start.begin(), start.end(), '\n');
    return std::min(source_.text.size() / 4, (lines + 1) * (source_.text.size() >> 16));
  }

  /// Puts the next link in `row_`. The header may come again, where files were joined.
  bool next_link() {
    while (const std::optional<EdgeRow> row = rows_.next_line()) {
      row_ = *row;
      rows_.split(row_);
      const Cells cells = rows_.cells();
      row_.ends = {cell(cells, head_.source), cell(cells, head_.target)};
      if (head_.header && row_.text == head_.header->text && has_name(row_)) continue;
      if (row_.ends[0].empty() || row_.ends[1].empty()) throw no_ends();
      rows_.refuse_failed_cells(row_);
      if (source_.uses_weights()) {
        weights_.push_back(weight_in(cells));
      } else if (cells.size() > 2 && source_.refuses_weights() && !source_.options.chooses_ends()) {
        refuse_further_cells(cells);
      }
      return true;
    }
    return false;
  }

  static std::string_view cell(Cells cells, std::size_t column) {
    return column < cells.size() ? cells[column] : std::string_view();
  }

  InputError no_ends() const {
    if (head_.source + head_.target > 1) {
      return rows_.error(row_, fmt::format("{} does not have ids in {} and {}; mend the line, or "
                                           "source_column and target_column",
                                           in_quotes(row_.text), head_.column_name(head_.source),
                                           head_.column_name(head_.target)));
    }
    return rows_.error(
        row_, fmt::format("{} does not start with two ids; separate them with the same space, tab, "
                          "comma or semicolon on every line, and start other lines with #. For an "
                          "adjacency list, set layout = \"adjacency-list\"",
                          in_quotes(row_.text)));
  }

  double weight_in(Cells cells) {
    const std::optional<std::string_view> weight =
        head_.weight ? cell(cells, *head_.weight) : attribute_in(cells.back(), weight_key_);
    has_weights_ = has_weights_ || weight;
    return weight ? source_.weight(*weight, row_.line, weight_holder_) : 1;
  }

  /// Lets through only ones, and the unnamed column in which pandas counts the rows.
  void refuse_further_cells(Cells cells) const {
    for (std::size_t column = 0; column < cells.size(); ++column) {
      std::string_view value = cells[column];
      if (column == head_.source || column == head_.target || value.empty()) continue;
      if (column == 0 && head_.titles.at(0).empty()) continue;
      if (is_attribute_list(value) && value.find(',') == std::string_view::npos) {
        value = attribute_in(value, weight_key_).value_or(value);
      }
      if (to_weight(value) != 1) source_.weight(value, row_.line, head_.column_name(column));
    }
  }

  EdgeTable with_weights(EdgeTable table) {
    if (!weights_.empty() && !has_weights_) throw source_.no_weights();
    table.weights = std::move(weights_);
    return table;
  }

  /// Unless most rows have a name, the names are slips in a list of numbers: `slip` is the first.
  EdgeTable read_names(const InputError& slip) {
    rows_ = head_.rows;
    weights_.clear();
    Numbering<std::string_view> numbering;
    numbering.reserve(likely_links());
    std::size_t named = 0;
    while (next_link()) {
      named += has_name(row_) ? 1 : 0;
      numbering.add_link(row_.ends[0], row_.ends[1]);
    }
    const std::span<const Edge> edges = numbering.links();
    if (2 * named <= edges.size()) throw InputError(slip);
    const bool lonely = starts_lonely(edges);
    EdgeTable table = std::move(numbering).finish();
    // Twins may be all that sets the first row apart, and the file is read again without them.
    if (!table.ids.has_twins()) check_header(lonely, table.warnings);
    warn_of_names(table);
    return with_weights(std::move(table));
  }

  /// Whether the ends of the first link have no other link.
  static bool starts_lonely(std::span<const Edge> edges) {
    const auto meets_first = [&](Edge edge) { return std::min(edge.a, edge.b) <= edges[0].b; };
    return edges.size() > 1 && std::none_of(edges.begin() + 1, edges.end(), meets_first);
  }

  /// Among names, a header with unusual titles looks like a link whose ends have no other link.
  void check_header(bool lonely, std::vector<std::string>& warnings) const {
    using Header = EdgeListOptions::Header;
    const Header header = source_.options.header;
    const EdgeRow first = EdgeRows(head_.rows).next().value();
    const std::string doubt = fmt::format(
        "{} may be a header or a link, as no other line has these names", in_quotes(first.text));
    if (lonely && header == Header::automatic && !head_.header) {
      throw rows_.error(first,
                        doubt + (head_.has_title_rows ? "; start it with #, or set header = \"no\""
                                                      : R"(; set header = "yes" or "no")"));
    }
    if (lonely && header == Header::yes && head_.has_title_rows) {
      warnings.push_back(doubt + "; if it is a header, start the rows above it with #");
    }
    if (header == Header::automatic && head_.header && !has_name(first) &&
        !names_an_end(head_.header->ends[1])) {
      warnings.push_back(
          fmt::format("{} was taken as the header; if it is a link, set header = \"no\"",
                      in_quotes(head_.header->text)));
    }
  }

  const Source& source_;
  const TableHead& head_;
  EdgeRows rows_;
  EdgeRow row_;
  std::string weight_key_;
  std::string weight_holder_;
  std::vector<double> weights_;
  bool has_weights_ = false;
};

}  // namespace

EdgeTable read_edge_rows(const Source& source) {
  const TableHead head = read_table_head(source);
  const bool vouched_for = source.options.layout || source.options.chooses_ends();
  const std::optional<Suspicion> suspicion = vouched_for ? std::nullopt : suspect(source, head);
  const auto explained = [&](std::string_view further_keys) {
    return fmt::format("{}. If it is an edge list after all, set layout = \"edges\"{}",
                       suspicion.value().text, further_keys);
  };
  if (suspicion && suspicion->certain) throw source.error(explained(""));

  EdgeTable table;
  try {
    table = LinkReader(source, head).read();
  } catch (const ParameterError&) {
    if (!suspicion) throw;
    throw source.error(explained(R"(, and weights = "ignore" or "use")"));
  } catch (const InputError& error) {
    if (!suspicion) throw;
    throw InputError(fmt::format("{}. Note that {}", error.what(), suspicion->text));
  }
  table.form = "edge list";
  if (head.source != 0 || head.target != 1) {
    table.form += fmt::format(", from {} to {}", head.column_name(head.source),
                              head.column_name(head.target));
  }
  table.declares_direction = declares_direction(source.text);
  table.warnings.insert(table.warnings.end(), head.warnings.begin(), head.warnings.end());
  if (suspicion) table.warnings.push_back("read as an edge list, but " + explained(""));
  return table;
}

}  // namespace episweep
