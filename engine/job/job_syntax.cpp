#include "engine/job/job_syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"

namespace episweep {
namespace {

constexpr int max_nesting = 16;
constexpr auto npos = std::string_view::npos;

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/// The length of the quoted string that starts the text; all of its line if it is never closed.
std::size_t string_length(std::string_view text) {
  const char quote = text[0];
  const bool many_lines = text.starts_with(std::string(3, quote));
  const std::string_view end = text.substr(0, many_lines ? 3 : 1);
  std::size_t at = end.size();
  for (; at < text.size() && (many_lines || text[at] != '\n'); ++at) {
    if (text.substr(at).starts_with(end)) {
      // Quotes just before the closing three belong to the string.
      return many_lines ? std::min(text.find_first_not_of(quote, at), text.size()) : at + 1;
    }
    if (quote == '"' && text[at] == '\\') ++at;
  }
  return std::min(at, text.size());
}

/// A typographic character at the start of the text: its length and its plain form; or length 0.
std::pair<std::size_t, char> typographic(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, char>, 6> plain_forms{
      {{"\u00a0", ' '}, {"\u2212", '-'}, {"“", '"'}, {"”", '"'}, {"‘", '\''}, {"’", '\''}}};
  for (const auto& [fancy, plain] : plain_forms) {
    if (text.starts_with(fancy)) return {fancy.size(), plain};
  }
  return {0, 0};
}

/// Drops the comments and makes typographic characters plain, outside strings.
std::string plain_text(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    std::size_t length = 1;
    if (const auto [fancy, form] = typographic(text); fancy > 0) {
      length = fancy;
      plain += form;
    } else if (text[0] == '#') {
      length = std::min(text.find('\n'), text.size());
    } else {
      if (text[0] == '"' || text[0] == '\'') length = string_length(text);
      plain += text.substr(0, length);
    }
    text.remove_prefix(length);
  }
  return plain;
}

/// A string, a bare word, or one other character.
std::string_view first_token(std::string_view text) {
  if (text[0] == '"' || text[0] == '\'') return text.substr(0, string_length(text));
  return text.substr(0, std::max<std::size_t>(1, text.find_first_of(" \t\n=,.[]{}#\"'\\")));
}

bool needs_quotes(std::string_view token) {
  const auto first = static_cast<unsigned char>(token[0]);
  return first >= 0x80 || (first >= 'a' && first <= 'z') || (first >= 'A' && first <= 'Z');
}

bool reads_as_decimals(std::string_view run) {
  const std::vector<std::string_view> pieces = split(run, ',');
  if (pieces.size() < 2 || run.find('.') != npos) return false;
  std::vector<double> numbers;
  for (const std::string_view piece : pieces) {
    if (piece.size() > 1 && piece[0] == '0') return true;
    numbers.push_back(to_number(piece).value_or(0));
  }
  const auto ordered = [&](auto wrong) {
    return std::adjacent_find(numbers.begin(), numbers.end(), wrong) == numbers.end();
  };
  return pieces.size() == 2 || !(ordered(std::greater_equal{}) || ordered(std::less_equal{}));
}

}  // namespace

std::string strict_toml(std::string_view text, const Locate& locate) {
  const std::string plain = plain_text(text);
  std::string strict;
  int brackets = 0;
  int dots = 0;  // each dot in a key opens a table
  for (std::string_view rest = plain; !rest.empty();) {
    const std::string_view token = first_token(rest);
    rest.remove_prefix(token.size());
    strict += needs_quotes(token) ? fmt::format("\"{}\"", token) : token;

    if (token == "[" || token == "{") ++brackets;
    if (token == "]" || token == "}") brackets = std::max(brackets - 1, 0);
    if (token == ".") ++dots;
    if (token == "," || token == "=" || token == "\n") dots = 0;
    if (std::max(brackets, dots) > max_nesting) {
      const auto line = std::count(strict.begin(), strict.end(), '\n') + 1;
      throw InputError(fmt::format("{}: nested more than {} deep; check its brackets and commas",
                                   locate(line), max_nesting));
    }
  }
  return strict;
}

std::string syntax_hint(std::string_view line) {
  if (const std::string_view comma = find_decimal_comma(line); !comma.empty()) {
    return fmt::format(
        "{} has a decimal comma: write numbers with a point, as in 0.25, and no "
        "separator between thousands",
        in_quotes(comma));
  }
  if (line.starts_with("```")) return "this is Markdown's mark around code; remove the line";
  if (line.find('\\') != npos) return "write a path with / or in 'single quotes'";
  if (line.find(';') != npos) return "separate values with commas, and start comments with #";
  if (line.find('=') == npos) return line.find(':') == npos ? "" : "write key = value";
  if (line.find(':') != npos) return "write a range as { from = 0, to = 1, step = 0.1 }";
  for (std::size_t at = line.find('.', 1); at != npos; at = line.find('.', at + 1)) {
    const bool digit_after = at + 1 < line.size() && is_digit(line[at + 1]);
    if (is_digit(line[at - 1]) != digit_after) return "put a digit on each side of a decimal point";
    if (!digit_after) return "put a file's name in quotes";
  }
  return "";
}

std::string_view find_decimal_comma(std::string_view text) {
  while (true) {
    const std::size_t start = text.find_first_of("0123456789");
    if (start == npos) return {};
    text.remove_prefix(start);
    std::string_view run = text.substr(0, text.find_first_not_of("0123456789,.e+-_"));
    text.remove_prefix(run.size());
    run = run.substr(0, run.find_last_of("0123456789") + 1);
    if (reads_as_decimals(run)) return run;
  }
}

}  // namespace episweep
