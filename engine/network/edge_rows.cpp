#include "engine/network/edge_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/network/site_ids.hpp"

namespace episweep {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::string_view no_break_space = "\xc2\xa0";

bool is_blank(char c) {
  return c == ' ' || c == '\t';
}

/// Whether the byte can only be a part of a cell: no blank, separator, quote, bracket or comment.
bool is_plain(char c) {
  static constexpr std::array<bool, 256> plain = [] {
    std::array<bool, 256> all{};
    all.fill(true);
    for (const unsigned char special : std::string_view(" \t,;\"#%({\xc2")) all[special] = false;
    return all;
  }();
  return plain[static_cast<unsigned char>(c)];
}

bool is_comment_mark(char c) {
  return c == '#' || c == '%';
}

/// Also drops the no-break spaces that come with text pasted from a web page.
std::string_view strip(std::string_view text) {
  while (!text.empty() && (is_blank(text.front()) || text.starts_with(no_break_space))) {
    text.remove_prefix(is_blank(text.front()) ? 1 : no_break_space.size());
  }
  while (!text.empty() && (is_blank(text.back()) || text.ends_with(no_break_space))) {
    text.remove_suffix(is_blank(text.back()) ? 1 : no_break_space.size());
  }
  return text;
}

/// Removes and returns what comes before the separator.
std::string_view take_until(std::string_view& text, char separator) {
  std::size_t end = 0;
  while (end < text.size() && text[end] != separator && (separator != ' ' || text[end] != '\t')) {
    ++end;
  }
  const std::string_view taken = text.substr(0, end);
  text.remove_prefix(std::min(end + 1, text.size()));
  return taken;
}

/// How much of the text is in the brackets that start it, as in "(0, 1)". 0 if there are none.
std::size_t bracketed(std::string_view text) {
  constexpr std::size_t longest = 4096;  // or a row of open brackets would take quadratic time
  if (!text.starts_with('(') && !text.starts_with('{')) return 0;
  const char close = text.front() == '(' ? ')' : '}';
  std::size_t depth = 0;
  for (std::size_t at = 0; at < std::min(text.size(), longest); ++at) {
    if (text[at] == text.front()) ++depth;
    if (text[at] == close && --depth == 0) return at + 1;
  }
  return 0;
}

/// The row up to its comment or networkx's attributes, with all in quotes or round brackets
/// replaced by letters.
std::string bare_row(std::string_view row) {
  std::string bare;
  bool quoted = false;
  while (bare.size() < row.size()) {
    const char c = row[bare.size()];
    const bool starts_word = bare.empty() || is_blank(bare.back());
    const bool starts_name = !quoted && c == '(' && (starts_word || bare.back() == ',');
    if (const std::size_t length = starts_name ? bracketed(row.substr(bare.size())) : 0) {
      bare.append(length, 'x');
      continue;
    }
    if (!quoted && starts_word && (c == '{' || (is_comment_mark(c) && row.find(" # ") != npos))) {
      break;
    }
    quoted = quoted != (c == '"');
    bare.push_back(quoted ? 'x' : c);
  }
  return bare;
}

char separator_of(std::string_view row) {
  const std::string bare = bare_row(strip(row));
  std::vector<std::string_view> words;
  for (std::string_view rest = strip(bare); !rest.empty() && words.size() < 4; rest = strip(rest)) {
    words.push_back(take_until(rest, ' '));
  }
  // In "1 2 0,5" and "a b 0,5" the comma belongs to a number.
  const auto is_number = [](std::string_view w) { return to_number(w) || has_decimal_comma(w); };
  if (words.size() >= 2 && is_number(words[0]) && is_number(words[1])) return ' ';
  for (const char separator : {'\t', ';'}) {
    if (strip(bare).find(separator) != npos) return separator;
  }
  if (words.size() == 3 && has_decimal_comma(words[2]) && bare.find(',') == bare.rfind(',')) {
    return ' ';
  }
  return bare.find(',') != npos ? ',' : ' ';
}

/// Where cells may hold spaces, "Room #4" is a name, and only a lone "#" starts a comment.
std::string_view without_comment(std::string_view row, char separator) {
  bool quoted = false;
  for (std::size_t at = 0; at < row.size(); ++at) {
    if (row[at] > '%') continue;
    quoted = quoted != (row[at] == '"');
    if (quoted || at == 0 || !is_comment_mark(row[at]) || !is_blank(row[at - 1])) continue;
    if (separator == ' ' || row.substr(at).starts_with("# ")) return row.substr(0, at);
  }
  return row;
}

/// Removes and returns one cell. Nothing, if its quotes are wrong.
std::optional<std::string_view> take_cell(std::string_view& row, char separator) {
  while (!row.empty() && (row.front() == ' ' || (row.front() == '\t' && separator != '\t'))) {
    row.remove_prefix(1);
  }
  if (!row.starts_with('"')) {
    const std::string_view start = row;
    const std::size_t enclosed = bracketed(row);
    row.remove_prefix(enclosed);
    return strip(start.substr(0, enclosed + take_until(row, separator).size()));
  }
  std::size_t close = row.find('"', 1);
  while (close != npos && row.substr(close).starts_with("\"\"")) close = row.find('"', close + 2);
  if (close == npos) return std::nullopt;
  const std::string_view cell = row.substr(1, close - 1);
  row.remove_prefix(close + 1);
  if (!strip(take_until(row, separator)).empty()) return std::nullopt;
  return strip(cell);
}

/// What a spreadsheet leaves of a formula that failed. It is no comment, though it looks like one.
bool starts_with_failed_cell(std::string_view row) {
  constexpr std::array<std::string_view, 9> failures{
      "#N/A", "#N/D", "#REF!", "#DIV/0!", "#VALUE!", "#VALOR!", "#NAME?", "#NOME?", "#NUM!"};
  return std::any_of(failures.begin(), failures.end(),
                     [row](std::string_view failure) { return row.starts_with(failure); });
}

bool is_skipped(std::string_view row) {
  if (row.empty() || (!is_plain(row.front()) && row.find_first_not_of(" \t,;\"") == npos)) {
    return true;
  }
  if (is_comment_mark(row.front())) return !starts_with_failed_cell(row);
  return row.size() <= 5 && row.starts_with("sep=");
}

}  // namespace

