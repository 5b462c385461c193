#include <gtest/gtest.h>

#include "analysis/run_studies/scaling/report.hpp"

namespace episweep::scaling {
namespace {

const Measurement base{.replicas = 100, .seconds = {9, 50, 10}};

TEST(ScalingReport, RecoversTheSerialShareOfAmdahlsLaw) {
  const Measurement row{.ranks = 2, .threads = 4, .replicas = 100, .seconds = {2 + 8.0 / 8}};
  const Figures figures = figures_of(row, base);
  EXPECT_DOUBLE_EQ(figures.speed_up, 10.0 / 3);
  EXPECT_DOUBLE_EQ(figures.efficiency, 10.0 / 24);
  EXPECT_DOUBLE_EQ(figures.serial_fraction, 0.2);
}

TEST(ScalingReport, RecoversTheSerialShareOfGustafsonsLaw) {
  // Five threads of which a quarter of the time is serial do 0.25 + 0.75 * 5 = 4 times the work.
  const Measurement row{.kind = Kind::weak, .threads = 5, .replicas = 500, .seconds = {12, 13}};
  const Figures figures = figures_of(row, base);
  EXPECT_DOUBLE_EQ(figures.seconds, 12.5);
  EXPECT_DOUBLE_EQ(figures.efficiency, 0.8);
  EXPECT_DOUBLE_EQ(figures.serial_fraction, 0.25);
}

TEST(ScalingReport, OneThreadHasNoSerialShareAndAnUntimedRowNoLine) {
  const std::vector<Measurement> rows{base, {.threads = 2}};
  EXPECT_EQ(to_csv({table_for_programs(rows).back()}), "strong,1,1,100,3,10,9,50,1,1,,false\n");
  EXPECT_EQ(table_for_people(rows).size(), 2);
}

}  // namespace
}  // namespace episweep::scaling
