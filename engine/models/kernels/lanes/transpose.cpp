#include "engine/models/kernels/lanes/transpose.hpp"

#include <algorithm>
#include <array>

namespace episweep {
namespace {

/// Entry b has bit i of b at the bottom of its byte i.
constexpr std::array<std::uint64_t, 256> spread_bits = [] {
  std::array<std::uint64_t, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) {
    for (std::size_t bit = 0; bit < 8; ++bit) table[byte] |= (byte >> bit & 1) << 8 * bit;
  }
  return table;
}();

}  // namespace

void read_sideways(std::span<const std::byte> digits, std::size_t word_size,
                   std::span<std::uint64_t> numbers) {
  const std::size_t length = digits.size() / word_size;
  std::fill(numbers.begin(), numbers.end(), 0);
  for (std::size_t lane = 0; lane < numbers.size(); lane += 8) {
    const auto eight = numbers.subspan(lane, std::min<std::size_t>(8, numbers.size() - lane));
    for (std::size_t low = 0; low < length; low += 8) {
      std::uint64_t bytes = 0;  // eight digits of each of eight lanes
      for (std::size_t d = low; d < std::min(length, low + 8); ++d) {
        bytes |= spread_bits[std::to_integer<std::size_t>(digits[d * word_size + lane / 8])]
                 << (d - low);
      }
      for (std::size_t i = 0; i < eight.size(); ++i) eight[i] |= (bytes >> 8 * i & 255) << low;
    }
  }
}

}  // namespace episweep
