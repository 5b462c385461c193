// The words that several rows have at one site, taken as a single wider word.

#if defined(EPISWEEP_BUNDLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_BUNDLE_INL
#undef EPISWEEP_BUNDLE_INL
#else
#define EPISWEEP_BUNDLE_INL
#endif

#include <algorithm>
#include <array>
#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <vector>

#include "engine/models/kernels/word-inl.hpp"
#include "engine/network/graph.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// They start on a line of the cache, so that they can be read as bundles.
template <class Word>
using Words = std::vector<Word, boost::alignment::aligned_allocator<Word, 64>>;

/// Of the rows that lie side by side, a bundle has as many as fit in a vector. The bundles of a
/// single row are its words.
template <class Word, std::size_t stacked>
struct Bundles {
  static constexpr std::size_t depth = stacked;
  static constexpr std::size_t vector_bytes = 8 * hn::MaxLanes(hn::ScalableTag<std::uint64_t>());
  static constexpr std::size_t rows =
      sizeof(Word) < 8 ? 1 : std::clamp<std::size_t>(vector_bytes / sizeof(Word), 1, depth);
  static constexpr std::size_t per_site = depth / rows;

  using Bundle =
      std::conditional_t<rows == 1, Word, Wide<std::uint64_t, (rows * sizeof(Word) + 7) / 8>>;
  using Places = std::array<Site, rows>;

  static HWY_INLINE Bundle* of(Word* words) { return reinterpret_cast<Bundle*>(words); }

  /// Row r gets `words[places[r]]`.
  static HWY_INLINE Bundle gather(const Word* words, const Places& places) {
    if constexpr (rows == 1) {
      return words[places[0]];
    } else {
      Bundle bundle;
      bundle.set(0, combine(Bundle::tag, words, places.data()));
      return bundle;
    }
  }

  static HWY_INLINE Bundle repeat(const Word& word) { return gather(&word, {}); }

 private:
  /// Single loads, which are faster than the processors' own gathers.
  template <class Tag>
  static HWY_INLINE hn::Vec<Tag> combine(Tag tag, const Word* words, const Site* places) {
    constexpr std::size_t count = 8 * hn::MaxLanes(Tag()) / sizeof(Word);
    if constexpr (count == 1) {
      return hn::Load(tag, reinterpret_cast<const std::uint64_t*>(words + *places));
    } else {
      constexpr hn::Half<Tag> half;
      return Combine(tag, combine(half, words, places + count / 2), combine(half, words, places));
    }
  }
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
