#pragma once

// Numbers and durations as people type them. Nothing here depends on the locale.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace episweep {

/// Without the white space at its ends.
std::string_view trim(std::string_view text);

/// The pieces between the separators, empty ones too.
std::vector<std::string_view> split(std::string_view text, char separator);

/// A user's text for a message: in quotes, on one line, and cut short if it is long.
std::string in_quotes(std::string_view text);

/// The shortest text that reads back as the same number. Whole numbers have no point or exponent.
std::string number_text(double value);

/// A finite number such as "0.25", "+1" or "1e3", or nothing.
std::optional<double> to_number(std::string_view text);

// These throw InputError, whose message starts with `where`: a flag, or a file and its line.
// A decimal comma is named as the cause.

double parse_number(std::string_view text, std::string_view where);

/// Also takes "1e3" and "1024.0".
std::int64_t parse_integer(std::string_view text, std::int64_t min, std::int64_t max,
                           std::string_view where);

/// In seconds, from "90s", "5m", "1h30m", "1.5h" and "2d", or SLURM's "8:00:00" and "1-12:00:00".
/// "30" and "8:00" are refused: programs disagree about their units.
double parse_duration(std::string_view text, std::string_view where);

}  // namespace episweep
