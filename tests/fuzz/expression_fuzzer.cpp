#include <bit>
#include <cmath>
#include <vector>

#include "engine/models/compartments/expression.hpp"
#include "tests/fuzz/fuzzer.hpp"

void episweep::test::fuzz(const std::string& input) {
  const Expression typed(input);
  std::optional<Expression> stored;
  try {
    stored.emplace(typed.text());
  } catch (const InputError&) {
    require(false, "the text that a result keeps can be read");
  }
  require(stored->text() == typed.text() && stored->names() == typed.names(),
          "that text is the same expression");

  std::vector<double> values(typed.names().size());
  for (std::size_t i = 0; i < values.size(); ++i) values[i] = 0.3 * static_cast<double>(i % 5);
  const auto bits = [&](const Expression& expression) {
    const double value = expression.evaluate(values).value_or(NAN);
    return std::isnan(value) ? 0 : std::bit_cast<std::uint64_t>(value);
  };
  require(bits(typed) == bits(*stored), "and has the same value");
}
