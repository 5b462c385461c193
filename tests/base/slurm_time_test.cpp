#include "engine/base/slurm_time.hpp"

#include <gtest/gtest.h>

#include <random>
#include <utility>
#include <vector>

namespace episweep {
namespace {

TEST(SlurmTime, ReadsTheSixFormsOfSbatch) {
  const std::vector<std::pair<const char*, double>> cases{
      {"30", 1800},      {"8:05", 485},      {"8:00:05", 28'805},
      {"1-12", 129'600}, {"1-0:05", 86'700}, {"1-00:01:01", 86'461}};
  for (const auto& [text, seconds] : cases) EXPECT_EQ(read_slurm_time(text), seconds) << text;
  for (const char* text : {"", "UNLIMITED", "NOT_SET", "-1", "1-", "1.5", "1:2:3:4", "1-2-3"}) {
    EXPECT_FALSE(read_slurm_time(text)) << text;
  }
}

TEST(SlurmTime, WhatIsWrittenReadsBackAsTheNextWholeMinute) {
  EXPECT_EQ(slurm_time_text(0), "0:01:00");
  EXPECT_EQ(slurm_time_text(5400), "1:30:00");
  std::mt19937 random(1);
  for (int i = 0; i < 1000; ++i) {
    const auto seconds = static_cast<double>(1 + random() % 1'000'000);
    const double back = read_slurm_time(slurm_time_text(seconds)).value_or(-1);
    EXPECT_GE(back, seconds);
    EXPECT_LT(back, seconds + 60);
  }
}

}  // namespace
}  // namespace episweep
