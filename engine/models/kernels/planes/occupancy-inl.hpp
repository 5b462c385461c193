// The agents' moves, at every site at once.

#if defined(EPISWEEP_OCCUPANCY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef EPISWEEP_OCCUPANCY_INL
#undef EPISWEEP_OCCUPANCY_INL
#else
#define EPISWEEP_OCCUPANCY_INL
#endif

#include <span>
#include <vector>

#include "engine/models/kernels/planes/tile-inl.hpp"
#include "engine/network/graph.hpp"

HWY_BEFORE_NAMESPACE();
namespace episweep::HWY_NAMESPACE {

/// Words 0 and 1 are bits, for movers and vacancies alike, since no site is both. The numbers are
/// words 2, 4, 5, 8, 9, ... for movers, and 3, 6, 7, 10, 11, ... for vacancies.
using ChoiceWords = RandomWords<4>;
enum Chooser : std::size_t { mover, vacancy };

/// Takes the topmost sites out of `unfair`, and changes one or both of their bits: that names each
/// of the other three directions with probability 1/3.
HWY_INLINE void choose_again(Tile& unfair, const Tile& numbers, Tile& high, Tile& low) {
  constexpr std::uint32_t third = 0x5555'5555;
  const Tile settled = topmost(unfair);
  unfair = unfair ^ settled;
  high = high ^ without(settled, below(numbers, third));
  low = low ^ (settled & below(numbers + Tile::all(third), 2 * third));
}

/// Keeps one of the options at each site, uniformly at random.
///
/// Two random bits choose a pair of directions and then one of the pair, and a choice that offers
/// nothing falls to its alternative. That is fair for one, two or four options. With three, a site
/// whose bits name the missing one chooses again.
template <Chooser who>
HWY_INLINE Around choose_one(const Around& options, const ChoiceWords& random, std::size_t x) {
  const ChoiceWords::Ready words = random.at(x);
  const Tile in_first = options[0] | options[1];
  const Tile in_second = options[2] | options[3];
  Tile high = words[0];
  Tile low = words[1];
  Tile unfair = (options[0] & options[1] & in_second) | (options[2] & options[3] & in_first);
  unfair = without(unfair, select_among(options, high, low));
  choose_again(unfair, words[2 + who], high, low);
  for (std::uint32_t part = 1; any(unfair); ++part) {
    const std::array<Tile, 4> numbers = random.late(x, part);
    choose_again(unfair, numbers[2 * who], high, low);
    choose_again(unfair, numbers[2 * who + 1], high, low);
  }

  const Tile second = without(in_second, without(in_first, high));
  const Tile even = select(second, options[2], options[0]);
  const Tile odd = without(select(second, options[3], options[1]), without(even, low));
  return {without(without(even, odd), second), without(odd, second), without(even, odd) & second,
          odd & second};
}

/// Where the agents are, and how they last moved.
class Occupancy {
 public:
  Occupancy(const PlaneShape& shape, Chance mobility)
      : shape_(shape),
        mobility_(mobility),
        sites_(shape),
        vacant_(shape),
        left_(shape),
        claims_{Plane(shape), Plane(shape), Plane(shape), Plane(shape)},
        arrivals_{Plane(shape), Plane(shape), Plane(shape), Plane(shape)},
        trial_words_(shape, Purpose::motion),
        choice_words_(shape.bands(), ChoiceWords(shape, Purpose::direction)) {
    sites_.fill();
  }

  void place(std::span<const Site> agents) {
    vacant_.fill();
    for (const Site site : agents) vacant_.flip(site % shape_.side(), site / shape_.side());
    vacant_.wrap();
  }

  const Plane& vacant() const { return vacant_; }

  HWY_INLINE Tile agents(const Band& band, std::size_t x) const {
    return without(tile_at(sites_.data(), band, x), tile_at(vacant_.data(), band, x));
  }

