#include "analysis/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/base/text.hpp"

namespace episweep {

std::string to_columns(const TextTable& table) {
  std::vector<std::size_t> widths(table.front().size());
  for (const std::vector<std::string>& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::string text;
  for (const std::vector<std::string>& row : table) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) line += fmt::format("{:{}}  ", row[i], widths[i]);
    text += line.substr(0, line.find_last_not_of(' ') + 1) + '\n';
  }
  return text;
}

std::string to_csv(const TextTable& table) {
  std::string text;
  for (const std::vector<std::string>& row : table) {
    for (const std::string& field : row) text += csv_field(field) + ',';
    text.back() = '\n';
  }
  return text;
}

std::string csv_field(std::string_view text) {
  if (text.find_first_of(",\"\r\n") == std::string_view::npos) return std::string(text);
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

std::string csv_number(double value) {
  return std::isnan(value) ? "" : number_text(value);
}

std::string brief_number(double value, int digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value, digits);
}

std::string with_error(double value, double error) {
  if (std::isnan(value)) return "-";
  if (!std::isfinite(error)) return fmt::format("{:.6g}(?)", value);
  constexpr int most_decimals = 12;
  int decimals = 0;
  for (; error > 0 && error < 9.95 && decimals < most_decimals; ++decimals) error *= 10;
  if (error < 9.95) return fmt::format("{:.6g}(0)", value);
  return fmt::format("{:.{}f}({:.0f})", value, decimals, error);
}

}  // namespace episweep
