#include "engine/base/text.hpp"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>

#include "engine/base/text_names.hpp"
#include "tests/support/refusal.hpp"

namespace episweep {
namespace {

using test::refuses;

TEST(Text, SplitKeepsEmptyPieces) {
  EXPECT_EQ(split("a,,b,", ','), (std::vector<std::string_view>{"a", "", "b", ""}));
  EXPECT_EQ(split("", ',').size(), 1);
  EXPECT_EQ(trim(" \ta b\r\n"), "a b");
  EXPECT_EQ(trim("  "), "");
}

TEST(Text, QuotedTextIsOneShortLineOfWholeCharacters) {
  EXPECT_EQ(in_quotes("a\n\x1b[2J"), "'a  [2J'");
  const std::string start(59, 'x');
  EXPECT_EQ(in_quotes(start + "μμ"), "'" + start + "...'");
}

TEST(Text, EveryNumberReadsBackAsItself) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    const auto value = std::bit_cast<double>(random());
    if (!std::isnormal(value)) continue;
    ASSERT_EQ(to_number(number_text(value)), value);
  }
  EXPECT_EQ(number_text(1024), "1024");
  EXPECT_EQ(number_text(-0.0), "0");
}

TEST(Text, ANumberIsTheWholeText) {
  EXPECT_EQ(parse_number(" +2.5e-1 ", "--x"), 0.25);
  for (const char* text : {"", "nan", "inf", "1e999", "0x10", "1 2", "+-1", "25%"}) {
    EXPECT_TRUE(refuses([&] { parse_number(text, "--x"); }, "is not a finite number")) << text;
  }
  EXPECT_TRUE(refuses([] { parse_number("0,25", "--x"); }, "--x: '0,25' has a decimal comma"));
}

TEST(Text, AWholeNumberMayBeWrittenAsAReal) {
  EXPECT_EQ(parse_integer("1e3", 1, 1024, "--n"), 1000);
  EXPECT_EQ(parse_integer("1024.0", 1, 1024, "--n"), 1024);
  for (const char* text : {"0", "1025", "2.5", "1e30", "99999999999999999999", "two"}) {
    EXPECT_TRUE(refuses([&] { parse_integer(text, 1, 1024, "--n"); }, "from 1 to 1024")) << text;
  }
  EXPECT_TRUE(refuses([] { parse_integer("1,000", 1, 1024, "--n"); }, "between thousands"));
}

TEST(Text, DurationsHaveUnitsOrAClock) {
  const std::vector<std::pair<const char*, double>> cases{
      {"90s", 90},      {"500ms", 0.5},        {"5 min", 300},      {"1h30m", 5400},
      {"1.5H", 5400},   {"2d", 172'800},       {"8:00:00", 28'800}, {"1-12", 129'600},
      {"1h 30m", 5400}, {"1-00:01:01", 86'461}};
  for (const auto& [text, seconds] : cases) EXPECT_EQ(parse_duration(text, "--t"), seconds) << text;

  for (const char* text : {"", "30", "8:00", "-5m", "5m1h", "1h30", "1:2:3:4", "1-", "5x"}) {
    EXPECT_TRUE(refuses([&] { parse_duration(text, "--t"); }, "is not a duration")) << text;
  }
  EXPECT_TRUE(refuses([] { parse_duration("1,5h", "--t"); }, "write 1.5h"));
  EXPECT_TRUE(refuses([] { parse_duration("0s", "--t"); }, "more than zero"));
  EXPECT_TRUE(refuses([] { parse_duration("4000d", "--t"); }, "ten years"));
}

TEST(TextNames, SpellingsFoldTogether) {
  for (const char* name :
       {"Erdős–Rényi", "erdos_renyi", "ERDOS RENYI", "Erdo\u030bs-Re\u0301nyi"}) {
    EXPECT_EQ(fold_name(name), "erdosrenyi");
  }
  EXPECT_EQ(fold_name("β_n"), "betan");
  EXPECT_EQ(fold_name("\u00b5"), fold_name("\u03bc"));
}

TEST(TextNames, AnAmbiguousNameMustBeSpeltExactly) {
  const std::vector<std::string> names{"Rt", "rt", "mu"};
  EXPECT_EQ(match_name("rt", names), 1);
  EXPECT_EQ(match_name("MU", names), 2);
  EXPECT_EQ(match_name("RT", names), std::nullopt);
}

TEST(TextNames, OnlyACloseNameIsSuggested) {
  const std::vector<std::string> names{"b", "dilution", "mobility"};
  EXPECT_EQ(did_you_mean("dilutoin", names), "did you mean 'dilution'?");
  EXPECT_EQ(did_you_mean("mob", names), "did you mean 'mobility'?");
  EXPECT_EQ(did_you_mean("x", names), "choose from b, dilution, mobility");
}

}  // namespace
}  // namespace episweep