  void move(ReplicaKey key, std::uint32_t step) {
    const Interval tiles = shape_.whole().tiles();
    for (std::uint32_t index = 0; index < shape_.bands(); ++index) {
      const Band band = shape_.band(index);
      trial_words_.draw(key, step, band, tiles);
      choice_words_[index].draw(key, step, band, tiles);
      claim_vacancies(band, choice_words_[index]);
    }
    for (std::uint32_t index = 0; index < shape_.bands(); ++index) {
      admit_claimants(shape_.band(index), choice_words_[index]);
    }
    for (std::uint32_t index = 0; index < shape_.bands(); ++index) vacate(shape_.band(index));
  }

  /// The last round's moves at one tile.
  struct Moves {
    Tile left;
    Around arrivals;

    /// The same tile of a plane of marks, once the agents have carried them along.
    HWY_INLINE Tile carry(const std::uint32_t* marks, const Band& band, std::size_t x) const {
      const Around around = all_neighbours(marks, band, x);
      return without(tile_at(marks, band, x), left) |
             either({around[0] & arrivals[0], around[1] & arrivals[1], around[2] & arrivals[2],
                     around[3] & arrivals[3]});
    }
  };

  HWY_INLINE Moves moves(const Band& band, std::size_t x) const {
    return {tile_at(left_.data(), band, x),
            {tile_at(arrivals_[0].data(), band, x), tile_at(arrivals_[1].data(), band, x),
             tile_at(arrivals_[2].data(), band, x), tile_at(arrivals_[3].data(), band, x)}};
  }

 private:
  using Directed = std::array<Plane, 4>;

  /// For each direction, the sites of `mask` whose neighbour there points back at them.
  static HWY_INLINE Around pointed_at(const Directed& planes, const Tile& mask, const Band& band,
                                      std::size_t x) {
    return {mask & neighbours<0>(planes[1].data(), band, x),
            mask & neighbours<1>(planes[0].data(), band, x),
            mask & neighbours<2>(planes[3].data(), band, x),
            mask & neighbours<3>(planes[2].data(), band, x)};
  }

  static HWY_INLINE void store(const Around& tiles, Directed& planes, std::size_t word) {
    for (std::size_t d = 0; d < tiles.size(); ++d) tiles[d].store(planes[d].data() + word);
  }

  HWY_NOINLINE void claim_vacancies(const Band band, const ChoiceWords& random) {
    for (std::size_t x = 0, side = shape_.side(); x < side; x += tile_columns) {
      Around options = all_neighbours(vacant_.data(), band, x);
      const Tile movers =
          Trials<0>::successes<1>(&mobility_, {agents(band, x) & either(options)}, trial_words_, x);
      for (Tile& option : options) option = option & movers;
      store(choose_one<mover>(options, random, x), claims_, band.own + x);
    }
    for (Plane& plane : claims_) plane.wrap(band);
  }

  HWY_NOINLINE void admit_claimants(const Band band, const ChoiceWords& random) {
    for (std::size_t x = 0, side = shape_.side(); x < side; x += tile_columns) {
      const Around claimants = pointed_at(claims_, tile_at(sites_.data(), band, x), band, x);
      store(choose_one<vacancy>(claimants, random, x), arrivals_, band.own + x);
    }
    for (Plane& plane : arrivals_) plane.wrap(band);
  }

  HWY_NOINLINE void vacate(const Band band) {
    for (std::size_t x = 0, side = shape_.side(); x < side; x += tile_columns) {
      const Tile left = either(pointed_at(arrivals_, agents(band, x), band, x));
      const Tile vacant =
          without(tile_at(vacant_.data(), band, x), either(moves(band, x).arrivals));
      left.store(left_.data() + band.own + x);
      (vacant | left).store(vacant_.data() + band.own + x);
    }
    vacant_.wrap(band);
  }

  PlaneShape shape_;
  Trials<0> mobility_;
  Plane sites_;  // the bits that stand for a site
  Plane vacant_;
  Plane left_;         // the agent who was here has moved
  Directed claims_;    // the agent here wants to go in this direction
  Directed arrivals_;  // the agent from this direction has come here
  TrialWords trial_words_;
  std::vector<ChoiceWords> choice_words_;  // for each band
};

}  // namespace episweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
