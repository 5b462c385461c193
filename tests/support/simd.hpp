#pragma once

#include <gtest/gtest.h>

#include <string>

#include "engine/random/simd.hpp"

namespace episweep::test {

/// Runs `check` on every SIMD target that this processor has.
template <class Check>
void on_every_target(const Check& check) {
  for (const std::string& target : simd_targets()) {
    SCOPED_TRACE(target);
    use_simd_target(target);
    check();
    EXPECT_EQ(current_simd_target(), target);
  }
  use_simd_target("auto");
}

}  // namespace episweep::test
