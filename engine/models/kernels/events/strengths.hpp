#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "engine/models/kernels/events/link_rates.hpp"

namespace episweep {

/// How fast each site makes contacts: its strength is the sum of the factors of its outward links.
///
/// Sites are sorted into classes whose strengths differ by less than a factor of two. To choose a
/// site in proportion to its strength, choose a class by its bound, and accept one of its members
/// with probability strength / bound. At least half are accepted, however large the hubs. See
/// St-Onge, Young, Hébert-Dufresne and Dubé, "Efficient sampling of spreading processes on complex
/// networks using a composition and rejection algorithm".
class Strengths {
 public:
  /// The links must stay as they are until the next call.
  void assign(const LinkRates& links);

  /// The greatest strength in each class.
  std::span<const double> bounds() const { return bounds_; }
  std::size_t class_of(Site site) const { return class_of_[site]; }

  /// Lays a site's links end to end, and gives the target of the one at `place`, if any is there.
  std::optional<Site> target_at(Site site, double place) const;

 private:
  double strength(Site site) const;

  const LinkRates* links_ = nullptr;
  std::vector<double> ends_;  // of each link, unless they are alike
  std::vector<double> bounds_;
  std::vector<std::uint8_t> class_of_;
};

}  // namespace episweep
