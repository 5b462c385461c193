#include "engine/models/compartments/expression.hpp"

#include <gmock/gmock.h>

#include "tests/support/refusal.hpp"

namespace episweep::test {
namespace {

double value_of(std::string_view text, const std::vector<double>& values = {}) {
  return Expression(text).evaluate(values).value();
}

TEST(Expression, FollowsTheRulesOfArithmetic) {
  EXPECT_EQ(value_of("1 + 2 * 3"), 7);
  EXPECT_EQ(value_of("(1 + 2) * 3"), 9);
  EXPECT_EQ(value_of("8 / 4 / 2"), 1);
  EXPECT_EQ(value_of("8 - 4 - 2"), 2);
  EXPECT_EQ(value_of("2 * -3 - -1"), -5);
  EXPECT_EQ(value_of("1e-3+2E+1-.5"), 1e-3 + 20 - 0.5);
  EXPECT_EQ(value_of("(1 - p) * sigma / p", {0.7, 0.3}), (1 - 0.7) * 0.3 / 0.7);
}

TEST(Expression, RoundsEachOperationInTheOrderWritten) {
  EXPECT_EQ(value_of("0.1 + 0.2 + 0.3"), 0.6000000000000001);
  EXPECT_EQ(value_of("0.1 + (0.2 + 0.3)"), 0.6);
  EXPECT_EQ(value_of("0.1 * 10 - 1"), 0);  // a fused multiply-add gives 5.6e-17
}

TEST(Expression, HasOneSpelling) {
  const Expression formula("  (1.0\u2212p)\u00d7\u03c3_1*p ");
  EXPECT_EQ(formula.text(), "(1 - p) * sigma_1 * p");
  EXPECT_THAT(formula.names(), testing::ElementsAre("p", "sigma_1"));
}

TEST(Expression, TellsOfADivisionByZeroThoughTheResultIsFinite) {
  EXPECT_EQ(Expression("1 / (1 / x)").evaluate(std::vector{0.0}), std::nullopt);
}

TEST(Expression, TheDeepestNestingFitsItsStack) {
  std::string text = "1 + 1 * 1";
  for (int depth = 0; depth < 32; ++depth) text.insert(0, "1 + 1 * (").append(")");
  EXPECT_EQ(value_of(text), 34);
  EXPECT_TRUE(refuses([&] { Expression("(" + text + ")"); }, "nested more than 32"));
}

TEST(Expression, SaysWhatItCannotRead) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "ends where"},          {"b *", "ends where"},       {"(b", "not closed"},
      {"b)", "not open"},          {"0,5", "with a point"},     {"2b", "2 * b"},
      {"b c", "'c' stands where"}, {"b^2", "'^' stands"},       {"b**2", "no powers"},
      {"exp(b)", "no functions"},  {"1e999", "neither a name"}, {"$b", "neither a name"}};
  for (const auto& [text, advice] : cases) {
    EXPECT_TRUE(refuses([&text = text] { Expression{text}; }, advice)) << text;
  }
}

}  // namespace
}  // namespace episweep::test
