#pragma once

#include <gtest/gtest.h>

#include <map>
#include <string>

#include "tests/support/trial.hpp"

namespace episweep::test {

/// Expects each named mean to be within four combined standard errors.
inline void expect_means(const Case& job, std::uint32_t replicas,
                         const std::map<std::string, Estimate>& expected) {
  Trial::Record record;
  for (const auto& entry : expected) record.observables.push_back(entry.first);
  for (const auto& [name, measured] : Trial(job, record).means(replicas)) {
    EXPECT_TRUE(agrees(measured, expected.at(name)))
        << name << " at " << testing::PrintToString(job.numbers);
  }
}

}  // namespace episweep::test
