#include "engine/network/formats/table_head.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

using Header = EdgeListOptions::Header;
using Cells = std::vector<std::string_view>;

constexpr std::size_t max_title_rows = 10;
constexpr std::size_t rows_examined = 200;

bool is_among(std::string_view title, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), fold_name(title)) != names.end();
}

bool names_the_source(std::string_view title) {
  return is_among(title, {"source", "from", "src", "origin", "origem", "origen", "fonte", "de",
                          "ego", "sourceid", "fromnodeid"});
}

bool names_the_target(std::string_view title) {
  return is_among(title, {"target", "to", "dst", "dest", "destination", "destino", "alvo", "para",
                          "alter", "targetid", "tonodeid"});
}

bool names_the_weight(std::string_view title) {
  return is_among(title, {"weight", "weights", "peso"});
}

bool is_title(std::string_view cell) {
  return is_name(cell) && cell.find_first_not_of("0123456789") != std::string_view::npos;
}

/// A row near the top, cut at the separator that it suggests by itself.
struct TopRow {
  EdgeRows from;  ///< gives this row next
  EdgeRow row;
  Cells cells;
  char separator;

  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

/// A row with stray quotes is one cell.
Cells cells_of(EdgeRows& rows, EdgeRow row) {
  try {
    rows.split(row);
    return {rows.cells().begin(), rows.cells().end()};
  } catch (const InputError&) {
    return {row.text};
  }
}

Cells cut_at(const TopRow& top, char separator) {
  EdgeRows rows = top.from;
  rows.set_separator(separator);
  return cells_of(rows, top.row);
}

std::vector<TopRow> top_rows(const Source& source) {
  std::vector<TopRow> top;
  for (EdgeRows rows(source.text, source.name); top.size() < rows_examined;) {
    rows.forget_separator();
    const EdgeRows from = rows;
    const std::optional<EdgeRow> row = rows.next_line();
    if (!row) break;
    Cells cells = cells_of(rows, *row);
    top.push_back({from, *row, std::move(cells), rows.separator().value_or(' ')});
  }
  return top;
}

std::optional<std::size_t> column_titled(std::string_view title, const Cells& cells) {
  return match_name(title, std::vector<std::string>(cells.begin(), cells.end()));
}

class HeadReader {
 public:
  explicit HeadReader(const Source& source)
      : source_(source),
        options_(source.options),
        top_(top_rows(source)),
        head_{.rows = EdgeRows(source.text, source.name)} {}

  TableHead read() && {
    if (top_.empty()) return std::move(head_);
    head_.source = numbered("source_column", options_.source_column).value_or(0);
    head_.target = numbered("target_column", options_.target_column).value_or(1);
    find_header();
    if (options_.chooses_ends()) {
      take_chosen_ends();
    } else {
      follow_titles();
    }
    if (source_.uses_weights() && first_link_ < top_.size()) choose_weight(top_[first_link_]);
    return std::move(head_);
  }

 private:
  /// The column that a key gives by its number.
  std::optional<std::size_t> numbered(std::string_view key, const std::string& value) const {
    if (!to_number(value)) return std::nullopt;
    const std::optional<std::uint64_t> number = to_numeric_id(value);
    if (number && *number >= 1) return *number - 1;
    throw source_.error(
        fmt::format("{} = {} is no column; count them from 1, or give a title", key, value));
  }

  std::size_t column(std::string_view key, const std::string& value) const {
    if (const auto place = numbered(key, value)) return *place;
    if (const auto place = column_titled(value, head_.titles)) return *place;
    const std::vector<std::string> titles(head_.titles.begin(), head_.titles.end());
    throw source_.error(fmt::format(
        "{} = {} is no title of a column; {}", key, in_quotes(value),
        titles.empty() ? "there is no header, so give the column's number, counted from 1"
                       : did_you_mean(value, titles)));
  }

  bool has_ends(const Cells& cells) const {
    return std::max(head_.source, head_.target) < cells.size() && !cells[head_.source].empty() &&
           !cells[head_.target].empty();
  }

  bool has_name(const TopRow& top) const {
    return is_name(top[head_.source]) || is_name(top[head_.target]);
  }

  bool has_numbers(const TopRow& top) const { return has_ends(top.cells) && !has_name(top); }

