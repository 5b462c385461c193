#include "engine/base/log.hpp"

#include <spdlog/spdlog.h>

namespace episweep {
namespace {

spdlog::level::level_enum level_of(LogLevel level) {
  if (level == LogLevel::info) return spdlog::level::info;
  return level == LogLevel::warning ? spdlog::level::warn : spdlog::level::err;
}

}  // namespace

void write_log(LogLevel level, std::string_view message) {
  spdlog::default_logger_raw()->log(level_of(level),
                                    spdlog::string_view_t(message.data(), message.size()));
}

void set_log_level(LogLevel level) {
  spdlog::set_level(level_of(level));
}

}  // namespace episweep
