#include "engine/network/configuration_model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>
#include <utility>

#include "engine/base/portable_math.hpp"

namespace episweep {
namespace {

/// P(k) / P(min).
double relative_chance(const PowerLawDegrees& law, std::uint32_t k) {
  return portable::exp(-law.exponent * portable::log(static_cast<double>(k) / law.min));
}

}  // namespace

double PowerLawDegrees::mean() const {
  double total = 0;
  double sum = 0;
  for (std::uint32_t k = min; k <= max; ++k) {
    const double chance = relative_chance(*this, k);
    total += chance;
    sum += chance * k;
  }
  return sum / total;
}

std::uint32_t largest_safe_degree(Site sites, std::uint32_t min_degree) {
  // Zverovich and Zverovich: degrees from a to b are those of a graph if (a + b + 1)^2 <= 4 a N.
  const double bound = std::floor(std::sqrt(4.0 * min_degree * sites)) - min_degree - 1;
  return std::min(static_cast<std::uint32_t>(std::max(bound, 0.0)), sites / 2);
}

void ConfigurationModel::draw_regular(Site sites, std::uint32_t degree, ReplicaKey key,
                                      std::vector<Edge>& edges) {
  // A dense graph leaves no room for swaps, but its complement is sparse and regular too.
  const bool dense = 2 * degree >= sites;
  degrees_.assign(sites, dense ? sites - 1 - degree : degree);
  Stream stream(key, Purpose::network);
  link(stream);
  if (dense) {
    list_absent_links(edges);
  } else {
    list_links(edges);
  }
}

void ConfigurationModel::draw_scale_free(Site sites, const PowerLawDegrees& law, ReplicaKey key,
                                         std::vector<Edge>& edges) {
  cumulative_.clear();
  double total = 0;
  for (std::uint32_t k = law.min; k <= law.max; ++k) {
    total += relative_chance(law, k);
    cumulative_.push_back(total);
  }

  Stream stream(key, Purpose::network);
  degrees_.resize(sites);
  std::uint32_t stubs = 0;
  for (std::uint32_t& degree : degrees_) {
    const auto drawn =
        std::upper_bound(cumulative_.begin(), cumulative_.end() - 1, total * stream.uniform());
    degree = law.min + static_cast<std::uint32_t>(drawn - cumulative_.begin());
    stubs += degree;
  }
  if (stubs % 2 == 1) {
    std::uint32_t& degree = degrees_[stream.below(sites)];
    degree = degree < law.max ? degree + 1 : degree - 1;
  }
  link(stream);
  list_links(edges);
}

void ConfigurationModel::link(Stream& stream) {
  pair_stubs(stream);
  find_faults();
  mend_faults(stream);
}

void ConfigurationModel::pair_stubs(Stream& stream) {
  first_.assign(1, 0);
  owner_.clear();
  for (Site site = 0; site < degrees_.size(); ++site) {
    owner_.insert(owner_.end(), degrees_[site], site);
    first_.push_back(static_cast<Stub>(owner_.size()));
  }
  mate_.resize(owner_.size());
  pending_.resize(owner_.size());
  std::iota(pending_.begin(), pending_.end(), Stub{0});
  for (auto left = static_cast<std::uint32_t>(pending_.size()); left > 0; left -= 2) {
    Stub& chosen = pending_[stream.below(left - 1)];
    join(pending_[left - 1], chosen);
    chosen = pending_[left - 2];
  }
}

void ConfigurationModel::find_faults() {
  pending_.clear();
  seen_by_.assign(degrees_.size(), ~Site{0});
  for (Stub stub = 0; stub < mate_.size(); ++stub) {
    if (mate_[stub] < stub) continue;
    const Site site = owner_[stub];
    const Site other = owner_[mate_[stub]];
    if (other == site || seen_by_[other] == site) pending_.push_back(stub);
    seen_by_[other] = site;
  }
}

void ConfigurationModel::mend_faults(Stream& stream) {
  const auto stubs = static_cast<std::uint32_t>(mate_.size());
  const auto is_free = [&](Stub a, Stub b) {
    return owner_[a] != owner_[b] && links_between(owner_[a], owner_[b]) == 0;
  };
  for (std::uint64_t trial = 1; !pending_.empty(); ++trial) {
    const Stub a = pending_.back();
    const Stub b = mate_[a];
    if (owner_[a] != owner_[b] && links_between(owner_[a], owner_[b]) == 1) {
      pending_.pop_back();
      continue;
    }
    const Stub c = stream.below(stubs);
    const Stub d = mate_[c];
    // A swap that makes two faults is rarely let through, lest a small graph be caught in a corner.
    const bool forced = trial % (std::uint64_t{8} * stubs) == 0;
    if (c == a || c == b || !(is_free(a, c) || is_free(b, d) || forced)) continue;
    join(a, c);
    join(b, d);
    pending_.push_back(b);
  }
}

void ConfigurationModel::join(Stub a, Stub b) {
  mate_[a] = b;
  mate_[b] = a;
}

std::uint32_t ConfigurationModel::links_between(Site a, Site b) const {
  if (degrees_[a] > degrees_[b]) std::swap(a, b);
  std::uint32_t links = 0;
  for (const Stub far : std::span(mate_).subspan(first_[a], degrees_[a])) {
    links += far - first_[b] < degrees_[b] ? 1 : 0;
  }
  return links;
}

void ConfigurationModel::list_links(std::vector<Edge>& edges) const {
  edges.clear();
  for (Stub stub = 0; stub < mate_.size(); ++stub) {
    if (stub < mate_[stub]) edges.push_back({owner_[stub], owner_[mate_[stub]]});
  }
}

void ConfigurationModel::list_absent_links(std::vector<Edge>& edges) {
  edges.clear();
  seen_by_.assign(degrees_.size(), ~Site{0});
  for (Site site = 0; site < degrees_.size(); ++site) {
    for (Stub stub = first_[site]; stub < first_[site + 1]; ++stub) {
      seen_by_[owner_[mate_[stub]]] = site;
    }
    for (Site other = site + 1; other < degrees_.size(); ++other) {
      if (seen_by_[other] != site) edges.push_back({site, other});
    }
  }
}

}  // namespace episweep
