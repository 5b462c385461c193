#pragma once

// The program's log, which is spdlog's default logger. Its header alone would take longer to
// compile than most of the files that have something to say.

#include <fmt/format.h>

#include <string_view>
#include <utility>

namespace episweep {

enum class LogLevel { info, warning, error };

void write_log(LogLevel level, std::string_view message);

/// From now on, messages below this level are left out.
void set_log_level(LogLevel level);

template <class... Arguments>
void log_info(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  write_log(LogLevel::info, fmt::format(format, std::forward<Arguments>(arguments)...));
}

template <class... Arguments>
void log_warning(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  write_log(LogLevel::warning, fmt::format(format, std::forward<Arguments>(arguments)...));
}

template <class... Arguments>
void log_error(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  write_log(LogLevel::error, fmt::format(format, std::forward<Arguments>(arguments)...));
}

}  // namespace episweep
