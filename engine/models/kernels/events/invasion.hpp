#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "engine/models/kernels/events/transmissions.hpp"

namespace episweep {

/// The final size of one replica's outbreak at many values of b / c, in one pass.
///
/// A link that transmits at one value does so at every higher one. So the outbreak is grown at the
/// lowest value, and from there at the next, while each site beside it waits in the bucket of the
/// lowest value that would reach it.
class Invasion {
 public:
  /// `levels` are the values, distinct and ascending.
  Invasion(std::vector<double> levels, Site sites);

  /// Says which sites hold a susceptible, or a first case. At first all do.
  void set_open(std::span<const std::uint8_t> states);

  /// Gives the number of cases at each level. `poll` is called often, and may throw.
  std::span<const std::uint32_t> run(const LinkRates& links, ReplicaKey key,
                                     std::span<const Site> first_cases,
                                     const std::function<void()>& poll);

 private:
  using Level = std::uint16_t;

  void forget();
  void spread_from(std::span<const Site> cases, Level level, const LinkRates& links,
                   ReplicaKey key);

  std::vector<double> levels_;
  Level unreached_;
  std::vector<Level> level_of_;  // the lowest that is known to reach each site; 0 if it is closed
  std::vector<std::vector<Site>> buckets_;
  std::vector<Site> cases_;
  std::vector<std::uint32_t> sizes_;
  Transmissions transmissions_;
};

}  // namespace episweep
