// Tiles of a plane, and of random bits, compiled once for each SIMD target.

#if defined(EPISWEEP_TILE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_TILE_INL
#undef EPISWEEP_TILE_INL
#else
#define EPISWEEP_TILE_INL
#endif

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "engine/models/kernels/planes/plane.hpp"
#include "engine/models/kernels/word-inl.hpp"
#include "engine/random/chance.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

using Tile = Wide<std::uint32_t, tile_columns>;

/// A tile for each of the first four of Lattice::directions.
using Around = std::array<Tile, 4>;

/// The tile that starts at column x of a band.
HWY_INLINE Tile tile_at(const std::uint32_t* plane, const Band& band, std::size_t x) {
  return Tile::load(plane + band.own + x);
}

/// For each site of that tile, the bit of its neighbour in one direction. The result may have a
/// stray bit beyond the last row.
template <std::size_t direction>
HWY_INLINE Tile neighbours(const std::uint32_t* plane, const Band& band, std::size_t x) {
  if constexpr (direction < 2) {
    return Tile::load(plane + band.own + x + 1 - 2 * direction);
  } else if constexpr (direction == 2) {
    const Tile next_row = Tile::load(plane + band.below + x) & Tile::all(1);
    return tile_at(plane, band, x) >> 1 | next_row << band.last_row;
  } else {
    return tile_at(plane, band, x) << 1 | Tile::load(plane + band.above + x) >> band.last_row_above;
  }
}

HWY_INLINE Around all_neighbours(const std::uint32_t* plane, const Band& band, std::size_t x) {
  return {neighbours<0>(plane, band, x), neighbours<1>(plane, band, x),
          neighbours<2>(plane, band, x), neighbours<3>(plane, band, x)};
}

HWY_INLINE Tile either(const Around& tiles) {
  return (tiles[0] | tiles[1]) | (tiles[2] | tiles[3]);
}

/// At each site, the bit of tile number 2 * high + low.
HWY_INLINE Tile select_among(const Around& tiles, const Tile& high, const Tile& low) {
  return select(high, select(low, tiles[3], tiles[2]), select(low, tiles[1], tiles[0]));
}

/// An endless string of random bits for each site of a band. Bit n of the sites in column x is word
/// n % 4 of part n / 4 at that column's address. The first `ready` are drawn for many tiles at
/// once, and the others only where they are needed.
template <std::size_t ready>
class RandomBits {
 public:
  static constexpr std::size_t ready_bits = ready;

  RandomBits(const PlaneShape& shape, Purpose purpose)
      : purpose_(purpose), rows_(ready * shape.tiles()) {}

  void draw(ReplicaKey key, std::uint32_t step, const Band& band, Interval tiles) {
    key_ = key;
    step_ = step;
    first_draw_ = band.first_draw;
    first_tile_ = tiles.begin;
    tiles_ = tiles.end - tiles.begin;
    for (std::uint32_t part = 0; part < ready / 4; ++part) {
      draw_blocks(key, address(first_tile_ * tile_columns, part), tiles_ * tile_columns,
                  words_of(rows_[4 * tiles_ * part]));
    }
  }

  /// For n < ready.
  HWY_INLINE const Tile& early(std::size_t x, std::size_t n) const {
    return rows_[n * tiles_ + x / tile_columns - first_tile_];
  }

  /// Bits 4 * part to 4 * part + 3.
  std::array<Tile, 4> late(std::size_t x, std::uint32_t part) const {
    std::array<Tile, 4> bits;
    draw_blocks(key_, address(x, part), tile_columns, words_of(bits[0]));
    return bits;
  }

 private:
  static std::uint32_t* words_of(Tile& tile) { return reinterpret_cast<std::uint32_t*>(&tile); }

  Address address(std::size_t x, std::uint32_t part) const {
    return {purpose_, step_, first_draw_ + static_cast<std::uint32_t>(x), part};
  }

  Purpose purpose_;
  ReplicaKey key_;
  std::uint32_t step_ = 0;
  std::uint32_t first_draw_ = 0;
  std::size_t first_tile_ = 0;
  std::size_t tiles_ = 0;
  std::vector<Tile> rows_;
};

/// Trials of one chance at many sites at once.
///
/// A site's random bits, from number `first` on, are the binary digits of a fraction, and the trial
/// succeeds if that is below the chance. The first digit in which the two differ settles it, so
/// each digit settles half the sites that are left, and few tiles need more than a dozen.
class Trials {
 public:
  explicit Trials(Chance chance = {})
      : certain_(chance.threshold() == Chance::certain), possible_(chance.possible()) {
    for (std::size_t n = 0; n < 32; ++n) digits_[n] = (chance.threshold() >> (31 - n)) % 2 * ~0U;
  }

  bool possible() const { return possible_; }

  /// Those of `sites` at which the trial succeeds.
  template <std::size_t first, std::size_t ready>
  HWY_INLINE Tile at(const Tile& sites, const RandomBits<ready>& random, std::size_t x) const {
    if (certain_) return sites;
    // Going from the last digit to the first lets each difference overrule those after it.
    Tile below{};
    Tile tied = sites;
#pragma GCC unroll 16
    for (std::size_t n = ready - first; n > 0; --n) {
      const Tile digit = Tile::all(digits_[n - 1]);
      const Tile differs = digit ^ random.early(x, first + n - 1);
      below = select(differs, digit, below);
      tied = without(tied, differs);
    }
    if (any(tied)) [[unlikely]] {
      below = below | break_ties(tied, ready - first, random, x);
    }
    return below & sites;
  }

 private:
  template <std::size_t ready>
  HWY_NOINLINE Tile break_ties(Tile tied, std::size_t n, const RandomBits<ready>& random,
                               std::size_t x) const {
    Tile below{};
    for (std::uint32_t part = ready / 4; n < 32 && any(tied); ++part) {
      for (const Tile& bits : random.late(x, part)) {
        const Tile digit = Tile::all(digits_[n++]);
        below = below | (tied & without(digit, bits));
        tied = without(tied, digit ^ bits);
      }
    }
    return below;
  }

  bool certain_;
  bool possible_;
  std::array<std::uint32_t, 32 + 4> digits_{};  // each as a mask; zeros follow the last
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
