#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/terminal/chart.hpp"
#include "analysis/terminal/histogram.hpp"
#include "analysis/terminal/scale.hpp"
#include "engine/base/text.hpp"
#include "engine/random/stream.hpp"

namespace episweep {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using Numbers = std::vector<double>;

std::vector<std::string> labels_of(const Scale& scale, int most) {
  std::vector<std::string> labels;
  for (const Scale::Tick& tick : scale.ticks(most)) labels.push_back(tick.label);
  return labels;
}

/// The lines of a chart's area, from the top, without the axis.
std::vector<std::string> area_of(const std::string& chart) {
  const std::vector<std::string_view> lines = split(chart, '\n');
  const std::size_t axis = lines[1].find_first_of("|+");
  std::vector<std::string> area;
  for (std::size_t i = 1; lines[i + 1][axis] == '|' || lines[i + 1][axis] == '+'; ++i) {
    area.emplace_back(lines[i].substr(axis + 1));
  }
  return area;
}

/// The columns that a line takes up, once its escape sequences have been obeyed.
int width_on_screen(std::string_view line) {
  int width = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '\x1b') {
      i = line.find('m', i);
    } else if ((line[i] & 0xc0) != 0x80) {
      ++width;
    }
  }
  return width;
}

TEST(Scale, TicksAreRoundNumbers) {
  EXPECT_THAT(labels_of(Scale("b", Numbers{0, 0.8}, false), 4),
              ElementsAre("0", "0.2", "0.4", "0.6", "0.8"));
  EXPECT_THAT(labels_of(Scale("m", Numbers{-0.31, 0.25}, false), 3),
              ElementsAre("-0.2", "0", "0.2"));
  EXPECT_THAT(labels_of(Scale("t", Numbers{0, 1, 500}, true), 5), ElementsAre("1", "10", "100"));
}

TEST(Scale, JoinedRangesAreNotTakenForALogarithmicAxis) {
  Numbers values;
  for (int i = 1; i <= 20; ++i) values.push_back(0.01 * i);
  values.insert(values.end(), {0.4, 0.6, 0.8, 1});
  EXPECT_FALSE(is_logarithmic(values));
  EXPECT_TRUE(is_logarithmic(Numbers{10, 20, 30, 60, 120, 240}));
}

TEST(HeatMap, CellsOfAnUnevenAxisHaveTheirTrueWidth) {
  const Side x{"b", {0, 0.1, 0.2, 1}};
  const std::string chart =
      heat_map(x, {"mu", {1}}, "z", Numbers{0, 1, 0.5, 0.25}, {.columns = 200});
  const std::string line = area_of(chart).back();
  ASSERT_EQ(line.size(), 101);
  EXPECT_LE(std::abs(std::count(line.begin(), line.end(), '@') - 10), 1);
  EXPECT_LE(std::abs(std::count(line.begin(), line.end(), '+') - 45), 1);
}

TEST(Histogram, BinsHoldEveryValueAndBarsFollowTheCounts) {
  EXPECT_THAT(bin_edges(Numbers{3, 1, 3}, false), ElementsAre(0.5, 1.5, 2.5, 3.5));
  EXPECT_THAT(bin_edges(Numbers{1, 8}, true), ElementsAre(1, 2, 4, 8, 16));
  EXPECT_THAT(bin_counts(Numbers{0.25, 0.25}, bin_edges(Numbers{0.25}, false)), ElementsAre(2));
  EXPECT_THAT(bin_counts(Numbers{0, 1, 1, 3}, Numbers{0, 1, 2, 3}), ElementsAre(1, 2, 1));

  const std::vector<std::string> area =
      area_of(histogram("size", Numbers{0, 1, 2, 3}, Numbers{1000, 0, 1}, false, false, {}));
  const std::string& floor = area.back();
  EXPECT_LE(std::abs(3 * std::ssize(area.front()) - std::ssize(floor)), 3);
  EXPECT_EQ(floor.front(), '#');
  EXPECT_EQ(floor[floor.size() / 2], ' ');
  EXPECT_EQ(floor.back(), ':');
}

