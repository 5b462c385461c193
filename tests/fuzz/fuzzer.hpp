#pragma once

// libFuzzer's entry point. Input may be refused with an InputError; any other exception is a bug.

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "engine/base/error.hpp"

namespace episweep::test {

/// Each fuzzer defines this.
void fuzz(const std::string& input);

inline void require(bool holds, const std::string& property) {
  if (!holds) throw std::logic_error(property);
}

}  // namespace episweep::test

// NOLINTNEXTLINE(readability-identifier-naming,misc-definitions-in-headers)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    episweep::test::fuzz(std::string(data, data + size));
  } catch (const episweep::InputError& error) {
    episweep::test::require(*error.what() != '\0', "a refusal has a message");
  }
  return 0;
}
