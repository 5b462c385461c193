#pragma once

// Random graphs with given degrees.

#include <cstdint>
#include <vector>

#include "engine/network/graph.hpp"
#include "engine/random/stream.hpp"

namespace episweep {

/// P(k) in proportion to k^-exponent, for k from `min` to `max`.
struct PowerLawDegrees {
  double exponent = 0;
  std::uint32_t min = 1;
  std::uint32_t max = 1;

  bool operator==(const PowerLawDegrees&) const = default;
  double mean() const;
};

/// The largest degree up to which any degrees from `min_degree` on, with an even sum, can be linked
/// without loops and repeats, and no site is linked to more than half of all.
std::uint32_t largest_safe_degree(Site sites, std::uint32_t min_degree);

/// Gives each site as many stubs as its degree, and pairs all stubs at random. Then each loop and
/// each repeated link swaps ends with a random other link, which keeps every degree. The share of
/// the links that this touches vanishes in a large sparse graph.
///
/// Both generators replace `edges` with a list that has no loop and no repeat.
class ConfigurationModel {
 public:
  /// For degree < sites, with an even product.
  void draw_regular(Site sites, std::uint32_t degree, ReplicaKey key, std::vector<Edge>& edges);

  /// For degrees up to `largest_safe_degree`. If their sum is odd, one random site gains or loses a
  /// stub; so if `law` allows one degree only, its product with `sites` must be even.
  void draw_scale_free(Site sites, const PowerLawDegrees& law, ReplicaKey key,
                       std::vector<Edge>& edges);

 private:
  using Stub = std::uint32_t;

  void link(Stream& stream);
  void pair_stubs(Stream& stream);
  void find_faults();
  void mend_faults(Stream& stream);
  void join(Stub a, Stub b);
  std::uint32_t links_between(Site a, Site b) const;
  void list_links(std::vector<Edge>& edges) const;
  void list_absent_links(std::vector<Edge>& edges);

  std::vector<std::uint32_t> degrees_;
  std::vector<double> cumulative_;  // of the law of the degrees
  std::vector<Stub> first_;         // site i has the stubs from first_[i] to first_[i + 1]
  std::vector<Site> owner_;
  std::vector<Stub> mate_;
  std::vector<Stub> pending_;  // to be paired; then, one end of each link that may be a fault
  std::vector<Site> seen_by_;
};

}  // namespace episweep