bool has_decimal_comma(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  if (comma == npos || comma == 0 || comma + 1 == cell.size()) return false;
  std::string with_point(cell);
  with_point[comma] = '.';
  return to_number(with_point).has_value();
}

bool is_name(std::string_view cell) {
  if (cell.empty()) return false;
  if (cell.front() > '9') return true;
  if (cell.find_first_not_of("0123456789") == npos) return !to_numeric_id(cell);
  return !to_number(cell) && !has_decimal_comma(cell);
}

bool is_attribute_list(std::string_view cell) {
  return cell == "{}" || (cell.starts_with("{'") && cell.ends_with('}'));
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

std::optional<EdgeRow> EdgeRows::next() {
  std::optional<EdgeRow> row = next_line();
  if (!row) return row;
  split(*row);
  refuse_failed_cells(*row);
  return row;
}

std::optional<EdgeRow> EdgeRows::next_line() {
  while (!rest_.empty()) {
    const std::string_view text = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(text.size() + 1, rest_.size()));
    ++line_;
    const std::string_view stripped = strip(text);
    if (!is_skipped(stripped)) return EdgeRow{.line = line_, .text = text};
    if (!stripped.empty() && is_comment_mark(stripped.front())) last_comment_ = stripped;
  }
  return std::nullopt;
}

void EdgeRows::split(EdgeRow& row) {
  if (!separator_) separator_ = separator_of(row.text);
  if (!split_plain(row.text)) split_carefully(row);
  row.ends = {cells_[0], cells_.size() > 1 ? cells_[1] : std::string_view()};
  row.extra = {};
  for (std::size_t n = 2; n < cells_.size() && row.extra.empty(); ++n) row.extra = cells_[n];
}

/// The fast way, for a row that has nothing but cells and single separators.
bool EdgeRows::split_plain(std::string_view text) {
  const char separator = separator_.value();
  cells_.clear();
  for (std::size_t start = 0, at = 0;; start = ++at) {
    while (at < text.size() && is_plain(text[at])) ++at;
    if (at == start) return false;
    cells_.emplace_back(&text[start], at - start);
    if (at == text.size()) return true;
    if (text[at] != separator && (separator != ' ' || text[at] != '\t')) return false;
  }
}

void EdgeRows::split_carefully(const EdgeRow& row) {
  const char separator = separator_.value();
  cells_.clear();
  std::size_t kept = 1;
  std::string_view rest = without_comment(row.text, separator);
  do {
    const std::string_view before = rest;
    std::optional<std::string_view> cell = take_cell(rest, separator);
    if (!cell && kept <= 2) {
      throw error(row, fmt::format("the quotes in {} do not enclose a whole cell; close them on "
                                   "the same line, and double any quote inside a name",
                                   in_quotes(row.text)));
    }
    // Free text in a late column may hold any quotes. networkx writes "{}" for no attributes.
    if (!cell) {
      cell = before;
      rest = {};
    }
    cells_.push_back(cell == "{}" && cells_.size() >= 2 ? std::string_view() : *cell);
    if (!cells_.back().empty()) kept = cells_.size();
  } while (!rest.empty());
  cells_.resize(kept);
}

void EdgeRows::refuse_failed_cells(const EdgeRow& row) const {
  for (const std::string_view end : row.ends) {
    if (!end.starts_with('#') || !starts_with_failed_cell(end)) continue;
    throw error(row, fmt::format("{} is a spreadsheet's error; mend the cell or remove the line",
                                 in_quotes(end)));
  }
}

InputError EdgeRows::error(const EdgeRow& row, std::string_view problem_and_fix) const {
  return InputError{fmt::format("{}:{}: {}", name_, row.line, problem_and_fix)};
}

}  // namespace episweep