TEST(Scale, LeavesOutWhatItCannotShow) {
  const Scale scale("t", Numbers{0, std::nan(""), 1, 100}, true);
  EXPECT_DOUBLE_EQ(scale.fraction(10), 0.5);
  EXPECT_TRUE(std::isnan(scale.fraction(0)));
}

TEST(Scale, RecognisesLogarithmicSpacing) {
  EXPECT_TRUE(is_logarithmic(Numbers{10, 20, 40, 80, 160}));
  EXPECT_FALSE(is_logarithmic(Numbers{10, 50, 90, 130, 170}));
  EXPECT_FALSE(is_logarithmic(Numbers{0, 1, 10, 100}));
}

TEST(HeatMap, PutsEachPointInItsCorner) {
  const std::string chart =
      heat_map({"b", {0, 1}}, {"mu", {0, 1}}, "zombie", Numbers{0, 1, 0.55, std::nan("")}, {});
  const std::vector<std::string> area = area_of(chart);
  EXPECT_EQ(area.back().front(), ' ');
  EXPECT_EQ(area.back().back(), '@');
  EXPECT_EQ(area.front().front(), '+');
  EXPECT_EQ(area.front().back(), '?');
  EXPECT_THAT(chart, HasSubstr("?? no data"));
}

TEST(Curves, RunFromCornerToCornerAndLeaveGaps) {
  const std::vector<Curve> rising{{"up", {0, 1, std::nan(""), 3, 4}}};
  const std::vector<std::string> area =
      area_of(curves({"x", {0, 1, 2, 3, 4}}, "y", false, rising, {}));
  EXPECT_EQ(area.back().front(), '*');
  EXPECT_GT(area.front().find('*'), 60);
  EXPECT_THAT(area[area.size() / 2], Not(HasSubstr("*")));
}

TEST(Charts, FitTheScreenWhateverTheData) {
  Stream random({1, 0}, Purpose::placement);
  const auto below = [&](int limit) { return static_cast<int>(random.below(limit)); };
  for (int trial = 0; trial < 300; ++trial) {
    const Terminal terminal{30 + below(170), 16 + below(50),
                            static_cast<Terminal::Colours>(below(3)), below(2) == 0};
    const auto side = [&](const char* name) {
      const double unit = std::pow(10.0, below(12) - 6);
      Side made{name, Numbers(1 + below(40)), below(2) == 0};
      double value = unit * below(3);
      for (double& place : made.values) place = std::exchange(value, value + unit * (1 + below(9)));
      return made;
    };
    const Side x = side("x");
    const Side y = side("y");
    Numbers values(x.values.size() * y.values.size());
    const int spread = 1 + below(2) * below(1000);
    for (double& value : values) value = below(9) == 0 ? std::nan("") : (below(spread) - 3) / 7.0;
    const std::vector<Curve> one{{"z", {values.begin(), values.begin() + std::ssize(x.values)}}};

    for (const std::string& chart :
         {heat_map(x, y, "z", values, terminal), curves(x, "z", below(2) == 0, one, terminal)}) {
      const std::vector<std::string_view> lines = split(chart, '\n');
      ASSERT_LE(std::ssize(lines), terminal.rows) << chart;
      for (const std::string_view line : lines) {
        ASSERT_LE(width_on_screen(line), terminal.columns) << chart;
      }
      ASSERT_TRUE(terminal.coloured() || chart.find('\x1b') == std::string::npos) << chart;
      const auto is_ascii = [](char byte) { return (byte & 0x80) == 0; };
      ASSERT_TRUE(terminal.unicode || std::all_of(chart.begin(), chart.end(), is_ascii)) << chart;
    }
  }
}

}  // namespace
}  // namespace episweep
