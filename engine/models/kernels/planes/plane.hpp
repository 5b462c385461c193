#pragma once

// A bit for each site of a square lattice.
//
// The rows are cut into bands of 32, and a word holds one column of a band. A tile is 16 words side
// by side. The neighbours to the left and right of a tile are then the same memory read one word
// off, and those above and below are a shift.

#include <hwy/aligned_allocator.h>

#include <cstddef>
#include <cstdint>

#include "engine/random/philox.hpp"

namespace episweep {

inline constexpr std::uint32_t band_rows = 32;
inline constexpr std::uint32_t tile_columns = block_group;

/// The coordinates from `begin` up to, but not including, `end`.
struct Interval {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  bool empty() const { return begin >= end; }
  bool contains(std::uint32_t value) const { return begin <= value && value < end; }

  /// The smallest interval that covers both.
  Interval joined(Interval other) const;

  /// With `margin` more on each side. What would wrap round a ring of this size becomes all of it.
  Interval widened(std::uint32_t margin, std::uint32_t size) const;

  /// The pieces of this length that it touches.
  Interval in_units_of(std::uint32_t length) const {
    return {begin / length, (end + length - 1) / length};
  }
};

/// A rectangle of sites.
struct Box {
  Interval columns, rows;

  Box joined(const Box& other) const {
    return {columns.joined(other.columns), rows.joined(other.rows)};
  }
  Interval tiles() const { return columns.in_units_of(tile_columns); }
  Interval bands() const { return rows.in_units_of(band_rows); }
};

/// Where a band lies in any plane of its lattice.
struct Band {
  std::size_t own, above, below;  ///< the first word of this band and of its periodic neighbours
  int last_row, last_row_above;   ///< the highest bit in use
  std::uint32_t first_draw;       ///< column x reads the random blocks of index first_draw + x
};

class PlaneShape {
 public:
  explicit PlaneShape(std::uint32_t side);

  std::uint32_t side() const { return side_; }
  std::uint32_t bands() const { return (side_ + band_rows - 1) / band_rows; }
  std::uint32_t tiles() const { return (side_ + tile_columns - 1) / tile_columns; }
  Box whole() const { return {{0, side_}, {0, side_}}; }

  /// A spare tile lies before and after each band, for the copies of its end columns.
  std::size_t first_word(std::uint32_t band) const { return tile_columns + band * stride_; }
  std::size_t words() const { return first_word(bands()); }

  Band band(std::uint32_t band) const;

 private:
  std::uint32_t side_;
  std::size_t stride_;
};

/// The bits beyond the last row are always zero. Those beyond the last column mean nothing.
class Plane {
 public:
  /// With no bit set.
  explicit Plane(const PlaneShape& shape);

  std::uint32_t* data() { return words_.get(); }
  const std::uint32_t* data() const { return words_.get(); }

  bool test(std::uint32_t x, std::uint32_t y) const {
    return (data()[shape_.first_word(y / band_rows) + x] >> y % band_rows) % 2 != 0;
  }
  void flip(std::uint32_t x, std::uint32_t y) {
    data()[shape_.first_word(y / band_rows) + x] ^= 1U << y % band_rows;
  }

  void clear();
  void fill();

  /// Copies each end column of a band to just beyond the other end, where its neighbours read it.
  void wrap(const Band& band) {
    std::uint32_t* const first = data() + band.own;
    *(first - 1) = first[shape_.side() - 1];
    first[shape_.side()] = *first;
  }
  void wrap();

  /// The smallest box round the set bits, which must all be `within`.
  Box bounds(const Box& within) const;

 private:
  PlaneShape shape_;
  hwy::AlignedFreeUniquePtr<std::uint32_t[]> words_;  // NOLINT(modernize-avoid-c-arrays)
};

}  // namespace episweep