  /// The first cell that holds anything, apart from the ends.
  std::size_t further_column(const TopRow& top) const {
    std::size_t place = 0;
    while (place < top.cells.size() &&
           (place == head_.source || place == head_.target || top[place].empty())) {
      ++place;
    }
    return place;
  }

  /// Whether the row's words alone show that it is the header.
  bool has_known_titles(const TopRow& top) const {
    for (const std::string& chosen :
         {options_.source_column, options_.target_column, options_.weight_column}) {
      if (!chosen.empty() && !to_number(chosen) && column_titled(chosen, top.cells)) return true;
    }
    return names_an_end(top[head_.target]) &&
           (names_an_end(top[head_.source]) || names_an_end(top[further_column(top)]));
  }

  /// pandas writes a column that counts the rows, under an empty title.
  bool heads_an_index(std::size_t place) const {
    const TopRow& top = top_[place];
    return options_.header == Header::automatic && place + 1 < top_.size() && top[0].empty() &&
           is_title(top[1]) && is_title(top[2]) && !names_the_weight(top[2]) &&
           is_among(top_[place + 1][0], {"0", "1"});
  }

  bool is_header(std::size_t place) const {
    const TopRow& top = top_[place];
    if (has_known_titles(top) || heads_an_index(place)) return true;
    if (place + 1 == top_.size() || !is_title(top[head_.source]) || !is_title(top[head_.target])) {
      return false;
    }
    const TopRow& next = top_[place + 1];
    const std::string_view below = next[further_column(next)];
    return !has_name(next) ||
           (is_title(top[further_column(top)]) && !below.empty() && !is_name(below));
  }

  /// Whether the rows above this one are titles, which a person would pass over. They are if they
  /// hold words, and have another shape than the table.
  bool starts_below_titles(std::size_t place) const {
    const TopRow& start = top_[place];
    const std::span<const TopRow> above = std::span(top_).first(place);
    const std::span<const TopRow> below = std::span(top_).subspan(place + 1);
    const auto all_above = [&](auto test) { return std::all_of(above.begin(), above.end(), test); };
    const auto has_words = [](const TopRow& top) {
      return std::any_of(top.cells.begin(), top.cells.end(), is_name);
    };
    if (!has_ends(start.cells) && !heads_an_index(place)) return false;
    if (has_known_titles(start) && all_above([&](const TopRow& top) {
          const Cells cells = cut_at(top, start.separator);
          return cells.size() != start.cells.size() || !has_ends(cells);
        })) {
      return true;
    }
    if (!all_above(has_words)) return false;
    if (below.size() > place && is_header(place) &&
        std::all_of(below.begin(), below.end(), [&](auto& top) { return has_numbers(top); })) {
      return true;
    }
    const bool could_go_on = has_ends(top_[0].cells) && has_ends(cut_at(start, top_[0].separator));
    const bool could_be_title =
        !below.empty() && (below[0].separator != start.separator || !has_ends(below[0].cells));
    return !could_go_on && !could_be_title &&
           all_above([&](const TopRow& top) { return !has_ends(cut_at(top, start.separator)); });
  }

  std::size_t title_rows() const {
    if (has_known_titles(top_[0]) && top_[0].cells.size() <= top_.back().cells.size()) return 0;
    if (top_.size() > 1 && is_header(0) && has_numbers(top_[1])) return 0;
    const std::size_t most = std::min(max_title_rows, top_.size() - 1);
    // A header is the surest sign of where the table starts.
    for (const bool headed : {true, false}) {
      for (std::size_t place = 1; place <= most; ++place) {
        if (is_header(place) == headed && starts_below_titles(place)) return place;
      }
    }
    return 0;
  }

  void find_header() {
    std::size_t titles = title_rows();
    head_.has_title_rows = titles > 0;
    // A job that promises a header means the row above the first link, whatever its shape.
    if (titles > 0 && options_.header == Header::yes && !is_header(titles)) --titles;
    const bool headed = options_.header == Header::yes ||
                        (options_.header == Header::automatic && is_header(titles));
    first_link_ = titles + (headed ? 1 : 0);
    head_.rows = top_[titles].from;
    if (titles > 0 && !(headed && has_known_titles(top_[titles]))) {
      head_.warnings.push_back(
          fmt::format("passed over {} at the top, from {} on; start such rows with #",
                      count_text(titles, "title row"), in_quotes(top_[0].row.text)));
    }
    if (headed) {
      head_.header = head_.rows.next_line();
      head_.titles = top_[titles].cells;
      indexed_ = heads_an_index(titles);
    } else {
      take_titles_from_comment(top_[titles]);
    }
  }

