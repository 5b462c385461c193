// Matrix Market: a banner, a size line, and then the entries, each with its row and its column
// ("coordinate") or all of them column by column ("array").

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/network/edge_rows.hpp"
#include "engine/network/formats/formats.hpp"
#include "engine/network/numbering.hpp"

namespace episweep {
namespace {

/// Without its case, spaces and percent signs. Empty if none of the first lines is a banner.
std::string banner_of(std::string_view text) {
  for (const std::string_view line : split(text.substr(0, 1000), '\n')) {
    std::string banner = fold_name(trim(line));
    if (std::erase(banner, '%') > 0 && banner.starts_with("matrixmarket")) return banner;
  }
  return "";
}

class MatrixMarketReader {
 public:
  explicit MatrixMarketReader(const Source& source)
      : source_(source), banner_(banner_of(source.text)), rows_(source.text, source.name) {}

  EdgeTable read() && {
    if (source_.uses_weights() && says("pattern")) throw source_.no_weights();
    if (source_.uses_weights() && says("complex")) {
      throw source_.error("complex numbers are no weights; set weights = \"ignore\"");
    }
    read_size();
    if (says("array")) {
      read_array();
    } else {
      read_coordinates();
    }
    return finish();
  }

 private:
  bool says(std::string_view word) const { return banner_.find(word) != std::string::npos; }

  /// Whether the file holds one triangle, which stands for both.
  bool is_symmetric() const { return says("symmetric") || says("hermitian"); }

  void read_size() {
    EdgeRows after = rows_;
    const std::optional<EdgeRow> row = after.next();
    if (!row) return;
    if (is_name(row->ends[0])) {
      throw rows_.error(
          *row, fmt::format("{} is no size line; make it a comment with %", in_quotes(row->text)));
    }
    const std::optional<std::uint64_t> count = to_numeric_id(row->extra);
    const bool square = row->ends[0] == row->ends[1];
    if (!says("array") &&
        (!count || (!square && !says("pattern") && !counts_rest(*count, after)))) {
      table_.warnings.emplace_back(
          "the size line is missing, so every row is taken as a link, and sites without links are "
          "left out; N adds them");
      return;
    }
    if (!square) {
      throw rows_.error(*row, fmt::format("the size line {} is not that of a square matrix; give "
                                          "each site one row and one column",
                                          in_quotes(row->text)));
    }
    size_ = source_.declared_sites(row->ends[0], row->line);
    promised_ = count.value_or(0);
    rows_ = after;
    rows_.forget_separator();
  }

  static bool counts_rest(std::uint64_t count, EdgeRows rest) {
    std::uint64_t rows = 0;
    while (rest.next_line()) ++rows;
    return rows == count;
  }

  void read_coordinates() {
    std::uint64_t entries = 0;
    while (const std::optional<EdgeRow> row = rows_.next()) {
      ++entries;
      const Edge edge{index_in(*row, row->ends[0]), index_in(*row, row->ends[1])};
      const bool has_value = !row->extra.empty() || source_.uses_weights();
      add(edge, has_value ? source_.weight(row->extra, row->line, "the matrix") : 1);
    }
    // Some programs count both triangles of a symmetric matrix.
    const bool counts_both = is_symmetric() && 2 * entries == promised_;
    if (entries < promised_ && !counts_both) throw cut_off(entries);
    if (size_ && entries > promised_) {
      table_.warnings.push_back(fmt::format("the size line counts {} entries, but {} follow",
                                            count_text(promised_), count_text(entries)));
    }
  }

  Site index_in(const EdgeRow& row, std::string_view cell) const {
    const std::optional<std::uint64_t> index = to_numeric_id(cell);
    const Site most = size_.value_or(max_sites);
    if (index && *index <= most) return static_cast<Site>(*index);
    throw rows_.error(row, fmt::format("{} is no row or column of the matrix; use the numbers from "
                                       "1 to {}, or mend the size line",
                                       in_quotes(cell), most));
  }

  void read_array() {
    const std::uint64_t size = size_.value_or(0);
    const Site below = says("skew") ? 1 : 0;  // the diagonal of a skew matrix is left out
    promised_ = is_symmetric() ? size * (size + 1) / 2 - below * size : size * size;
    std::uint64_t entries = 0;
    Edge at{1 + below, 1};
    while (const std::optional<EdgeRow> row = rows_.next()) {
      const std::optional<double> value = to_number(row->ends[0]);
      if (!value || ++entries > promised_ || (!row->ends[1].empty() && !says("complex"))) {
        throw rows_.error(*row, fmt::format("{} is not one of the matrix's {} numbers; put one on "
                                            "each line, or mend the size line",
                                            in_quotes(row->text), promised_));
      }
      if (*value != 0 || to_number(row->ends[1]).value_or(0) != 0) {
        add(at, source_.weight(row->ends[0], row->line, "the matrix"));
      }
      if (++at.a > size) at = {is_symmetric() ? at.b + 1 + below : 1, at.b + 1};
    }
    if (entries < promised_) throw cut_off(entries);
  }

  void add(Edge edge, double weight) {
    add_link(edge, weight, is_symmetric() ? Direction::undirected : Direction::directed, source_,
             table_);
  }

  InputError cut_off(std::uint64_t entries) const {
    return source_.error(fmt::format(
        "the size line counts {} entries, but only {} follow; if the file is cut off, download it "
        "again, and otherwise mend that line",
        count_text(promised_), count_text(entries)));
  }

  EdgeTable finish() {
    table_.form = "Matrix Market";
    table_.lists_both_ways = true;
    // With N, the sites that have no link come last, as they do in an edge list.
    if (size_ && source_.options.sites.value_or(0) < *size_) {
      number_all(*size_);
    } else {
      number_linked();
    }
    return std::move(table_);
  }

  void number_all(Site size) {
    const auto occurs = [&](Site index) {
      return std::any_of(table_.edges.begin(), table_.edges.end(),
                         [&](Edge edge) { return edge.a == index || edge.b == index; });
    };
    const Site first = occurs(0) ? 0 : 1;
    if (first == 0 && occurs(size)) {
      throw source_.error(fmt::format(
          "both 0 and {0} are rows or columns of a matrix of size {0}; mend the size line", size));
    }
    for (Edge& edge : table_.edges) edge = {edge.a - first, edge.b - first};
    std::vector<std::uint64_t> ids(size);
    std::iota(ids.begin(), ids.end(), std::uint64_t{first});
    table_.sites = size;
    table_.ids = SiteIds(std::move(ids));
  }

  void number_linked() {
    Numbering<std::uint64_t> numbering;
    for (const Edge edge : table_.edges) numbering.add_link(edge.a, edge.b);
    EdgeTable numbered = std::move(numbering).finish();
    table_.sites = numbered.sites;
    table_.edges = std::move(numbered.edges);
    table_.ids = std::move(numbered.ids);
  }

  const Source& source_;
  std::string banner_;
  EdgeRows rows_;
  std::optional<Site> size_;
  std::uint64_t promised_ = 0;  // entries
  EdgeTable table_;             // until the end, with the indices as the file has them
};

}  // namespace

bool is_matrix_market(std::string_view text) {
  return !banner_of(text).empty();
}

EdgeTable read_matrix_market(const Source& source) {
  return MatrixMarketReader(source).read();
}

}  // namespace episweep
