#pragma once

// Small tables of findings, for people and for programs.

#include <string>
#include <string_view>
#include <vector>

namespace episweep {

/// A row of headings, then the others. All have the same length.
using TextTable = std::vector<std::vector<std::string>>;

/// In columns, two spaces apart.
std::string to_columns(const TextTable& table);

std::string to_csv(const TextTable& table);

/// In quotes if it holds a comma, a quote or a line break.
std::string csv_field(std::string_view text);

/// The shortest exact text of a number, and none for NaN.
std::string csv_number(double value);

/// In this many digits. "-" for NaN.
std::string brief_number(double value, int digits);

/// The error in two digits, in units of the value's last: "0.17652(11)". "-" for NaN.
std::string with_error(double value, double error);

}  // namespace episweep
