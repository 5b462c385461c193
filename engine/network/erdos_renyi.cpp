#include <algorithm>
#include <array>
#include <bit>

#include "engine/base/portable_math.hpp"
#include "engine/network/generators.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/network/erdos_renyi.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {
namespace {

/// Turns 2 * count random words into exponential variates of the given mean. The loop is plain so
/// that it rounds alike on every target; the compiler vectorizes it for each.
void exponentials(const std::uint32_t* HWY_RESTRICT words, std::size_t count, double mean,
                  double* HWY_RESTRICT out) {
  constexpr std::uint64_t one = 0x3ff0'0000'0000'0000;
  for (std::size_t i = 0; i < count; ++i) {
    const std::uint64_t fraction = std::uint64_t{words[i]} << 20 | words[count + i] >> 12;
    const double uniform = std::bit_cast<double>(one | fraction) - (1 - 0x1p-53);
    out[i] = -mean * portable::log(uniform);
  }
}

}  // namespace
}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace episweep {

HWY_EXPORT(exponentials);

void draw_erdos_renyi(Site sites, double probability, ReplicaKey key, std::vector<Edge>& edges) {
  edges.clear();
  if (sites < 2 || probability < 0x1p-900) return;  // below this the mean gap would overflow

  // The number of unlinked pairs before the next link is the integer part of an exponential.
  const double mean_gap = probability < 1 ? -1 / portable::log1p(-probability) : 0;
  constexpr std::size_t batch = 256;
  std::array<std::uint32_t, 2 * batch> words;
  std::array<double, batch> gaps;

  // The pairs are taken in the order (1, 0), (2, 0), (2, 1), (3, 0), ...
  std::int64_t row = 1;
  std::int64_t column = -1;
  for (Address address{Purpose::network};; address.index += words.size() / 4) {
    draw_blocks(key, address, words.size() / 4, words.data());
    HWY_DYNAMIC_DISPATCH(exponentials)(words.data(), batch, mean_gap, gaps.data());
    const std::size_t first = edges.size();
    edges.resize(first + batch);
    for (std::size_t i = 0; i < batch; ++i) {
      column += 1 + static_cast<std::int64_t>(std::min(gaps[i], 0x1p62));
      while (column >= row) {
        column -= row;
        if (++row == sites) return edges.resize(first + i);
      }
      edges[first + i] = {static_cast<Site>(row), static_cast<Site>(column)};
    }
  }
}

}  // namespace episweep
#endif
