#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/kernels/events/link_rates.hpp"

namespace episweep {

/// How fast each site makes contacts: its strength is the sum of the factors of its outward links.
///
/// Sites are sorted into classes whose strengths differ by less than a factor of √2. To choose a
/// site in proportion to its strength, choose a class by its bound, and accept one of its members
/// with probability strength / bound. Most are accepted, however large the hubs. See
/// St-Onge, Young, Hébert-Dufresne and Dubé, "Efficient sampling of spreading processes on complex
/// networks using a composition and rejection algorithm".
class Strengths {
 public:
  /// The links must stay as they are until the next call.
  void assign(const LinkRates& links);

  /// The greatest strength in each class.
  std::span<const double> bounds() const { return bounds_; }
  std::size_t class_of(Site site) const { return class_of_[site]; }

  struct Link {
    Site target;  ///< some site, even if there is no link
    bool exists;
  };

  /// Lays a site's links end to end, and gives the one at `place`. Whether there is one is as good
  /// as random, so no branch depends on it.
  Link link_at(Site site, double place) const {
    const std::uint32_t n = links_per_unit_ > 0
                                ? static_cast<std::uint32_t>(place * links_per_unit_)
                                : find_link(site, place);
    const bool exists = n < outward_->degree(site);
    return {outward_->neighbour(site, n * static_cast<std::uint32_t>(exists)), exists};
  }

 private:
  double strength(Site site) const;
  std::uint32_t find_link(Site site, double place) const;

  const LinkRates* links_ = nullptr;
  const Graph* outward_ = nullptr;
  double links_per_unit_ = 0;  // of strength; 0 unless they are alike
  std::vector<double> ends_;   // of each link, unless they are alike
  std::vector<double> bounds_;
  std::vector<std::uint8_t> class_of_;
};

}  // namespace episweep
