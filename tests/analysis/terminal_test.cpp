#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/terminal/chart.hpp"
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
