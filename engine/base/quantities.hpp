#pragma once

// Amounts as people like to read them.

#include <cstdint>
#include <string>
#include <string_view>

namespace episweep {

/// "0.42 s", "37 s", "5 min 03 s", "8 h 20 min", "3 d 04 h".
std::string duration_text(double seconds);

/// "640 kB", "1.5 GB".
std::string bytes_text(double bytes);

/// "20,301".
std::string count_text(std::uint64_t count);

/// "1 point", "20,301 points".
std::string count_text(std::uint64_t count, std::string_view noun);

/// "41.7%". It is rounded down, so only the whole is "100%".
std::string percent_text(std::uint64_t part, std::uint64_t whole);

}  // namespace episweep
