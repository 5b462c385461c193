#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace episweep {

inline bool is_gzip(std::string_view bytes) {
  return bytes.starts_with("\x1f\x8b");
}

/// Unpacks one or more joined gzip archives. Nothing, if they hold more than `max_bytes` bytes.
/// Throws InputError, naming the file as `name`, if they are damaged or cut off.
std::optional<std::string> unpack_gzip(std::string_view packed, std::size_t max_bytes,
                                       std::string_view name);

}  // namespace episweep
