// Tiles of a plane, and of random bits, compiled once for each SIMD target.

#if defined(EPISWEEP_TILE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_TILE_INL
#undef EPISWEEP_TILE_INL
#else
#define EPISWEEP_TILE_INL
#endif

#include <algorithm>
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

/// The topmost site of each column.
HWY_INLINE Tile topmost(const Tile& sites) {
  return sites & (Tile{} - sites);
}

/// Random words for each column of a band. Word n is word n % 4 of part n / 4 at the column's
/// address. The first `ready` are drawn for many tiles at once, and the others only where needed.
///
/// A word serves either as a bit for each site, or as a number for one site. Bits are cheap but
/// settle nothing for certain, so the few sites that they leave open take a number each.
template <std::size_t ready>
class RandomWords {
 public:
  RandomWords(const PlaneShape& shape, Purpose purpose)
      : purpose_(purpose), words_(ready * shape.tiles()) {}

  void draw(ReplicaKey key, std::uint32_t step, const Band& band, Interval tiles) {
    key_ = key;
    step_ = step;
    first_draw_ = band.first_draw;
    first_tile_ = tiles.begin;
    tiles_ = tiles.end - tiles.begin;
    for (std::uint32_t part = 0; part < ready / 4; ++part) {
      draw_blocks(key, address(first_tile_ * tile_columns, part), tiles_ * tile_columns,
                  words_[4 * tiles_ * part].data());
    }
  }

  /// The words that are ready, for the tile at column x.
  struct Ready {
    const Tile* first;
    std::size_t stride;

    HWY_INLINE const Tile& operator[](std::size_t n) const { return first[n * stride]; }
  };

  HWY_INLINE Ready at(std::size_t x) const {
    return {words_.data() + (x / tile_columns - first_tile_), tiles_};
  }

  /// Words 4 * part to 4 * part + 3.
  std::array<Tile, 4> late(std::size_t x, std::uint32_t part) const {
    std::array<Tile, 4> words;
    draw_blocks(key_, address(x, part), tile_columns, words[0].data());
    return words;
  }

 private:
  Address address(std::size_t x, std::uint32_t part) const {
    return {purpose_, step_, first_draw_ + static_cast<std::uint32_t>(x), part};
  }

  Purpose purpose_;
  ReplicaKey key_;
  std::uint32_t step_ = 0;
  std::uint32_t first_draw_ = 0;
  std::size_t first_tile_ = 0;
  std::size_t tiles_ = 0;
  std::vector<Tile> words_;
};

/// Trials use words `first` to 6 as bits, and words 7, 8, ... as numbers.
using TrialWords = RandomWords<8>;

/// Trials of one chance at many sites at once.
///
/// A site's bits are the first binary digits of a random fraction, and its trial succeeds if that
/// is below the chance. The first digit in which the two differ settles it. The sites that are
/// still tied take their column's numbers, from the top down, as the rest of their digits.
template <std::size_t first>
class Trials {
 public:
  explicit Trials(Chance chance = {}) : possible_(chance.possible()) {
    // Certainty is written 0.11...1 with a rest of one whole unit.
    const std::uint64_t leading = std::min(chance.threshold(), Chance::certain - 1) >> rest_length;
    rest_ = static_cast<std::uint32_t>(chance.threshold() - (leading << rest_length));
    for (std::size_t n = 0; n < length; ++n) digits_[n] = (leading >> (length - 1 - n)) % 2 * ~0U;
  }

  bool possible() const { return possible_; }

  /// Those of `sites` at which the trial succeeds. `trials[k]` holds for `sites[k]`, and no site
  /// may be in two of those.
  template <std::size_t kinds>
  static HWY_INLINE Tile successes(const Trials* trials, const std::array<Tile, kinds>& sites,
                                   const TrialWords& random, std::size_t x) {
    const TrialWords::Ready words = random.at(x);
    Tile everyone = sites[0];
    for (std::size_t k = 1; k < kinds; ++k) everyone = everyone | sites[k];

    // Going from the last digit to the first lets each difference overrule those after it.
    Tile lower{};
    Tile tied = everyone;
    HWY_UNROLL(8)
    for (std::size_t n = length; n > 0; --n) {
      Tile digit = Tile::all(trials[0].digits_[n - 1]);
      for (std::size_t k = 1; k < kinds; ++k) {
        digit = select(sites[k], Tile::all(trials[k].digits_[n - 1]), digit);
      }
      const Tile differs = digit ^ words[first + n - 1];
      lower = select(differs, digit, lower);
      tied = without(tied, differs);
    }

    lower = lower | break_tie(trials, sites, tied, words[7]);
    for (std::uint32_t part = 2; any(tied); ++part) {
      for (const Tile& numbers : random.late(x, part)) {
        lower = lower | break_tie(trials, sites, tied, numbers);
      }
    }
    return lower & everyone;
  }

 private:
  static constexpr std::size_t length = 7 - first;
  static constexpr std::size_t rest_length = 32 - length;

  /// Takes the topmost sites out of `tied`, and returns those of them that succeed.
  template <std::size_t kinds>
  static HWY_INLINE Tile break_tie(const Trials* trials, const std::array<Tile, kinds>& sites,
                                   Tile& tied, const Tile& numbers) {
    const Tile rest = numbers >> length;
    Tile lower = below(rest, trials[0].rest_);
    for (std::size_t k = 1; k < kinds; ++k) {
      lower = select(sites[k], below(rest, trials[k].rest_), lower);
    }
    const Tile settled = topmost(tied);
    tied = tied ^ settled;
    return settled & lower;
  }

  bool possible_;
  std::uint32_t rest_;
  std::array<std::uint32_t, length> digits_{};  // each as a mask
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
