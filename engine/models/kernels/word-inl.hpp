// Rows of bits with the bitwise operators, compiled once for each SIMD target.

#if defined(EPISWEEP_WORD_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_WORD_INL
#undef EPISWEEP_WORD_INL
#else
#define EPISWEEP_WORD_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <concepts>
#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// `count` integers of type T, worked on in as many vectors as this target needs for them.
///
/// The standard containers, which are compiled for no particular target, must be able to hold it.
/// So the member is made of the compiler's own vectors and not of Highway's. Plain integers would
/// be copied in narrower pieces than they are then read in, which stalls the processor.
template <class T, std::size_t count>
struct alignas(count * sizeof(T)) Wide {
  static constexpr hn::CappedTag<T, count> tag{};
  static constexpr std::size_t per_part = hn::MaxLanes(tag);
  static constexpr std::size_t parts = count / per_part;
  using Part = hn::Vec<decltype(tag)>;

  struct Piece {
    T integers __attribute__((vector_size(per_part * sizeof(T)), may_alias));
  };
  std::array<Piece, parts> pieces;

  HWY_INLINE T* data() { return reinterpret_cast<T*>(pieces.data()); }
  HWY_INLINE Part part(std::size_t i) const {
    return hn::Load(tag, reinterpret_cast<const T*>(&pieces[i]));
  }
  HWY_INLINE void set(std::size_t i, Part value) { hn::Store(value, tag, data() + i * per_part); }

  static HWY_INLINE Wide all(T value) {
    Wide word;
    HWY_UNROLL(4)
    for (std::size_t i = 0; i < parts; ++i) word.set(i, hn::Set(tag, value));
    return word;
  }

  static HWY_INLINE Wide load(const T* from) {
    Wide word;
    HWY_UNROLL(4)
    for (std::size_t i = 0; i < parts; ++i) word.set(i, hn::LoadU(tag, from + i * per_part));
    return word;
  }

  HWY_INLINE void store(T* to) const {
    HWY_UNROLL(4)
    for (std::size_t i = 0; i < parts; ++i) hn::StoreU(part(i), tag, to + i * per_part);
  }
};

template <class T, std::size_t count>
HWY_INLINE Wide<T, count> operator&(const Wide<T, count>& a, const Wide<T, count>& b) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::And(a.part(i), b.part(i)));
  return result;
}

template <class T, std::size_t count>
HWY_INLINE Wide<T, count> operator|(const Wide<T, count>& a, const Wide<T, count>& b) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::Or(a.part(i), b.part(i)));
  return result;
}

template <class T, std::size_t count>
HWY_INLINE Wide<T, count> operator^(const Wide<T, count>& a, const Wide<T, count>& b) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::Xor(a.part(i), b.part(i)));
  return result;
}

/// The bits of `a` that are not in `b`.
template <class T, std::size_t count>
HWY_INLINE Wide<T, count> without(const Wide<T, count>& a, const Wide<T, count>& b) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::AndNot(b.part(i), a.part(i)));
  return result;
}

/// The arithmetic operators work on each integer by itself.
template <class T, std::size_t count>
HWY_INLINE Wide<T, count> operator+(const Wide<T, count>& a, const Wide<T, count>& b) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::Add(a.part(i), b.part(i)));
  return result;
}

template <class T, std::size_t count>
HWY_INLINE Wide<T, count> operator-(const Wide<T, count>& a, const Wide<T, count>& b) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::Sub(a.part(i), b.part(i)));
  return result;
}

/// All bits of each integer that is less than `bound`.
template <class T, std::size_t count>
HWY_INLINE Wide<T, count> below(const Wide<T, count>& a, T bound) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) {
    result.set(i, hn::VecFromMask(a.tag, hn::Lt(a.part(i), hn::Set(a.tag, bound))));
  }
  return result;
}

template <class T, std::size_t count>
HWY_INLINE Wide<T, count> operator<<(const Wide<T, count>& a, int bits) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::ShiftLeftSame(a.part(i), bits));
  return result;
}

template <class T, std::size_t count>
HWY_INLINE Wide<T, count> operator>>(const Wide<T, count>& a, int bits) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::ShiftRightSame(a.part(i), bits));
  return result;
}

template <class T, std::size_t count>
HWY_INLINE Wide<T, count> bit_counts(const Wide<T, count>& a) {
  Wide<T, count> result;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < result.parts; ++i) result.set(i, hn::PopulationCount(a.part(i)));
  return result;
}

template <class T, std::size_t count>
HWY_INLINE T sum(const Wide<T, count>& word) {
  auto total = word.part(0);
  for (std::size_t i = 1; i < word.parts; ++i) total = hn::Add(total, word.part(i));
  return hn::GetLane(hn::SumOfLanes(word.tag, total));
}

template <class T, std::size_t count>
HWY_INLINE bool any(const Wide<T, count>& word) {
  auto merged = word.part(0);
  HWY_UNROLL(4)
  for (std::size_t i = 1; i < word.parts; ++i) merged = hn::Or(merged, word.part(i));
  return !hn::AllTrue(word.tag, hn::Eq(merged, hn::Zero(word.tag)));
}

/// One integer with the same operators, for when a vector would be mostly padding.
template <std::unsigned_integral T>
struct Narrow {
  T bits;
};

template <class T>
HWY_INLINE Narrow<T> operator&(Narrow<T> a, Narrow<T> b) {
  return {static_cast<T>(a.bits & b.bits)};
}

template <class T>
HWY_INLINE Narrow<T> operator|(Narrow<T> a, Narrow<T> b) {
  return {static_cast<T>(a.bits | b.bits)};
}

template <class T>
HWY_INLINE Narrow<T> operator^(Narrow<T> a, Narrow<T> b) {
  return {static_cast<T>(a.bits ^ b.bits)};
}

template <class T>
HWY_INLINE Narrow<T> without(Narrow<T> a, Narrow<T> b) {
  return {static_cast<T>(a.bits & ~b.bits)};
}

template <class T>
HWY_INLINE bool any(Narrow<T> word) {
  return word.bits != 0;
}

/// The bits of `a` where `mask` is set, and of `b` elsewhere. Highway's own selection goes by whole
/// bytes on some targets.
template <class Word>
HWY_INLINE Word select(const Word& mask, const Word& a, const Word& b) {
  return (mask & a) | without(b, mask);
}

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
