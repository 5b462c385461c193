#pragma once

// What stands between typed text and a strict TOML parser.

#include <functional>
#include <string>
#include <string_view>

namespace episweep {

/// Names a line, counted from 1, in a message: "job.toml:7".
using Locate = std::function<std::string(std::size_t line)>;

/// The same lines as strict TOML without comments. Bare words get quotes, so that `μ = 5` and
/// `model = zombie` parse, and what a word processor does to quotes, spaces and minus signs is
/// undone. Throws InputError for nesting deep enough to trouble a recursive parser.
std::string strict_toml(std::string_view text, const Locate& locate);

/// The likely fix for a line that does not parse, or nothing.
std::string syntax_hint(std::string_view line);

/// The first run of digits that reads as one number with a decimal comma, such as "0,25" in
/// "[0,25, 1]" or "0,5,1,5"; or nothing. Whole numbers in order, as in "1,2,3", are a list.
std::string_view find_decimal_comma(std::string_view text);

}  // namespace episweep
