#include "engine/network/statistics.hpp"

#include <limits>
#include <vector>

namespace episweep {
namespace {

constexpr double never = std::numeric_limits<double>::infinity();

double ratio(double a, double b) {
  return b > 0 ? a / b : never;
}

/// The rates at b = 1 of the links into and out of each site, with one pair for each site that it
/// is linked to either way.
class LinkRates {
 public:
  /// `scales` has a factor for the links into each site.
  LinkRates(const Graph& graph, const std::vector<double>& scales) {
    const Graph& reversed = graph.reversed();
    for (Site site = 0; site < graph.sites(); ++site) {
      // Merges the two rows. On an undirected graph they are the same, in whatever order.
      for (std::uint32_t i = 0, o = 0; i < graph.degree(site) || o < reversed.degree(site);) {
        const Site from = i < graph.degree(site) ? graph.neighbour(site, i) : graph.sites();
        const Site to = o < reversed.degree(site) ? reversed.neighbour(site, o) : graph.sites();
        Pair& pair = pairs_.emplace_back();
        if (from <= to) pair.in = graph.weight(site, i) * scales[site];
        if (to <= from) pair.out = reversed.weight(site, o) * scales[to];
        i += from <= to ? 1 : 0;
        o += to <= from ? 1 : 0;
      }
      ends_.push_back(pairs_.size());
    }
  }

  /// The paths of two links for each single link, when a link of rate r counts as `chance(r)`.
  template <class Chance>
  double branching(Chance chance, bool may_return) const {
    double links = 0;
    double paths = 0;
    std::size_t next = 0;
    for (const std::size_t end : ends_) {
      double in = 0;
      double out = 0;
      for (; next < end; ++next) {
        const double here = chance(pairs_[next].in);
        const double there = chance(pairs_[next].out);
        paths += here * out + there * in + (may_return ? here * there : 0);
        in += here;
        out += there;
      }
      links += in;
    }
    return links > 0 ? paths / links : 0;
  }

  double greatest_branching() const {
    return branching([](double rate) { return rate > 0 ? 1.0 : 0.0; }, false);
  }

  MeanFieldThresholds thresholds() const {
    const double sis = ratio(1, branching([](double rate) { return rate; }, true));
    return {greatest_branching() > 1 ? sir_threshold(sis) : never, sis};
  }

 private:
  struct Pair {
    double in = 0, out = 0;
  };

  /// A link passes the disease on before its source recovers with probability b r / (b r + c).
  double sir_threshold(double guess) const {
    const auto spreads = [&](double b) {
      return branching([b](double rate) { return b * rate / (b * rate + 1); }, false) > 1;
    };
    double high = guess;
    while (!spreads(high)) {
      high *= 2;
      if (high > 1e100) return never;
    }
    double low = 0;
    while (high - low > 1e-6 * high) {
      const double middle = (low + high) / 2;
      (spreads(middle) ? high : low) = middle;
    }
    return high;
  }

  std::vector<Pair> pairs_;
  std::vector<std::size_t> ends_;  // of each site's pairs
};

/// The same links without their direction, with repeats where they go both ways.
Graph both_ways(const Graph& graph) {
  std::vector<Edge> edges;
  for (Site site = 0; site < graph.sites(); ++site) {
    for (std::uint32_t n = 0; n < graph.degree(site); ++n) {
      edges.push_back({site, graph.neighbour(site, n)});
    }
  }
  Graph undirected;
  undirected.assign(graph.sites(), edges);
  return undirected;
}

}  // namespace

NetworkStatistics statistics_of(const Graph& graph) {
  NetworkStatistics all{
      .sites = graph.sites(), .links = graph.links(), .max_degree = graph.max_degree()};
  const std::vector<std::uint8_t> occupied(graph.sites(), 1);
  all.components = graph.is_directed() ? find_clusters(both_ways(graph), occupied)
                                       : find_clusters(graph, occupied);

  std::vector<double> shares(graph.sites());
  for (Site site = 0; site < graph.sites(); ++site) {
    const std::uint32_t degree = graph.degree(site);
    all.mean_degree += degree;
    all.mean_squared_degree += 1.0 * degree * degree;
    all.isolated += degree + graph.reversed().degree(site) == 0 ? 1 : 0;
    double strength = 0;
    for (std::uint32_t n = 0; n < degree; ++n) strength += graph.weight(site, n);
    shares[site] = ratio(1, strength);
  }
  all.mean_degree /= graph.sites();
  all.mean_squared_degree /= graph.sites();

  all.fraction = LinkRates(graph, shares).thresholds();
  const LinkRates per_edge(graph, std::vector<double>(graph.sites(), 1));
  all.per_edge = per_edge.thresholds();
  all.transmissibility = ratio(1, per_edge.greatest_branching());
  return all;
}

NetworkStatistics regular_statistics(Site sites, std::uint32_t degree) {
  const double k = degree;
  return {.sites = sites,
          .links = std::uint64_t{sites} * degree / 2,
          .components = {1, sites},
          .isolated = degree == 0 ? sites : 0,
          .mean_degree = k,
          .mean_squared_degree = k * k,
          .max_degree = degree,
          .transmissibility = ratio(1, k - 1),
          .per_edge = {ratio(1, k - 2), ratio(1, k)},
          .fraction = {ratio(k, k - 2), ratio(k, k)}};
}

}  // namespace episweep
