#include "engine/network/edge_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "engine/base/text.hpp"

namespace episweep {
namespace {

constexpr auto npos = std::string_view::npos;
constexpr std::string_view no_break_space = "\xc2\xa0";

bool is_blank(char c) {
  return c == ' ' || c == '\t';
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

/// The row up to its comment or networkx's attributes, with all in quotes replaced by letters.
std::string bare_row(std::string_view row) {
  std::string bare;
  bool quoted = false;
  for (const char c : row) {
    const bool starts_word = bare.empty() || is_blank(bare.back());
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
  if (!row.starts_with('"')) return strip(take_until(row, separator));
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
  const std::size_t first = row.find_first_not_of(" \t,;\"");
  if (first == npos) return true;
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

std::optional<EdgeRow> EdgeRows::next() {
  while (!rest_.empty()) {
    EdgeRow row{.line = ++line_, .text = rest_.substr(0, rest_.find('\n'))};
    rest_.remove_prefix(std::min(row.text.size() + 1, rest_.size()));
    if (is_skipped(strip(row.text))) continue;
    if (!separator_) separator_ = separator_of(row.text);
    split(row);
    return row;
  }
  return std::nullopt;
}

void EdgeRows::split(EdgeRow& row) const {
  std::string_view rest = without_comment(row.text, *separator_);
  const auto take = [&] {
    if (const auto cell = take_cell(rest, *separator_)) return *cell;
    throw error(row, fmt::format("the quotes in {} do not enclose a whole cell; close them on the "
                                 "same line, and double any quote inside a name",
                                 in_quotes(row.text)));
  };
  for (std::string_view& end : row.ends) {
    end = take();
    if (end.starts_with('#') && starts_with_failed_cell(end)) {
      throw error(row, fmt::format("{} is a spreadsheet's error; mend the cell or remove the line",
                                   in_quotes(end)));
    }
  }
  // networkx writes "{}" after a link that has no attributes.
  while (!rest.empty() && (row.extra.empty() || row.extra == "{}")) row.extra = take();
  if (row.extra == "{}") row.extra = {};
}

InputError EdgeRows::error(const EdgeRow& row, std::string_view problem_and_fix) const {
  return InputError{fmt::format("{}:{}: {}", name_, row.line, problem_and_fix)};
}

}  // namespace episweep
