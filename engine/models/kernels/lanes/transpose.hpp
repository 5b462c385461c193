#pragma once

// Single lanes of a word. Lane l is bit l % 8 of byte l / 8.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

namespace episweep {

template <class Word>
bool has_lane(const Word& word, std::size_t lane) {
  return std::to_integer<int>(std::as_bytes(std::span(&word, 1))[lane / 8] >> lane % 8) % 2 != 0;
}

template <class Word>
void set_lane(Word& word, std::size_t lane) {
  std::as_writable_bytes(std::span(&word, 1))[lane / 8] |= std::byte{1} << lane % 8;
}

/// Calls `visit` with each lane that is set, in ascending order.
template <class Word, class Visit>
void for_each_lane(const Word& word, const Visit& visit) {
  const auto bytes = std::as_bytes(std::span(&word, 1));
  for (std::size_t byte = 0; byte < bytes.size(); ++byte) {
    for (auto bits = std::to_integer<unsigned>(bytes[byte]); bits != 0; bits &= bits - 1) {
      visit(8 * byte + std::countr_zero(bits));
    }
  }
}

/// Reads each lane's number from words of `word_size` bytes, of which word d holds binary digit d.
void read_sideways(std::span<const std::byte> digits, std::size_t word_size,
                   std::span<std::uint64_t> numbers);

}  // namespace episweep
