// A Pajek file is a row of sections, each under a line such as "*Vertices 34" or "*Edges".

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/network/edge_rows.hpp"
#include "engine/network/formats/declared_network.hpp"
#include "engine/network/formats/formats.hpp"

namespace episweep {
namespace {

using Cells = std::span<const std::string_view>;

/// "*vertices" for the line "*Vertices 34". Empty for a line that opens no section.
std::string keyword_of(std::string_view line) {
  line = trim(line);
  return line.starts_with('*') ? fold_name(line.substr(0, line.find_first_of(" \t"))) : "";
}

class PajekReader {
 public:
  explicit PajekReader(const Source& source)
      : source_(source), rows_(source.text, source.name), network_(source) {
    rows_.set_separator(' ');
  }

  EdgeTable read() && {
    while (std::optional<EdgeRow> row = rows_.next_line()) {
      line_ = row->line;
      const std::string keyword = keyword_of(row->text);
      if (keyword.empty() && section_ == Section::other) continue;
      if (keyword.empty() || keyword == "*vertices") rows_.split(*row);
      if (keyword.empty()) {
        read_row(rows_.cells());
      } else {
        open(keyword);
      }
    }
    close_matrix();
    return std::move(network_).finish("Pajek");
  }

 private:
  enum class Section { other, vertices, pairs, lists, matrix };

  InputError error(std::string_view problem_and_fix) const {
    return source_.error(line_, problem_and_fix);
  }

  void open(const std::string& keyword) {
    close_matrix();
    direction_ = keyword.starts_with("*edges") ? Direction::undirected : Direction::directed;
    section_ = Section::other;
    if (keyword == "*edges" || keyword == "*arcs") section_ = Section::pairs;
    if (keyword == "*edgeslist" || keyword == "*arcslist") section_ = Section::lists;
    if (keyword == "*matrix") section_ = Section::matrix;
    if (section_ != Section::other && !sites_) {
      throw error("the links come before the sites; put a line such as *Vertices 34 above them");
    }
    if (keyword == "*vertices") {
      open_vertices(rows_.cells());
    } else if (section_ == Section::other) {
      open_other(keyword);
    }
  }

  /// A project file goes on with data about the sites, each kind under its own *Vertices.
  void open_other(const std::string& keyword) {
    constexpr std::array<std::string_view, 5> data{"*partition", "*vector", "*permutation",
                                                   "*cluster", "*hierarchy"};
    in_site_data_ = std::find(data.begin(), data.end(), keyword) != data.end();
    if (in_site_data_ || keyword == "*network" || keyword == "*description") return;
    throw error(fmt::format("{} is no section of a Pajek network; use *Edges or *Arcs for links",
                            in_quotes(keyword)));
  }

  void open_vertices(Cells cells) {
    if (in_site_data_) return;
    if (sites_) throw error("a second network starts here; keep one in each file");
    sites_ = source_.declared_sites(cells.size() > 1 ? cells[1] : "", line_);
    for (Site site = 1; site <= *sites_; ++site) network_.mention(std::to_string(site));
    // In a two-mode network, the matrix links the sites of the first kind to the others.
    first_column_ = cells.size() > 2 && to_numeric_id(cells[2]) ? site_at(cells[2]) + 1 : 0;
    section_ = Section::vertices;
  }

  Site site_at(std::string_view cell) const {
    const std::optional<std::uint64_t> number = to_numeric_id(cell);
    if (number && *number >= 1 && *number <= sites_) return static_cast<Site>(*number - 1);
    throw error(fmt::format("{} is no site; use the numbers from 1 to {} that *Vertices declares",
                            in_quotes(cell), sites_.value_or(0)));
  }

  void read_row(Cells cells) {
    if (section_ == Section::matrix) {
      for (const std::string_view cell : cells) read_entry(cell);
      return;
    }
    const Site site = site_at(cells[0]);
    if (section_ == Section::vertices) {
      if (cells.size() > 1) network_.label(site, cells[1]);
    } else if (section_ == Section::lists) {
      for (const auto cell : cells.subspan(1))
        network_.link(site, site_at(cell), direction_, line_);
    } else {
      if (cells.size() < 2) throw error("this link has one end only; give it two");
      network_.link(site, site_at(cells[1]), direction_, line_);
      // A word in the weight's place starts the link's style, as in "c Blue".
      if (cells.size() > 2 && cells[2].find_first_of("+-.0123456789") == 0) {
        network_.weight(cells[2]);
      }
    }
  }

  std::uint64_t matrix_columns() const { return sites_.value_or(0) - first_column_; }
  std::uint64_t matrix_entries() const {
    return matrix_columns() * (first_column_ > 0 ? first_column_ : matrix_columns());
  }

  void read_entry(std::string_view cell) {
    const std::optional<double> value = to_weight(cell);
    if (!value || entries_ == matrix_entries()) {
      throw error(fmt::format("{} is not one of the matrix's {} numbers; mend or remove it",
                              in_quotes(cell), matrix_entries()));
    }
    const std::uint64_t place = entries_++;
    if (*value == 0) return;
    network_.link(static_cast<Site>(place / matrix_columns()),
                  static_cast<Site>(first_column_ + place % matrix_columns()),
                  first_column_ > 0 ? Direction::undirected : Direction::directed, line_);
    network_.weight(cell);
  }

  void close_matrix() {
    if (section_ != Section::matrix || std::exchange(entries_, 0) == matrix_entries()) return;
    throw error(fmt::format("the matrix ends before its {} numbers; is the file cut off?",
                            matrix_entries()));
  }

  const Source& source_;
  EdgeRows rows_;
  DeclaredNetwork network_;
  std::uint64_t line_ = 0;
  std::optional<Site> sites_;
  Section section_ = Section::other;
  Direction direction_ = Direction::undirected;
  bool in_site_data_ = false;
  Site first_column_ = 0;
  std::uint64_t entries_ = 0;  // of the matrix, so far
};

}  // namespace

bool is_pajek(std::string_view text) {
  // A title or a description may come first.
  EdgeRows rows(text, "");
  for (int tries = 0; tries < 10; ++tries) {
    const std::optional<EdgeRow> row = rows.next_line();
    const std::string keyword = row ? keyword_of(row->text) : "";
    if (keyword == "*vertices" || keyword == "*edges" || keyword == "*arcs") return true;
  }
  return false;
}

EdgeTable read_pajek(const Source& source) {
  return PajekReader(source).read();
}

}  // namespace episweep
