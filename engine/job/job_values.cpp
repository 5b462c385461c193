#include "engine/job/job_values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <optional>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job.hpp"
#include "engine/job/job_range.hpp"
#include "engine/job/job_syntax.hpp"

namespace episweep {
namespace {

using Kind = Entry::Value::Kind;
constexpr auto npos = std::string_view::npos;

std::string place_of(const Entry& entry) {
  return fmt::format("{}: {}", entry.where, entry.key);
}

double number_in(const Entry& entry, std::string_view text) {
  if (text.find(',') != npos) {
    throw error_at(entry, fmt::format("{}: {} has a decimal comma, or is a list without brackets; "
                                      "write a number as 0.25 and a list as [1, 2]",
                                      entry.key, in_quotes(text)));
  }
  std::string digits(text);
  std::erase(digits, '_');
  return parse_number(digits, place_of(entry));
}

double number_in(const Entry& entry, const Entry::Value& value) {
  if (value.kind == Kind::text) return number_in(entry, value.text);
  if (value.kind != Kind::number) {
    throw error_at(entry, entry.key + " has a list or a range where a number belongs");
  }
  if (!std::isfinite(value.number)) {
    throw error_at(entry, fmt::format("{} = {} is not a finite number", entry.key, value.number));
  }
  return value.number;
}

Range range_in_table(const Entry& entry, const Entry::Value& value) {
  const std::array<std::string, 5> names{"from", "to", "step", "count", "scale"};
  std::array<const Entry::Value*, 5> given{};
  for (std::size_t i = 0; i < value.keys.size(); ++i) {
    const std::size_t place = word_in(entry, value.keys[i], names, "key of a range");
    if (given[place]) throw error_at(entry, names[place] + " is given twice; keep one");
    given[place] = &value.items[i];
  }
  const auto [from, to, step, count, scale] = given;
  if (!from || !to || (step == nullptr) == (count == nullptr)) {
    throw error_at(entry, entry.key + ": a range needs from, to, and either step or count");
  }
  Range range{.from = number_in(entry, *from), .to = number_in(entry, *to)};
  if (scale) {
    const std::array<std::string, 2> scales{"linear", "log"};
    range.logarithmic = word_in(entry, scale->text, scales, "scale") == 1;
  }
  if (count) {
    range.count = parse_integer(number_text(number_in(entry, *count)), 2, max_points,
                                place_of(entry) + ": count");
  } else if (range.logarithmic) {
    throw error_at(entry, entry.key + ": a range with scale = \"log\" takes a count, not a step");
  } else {
    range.step = number_in(entry, *step);
  }
  return range;
}

Range range_in_text(const Entry& entry, const Entry::Value& value) {
  const std::vector<std::string_view> parts = split(value.text, ':');
  if (parts.size() != 3) {
    throw error_at(entry, entry.key + ": write a range as from:to:step, as in 0:1:0.1");
  }
  return {.from = number_in(entry, parts[0]),
          .to = number_in(entry, parts[1]),
          .step = number_in(entry, parts[2])};
}

/// TOML reads [2,5] as two values, where its author may have meant two and a half. Whole numbers
/// cannot be meant so, unless the comma marks thousands in a list that has spaces elsewhere.
void refuse_decimal_commas(const Entry& entry, bool integer) {
  const std::string_view run = find_decimal_comma(entry.spelling);
  const bool thousands = run.size() - run.rfind(',') == 4 && entry.spelling.find(", ") != npos;
  if (run.empty() || (integer && !thousands)) return;
  throw error_at(entry, fmt::format("{}: {} may have a {}; write one number as {}, and put a space "
                                    "after each comma that separates two",
                                    entry.key, in_quotes(run),
                                    integer ? "thousands separator" : "decimal comma",
                                    integer ? "10240" : "0.25"));
}

/// Where the decimal mark is a comma, 4.000 is four thousand.
void refuse_thousands_points(const Entry& entry) {
  const std::string_view text = entry.spelling;
  for (std::size_t at = text.find(".000"); at != npos; at = text.find(".000", at + 1)) {
    const std::size_t start = text.substr(0, at).find_last_not_of("0123456789") + 1;
    const bool ends = text.find_first_of("0123456789eE", at + 4) != at + 4;
    if (ends && at - start <= 3 && text[start] != '0') {
      throw error_at(entry,
                     fmt::format("{0}: {1}.000 may have a thousands separator; write {1} or {1}000",
                                 entry.key, text.substr(start, at - start)));
    }
  }
}

bool is_range(const Entry::Value& value) {
  return value.kind == Kind::table || value.text.find(':') != npos;
}

/// Of a number or a range.
std::vector<double> values_in(const Entry& entry, const Entry::Value& value, bool integer) {
  if (!is_range(value)) return {number_in(entry, value)};
  const Range range =
      value.kind == Kind::table ? range_in_table(entry, value) : range_in_text(entry, value);
  return values_of(range, integer, place_of(entry));
}

std::vector<double> values_in_list(const Entry& entry, bool integer) {
  refuse_decimal_commas(entry, integer);
  if (entry.value.items.empty()) {
    throw error_at(entry, entry.key + " is an empty list; give it a value");
  }
  std::vector<double> values;
  for (const Entry::Value& item : entry.value.items) {
    const std::vector<double> more = values_in(entry, item, integer);
    values.insert(values.end(), more.begin(), more.end());
    if (values.size() <= max_points) continue;
    throw error_at(entry, fmt::format("{} has more than the limit of {} values; use larger steps",
                                      entry.key, max_points));
  }
  if (joins_ranges(entry) && !entry.is_column) {
    std::sort(values.begin(), values.end());
    values.erase(std::unique(values.begin(), values.end()), values.end());
  }
  return values;
}

}  // namespace

InputError error_at(const Entry& entry, std::string_view problem_and_fix) {
  return InputError{fmt::format("{}: {}", entry.where, problem_and_fix)};
}

Numbers numbers_of(const Entry& entry, const Parameter& parameter) {
  Numbers numbers = unchecked_numbers(entry, parameter.kind == Parameter::Kind::integer);
  check_range(entry, parameter, numbers.values);
  refuse_repeats(entry, numbers.values);
  return numbers;
}

Numbers unchecked_numbers(const Entry& entry, bool integer) {
  if (integer) refuse_thousands_points(entry);
  const bool list = entry.value.kind == Kind::list;
  Numbers numbers{list ? values_in_list(entry, integer) : values_in(entry, entry.value, integer),
                  list || is_range(entry.value)};
  for (double& value : numbers.values) value += 0.0;  // -0 is 0
  return numbers;
}

void check_range(const Entry& entry, const Parameter& parameter, std::span<const double> values) {
  const bool integer = parameter.kind == Parameter::Kind::integer;
  for (const double value : values) {
    const bool in_range = value >= parameter.min && value <= parameter.max;
    if (in_range && (!integer || value == std::floor(value))) continue;
    const bool hinted = !in_range && !parameter.hint.empty();
    throw error_at(entry, fmt::format("{} = {} is {}; use {}{}{}", entry.key, value,
                                      in_range ? "not a whole number" : "out of range",
                                      allowed_values(parameter), hinted ? ": " : "",
                                      hinted ? parameter.hint : ""));
  }
}

void refuse_repeats(const Entry& entry, std::vector<double> values) {
  if (!std::is_sorted(values.begin(), values.end())) std::sort(values.begin(), values.end());
  if (const auto twice = std::adjacent_find(values.begin(), values.end()); twice != values.end()) {
    throw error_at(
        entry, fmt::format("{} has the value {} twice; {}", entry.key, *twice,
                           entry.value.kind == Kind::list ? "keep one" : "ask for fewer points"));
  }
}

bool joins_ranges(const Entry& entry) {
  const std::vector<Entry::Value>& items = entry.value.items;
  return entry.value.kind == Kind::list && std::any_of(items.begin(), items.end(), is_range);
}

std::string text_of(const Entry& entry) {
  if (entry.value.kind == Kind::text) return entry.value.text;
  if (entry.value.kind == Kind::number) return entry.spelling;
  throw error_at(entry, entry.key + " cannot be swept; give it one value");
}

std::string path_of(const Entry& entry, const std::filesystem::path& job_file) {
  const std::filesystem::path path = text_of(entry);
  if (path.empty() || path.native().find('\0') != std::string::npos) {
    throw error_at(entry, entry.key + " must be the name of a file");
  }
  std::error_code absent;
  const bool from_here = entry.overrides && std::filesystem::exists(path, absent);
  return std::filesystem::absolute(from_here ? path : job_file.parent_path() / path).string();
}

std::vector<std::string> texts_of(const Entry& entry) {
  std::vector<std::string> texts;
  if (entry.value.kind != Kind::list) {
    const std::string text = text_of(entry);
    for (const std::string_view piece : split(text, ',')) texts.emplace_back(trim(piece));
    return texts;
  }
  for (const Entry::Value& item : entry.value.items) {
    if (item.kind != Kind::text) throw error_at(entry, entry.key + " must be a list of names");
    texts.push_back(item.text);
  }
  return texts;
}

std::vector<std::string> ids_of(const Entry& entry) {
  Entry spelt = entry;
  for (Entry::Value& item : spelt.value.items) {
    if (item.kind == Kind::number) item = {.text = number_text(item.number)};
  }
  std::vector<std::string> ids;
  if (entry.value.kind != Kind::table) ids = texts_of(spelt);
  if (ids.empty()) {
    throw error_at(entry, entry.key + " must be a list of one or more sites, as in [0, 17]");
  }
  std::sort(ids.begin(), ids.end());
  ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
  return ids;
}

std::size_t word_in(const Entry& entry, std::string_view typed, std::span<const std::string> words,
                    std::string_view what) {
  if (const std::optional<std::size_t> place = match_name(typed, words)) return *place;
  throw error_at(
      entry, fmt::format("unknown {} {}; {}", what, in_quotes(typed), did_you_mean(typed, words)));
}

bool truth_of(const Entry& entry) {
  const std::string word = fold_name(text_of(entry));
  if (word == "true" || word == "yes") return true;
  if (word == "false" || word == "no") return false;
  throw error_at(entry, entry.key + " must be true or false");
}

std::string allowed_values(const Parameter& parameter) {
  if (parameter.kind == Parameter::Kind::path) return "a path, relative to the job file";
  if (parameter.kind == Parameter::Kind::sites) return "a list of sites";
  if (parameter.kind == Parameter::Kind::text) return "a text or a number";
  if (parameter.kind == Parameter::Kind::word) {
    return fmt::format("one of {}", fmt::join(parameter.words, ", "));
  }
  const char* kind = parameter.kind == Parameter::Kind::integer ? "a whole number" : "a number";
  constexpr double largest = std::numeric_limits<double>::max();
  if (parameter.max < largest)
    return fmt::format("{} from {} to {}", kind, parameter.min, parameter.max);
  return parameter.min > -largest ? fmt::format("{} from {} up", kind, parameter.min) : kind;
}

}  // namespace episweep