  /// As in "# source, target, weight".
  void take_titles_from_comment(const TopRow& first) {
    EdgeRows rows = first.from;
    rows.next_line();
    const std::string_view comment = rows.last_comment();
    const std::size_t start = comment.find_first_not_of("#% \t");
    if (start == std::string_view::npos || comment.starts_with('%')) return;
    rows.forget_separator();
    Cells cells = cells_of(rows, {.text = comment.substr(start)});
    if (cells.size() == first.cells.size()) head_.titles = std::move(cells);
  }

  void take_chosen_ends() {
    if (!options_.source_column.empty()) {
      head_.source = column("source_column", options_.source_column);
    }
    if (!options_.target_column.empty()) {
      head_.target = column("target_column", options_.target_column);
    }
    if (head_.source == head_.target) {
      throw source_.error(
          fmt::format("both ends of a link would be in {}; give source_column and "
                      "target_column different columns",
                      head_.column_name(head_.source)));
    }
    const auto weight = std::find_if(head_.titles.begin(), head_.titles.end(), names_the_weight);
    if (weight != head_.titles.end() && source_.refuses_weights()) {
      head_.warnings.push_back(fmt::format(
          R"(the column {} is not used; set weights = "use" or "ignore")", in_quotes(*weight)));
    }
  }

  void follow_titles() {
    const Cells& titles = head_.titles;
    if (!head_.header || titles.size() < 2) return;
    if (indexed_ || (titles.size() > 2 && !names_an_end(titles[0]) && names_an_end(titles[1]) &&
                     names_an_end(titles[2]))) {
      head_.source = 1;
      head_.target = 2;
    }
    if (names_the_target(titles[head_.source]) && names_the_source(titles[head_.target])) {
      std::swap(head_.source, head_.target);
    }
  }

  void choose_weight(const TopRow& link) {
    const std::string& chosen = options_.weight_column;
    const bool is_attribute = !to_number(chosen) && !column_titled(chosen, head_.titles);
    if (trim(link.row.text).ends_with('}') && is_attribute) return;
    head_.weight = chosen.empty() ? usual_weight_column(link) : column("weight_column", chosen);
    if (head_.weight == head_.source || head_.weight == head_.target) {
      throw source_.error(fmt::format("{} holds an end of each link; give weight_column another",
                                      head_.column_name(*head_.weight)));
    }
  }

  std::size_t usual_weight_column(const TopRow& link) const {
    const Cells& titles = head_.titles;
    std::vector<std::size_t> candidates;
    for (std::size_t place = 0; place < std::max(link.cells.size(), titles.size()); ++place) {
      if (place == head_.source || place == head_.target) continue;
      if (place < titles.size() && names_the_weight(titles[place])) return place;
      if (place >= titles.size() || !titles[place].empty()) candidates.push_back(place);
    }
    if (candidates.empty()) throw source_.no_weights();
    // A column before the ends is more often a time. KONECT has the weight third and then a time.
    const bool follows_ends = candidates.front() > std::max(head_.source, head_.target);
    if (follows_ends && (candidates.size() == 1 || source_.text.starts_with('%'))) {
      return candidates.front();
    }
    throw source_.error(
        link.row.line,
        fmt::format("it is not clear that {} holds the weights; name theirs with weight_column, or "
                    "set weights = \"count\" to weigh a link by its rows",
                    head_.column_name(candidates.front())));
  }

  const Source& source_;
  const EdgeListOptions& options_;
  std::vector<TopRow> top_;
  TableHead head_;
  std::size_t first_link_ = 0;  // in `top_`
  bool indexed_ = false;
};

}  // namespace

bool names_an_end(std::string_view title) {
  return names_the_source(title) || names_the_target(title) || is_among(title, {"head", "tail"});
}

std::string TableHead::column_name(std::size_t column) const {
  if (column < titles.size() && !titles[column].empty()) {
    return "the column " + in_quotes(titles[column]);
  }
  return fmt::format("column {}", column + 1);
}

TableHead read_table_head(const Source& source) {
  return HeadReader(source).read();
}

}  // namespace episweep
