#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/network/graph.hpp"

namespace episweep {

/// The sites that a small outbreak has reached, and those that its next synchronous step can
/// change.
///
/// In such a step a site's random numbers lie at addresses of its own. So the other sites can be
/// left out, and the result is the same. Once that no longer pays, the frontier is given up for the
/// rest of the replica.
class Frontier {
 public:
  /// A listed site costs several times what one costs in a pass over all.
  static bool pays(double listed, Site sites) { return 8 * listed <= sites; }

  bool is_kept() const { return kept_; }

  /// Starts keeping it, with no site reached.
  void start(Site sites);

  /// The sites that have ever left stage 0, in any lane.
  std::span<const Site> reached() const { return reached_; }
  void reach(Site site) { add(site, is_reached, reached_); }

  /// The sites to visit, in no particular order.
  std::span<const Site> visits() const { return visits_; }
  void clear_visits();
  void visit(Site site) { add(site, is_visited, visits_); }

  /// Visits all that the site can infect, or gives up if they are too many.
  void visit_around(Site site, const Graph& graph);

 private:
  enum Flag : std::uint8_t { is_reached = 1, is_visited = 2 };

  void add(Site site, Flag flag, std::vector<Site>& list) {
    if ((flags_[site] & flag) != 0) return;
    flags_[site] |= flag;
    list.push_back(site);
  }

  bool kept_ = false;
  std::vector<std::uint8_t> flags_;
  std::vector<Site> reached_, visits_;
};

}  // namespace episweep
