#pragma once

#include <gtest/gtest.h>

#include <string_view>

#include "engine/base/error.hpp"

namespace episweep::test {

/// Whether `action` throws an InputError whose message holds `part`.
template <class Action>
testing::AssertionResult refuses(Action action, std::string_view part) {
  try {
    action();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find(part) != std::string_view::npos) {
      return testing::AssertionSuccess();
    }
    return testing::AssertionFailure() << "'" << part << "' is not in: " << error.what();
  }
  return testing::AssertionFailure() << "it was accepted";
}

}  // namespace episweep::test
