#include "analysis/table.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace episweep {
namespace {

TEST(Table, AlignsColumnsWithoutTrailingSpaces) {
  EXPECT_EQ(to_columns({{"c", "best"}, {"0.25", "*"}, {"0.5", ""}}), "c     best\n0.25  *\n0.5\n");
}

TEST(Table, QuotesOnlyWhatCsvNeeds) {
  EXPECT_EQ(to_csv({{"a,b", "say \"c\"", csv_number(0.1), csv_number(NAN)}}),
            "\"a,b\",\"say \"\"c\"\"\",0.1,\n");
}

TEST(Table, GivesTwoDigitsOfAnError) {
  EXPECT_EQ(with_error(0.1765234, 0.000113), "0.17652(11)");
  EXPECT_EQ(with_error(0.1765234, 0.000997), "0.1765(10)");
  EXPECT_EQ(with_error(-1.26, 2.5), "-1.3(25)");
  EXPECT_EQ(with_error(1234.4, 123), "1234(123)");
  EXPECT_EQ(with_error(0.25, 0), "0.25(0)");
  EXPECT_EQ(with_error(0.25, INFINITY), "0.25(?)");
  EXPECT_EQ(with_error(NAN, 1), "-");
}

}  // namespace
}  // namespace episweep
