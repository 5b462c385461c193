#include "engine/base/text.hpp"
#include "tests/fuzz/fuzzer.hpp"

void episweep::test::fuzz(const std::string& input) {
  const double seconds = parse_duration(input, "--time-limit");
  require(seconds > 0 && seconds < 4e8, "a duration is positive and at most ten years");
  require(input.find(',') == std::string::npos, "a decimal comma is refused");
}
