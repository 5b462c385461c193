#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace episweep {

using Site = std::uint32_t;

/// The most sites, and the most edges, that a network may have.
inline constexpr std::uint32_t max_sites = 1U << 30;
inline constexpr std::uint32_t max_edges = 1U << 30;

struct Edge {
  Site a, b;
  bool operator==(const Edge&) const = default;
};

/// Whether an edge {a, b} lets only a infect b.
enum class Direction { undirected, directed };

/// A graph whose sites keep their neighbours in a fixed order.
///
/// A site's neighbours are the sites that can infect it. Only a file's graph can have weights or a
/// direction, and only a model whose description allows them is given such a graph.
///
/// Rings and complete graphs compute their neighbours; the others store them in compressed rows.
/// The `assign` members reuse the storage, so that drawing a graph per replica allocates nothing.
class Graph {
 public:
  /// Each site's neighbours come in the order of its edges.
  void assign(Site sites, std::span<const Edge> edges);

  /// `weights` has a positive value for each edge, or is empty.
  void assign(Site sites, std::span<const Edge> edges, std::span<const double> weights,
              Direction direction);

  /// Site i is linked to i + 1 and i - 1.
  void assign_ring(Site sites);

  void assign_complete(Site sites);

  /// Every site has `degree` neighbours, listed one site after the other.
  void assign_regular(std::uint32_t degree, std::vector<Site> neighbours);

  /// Stored graphs of one size as a single one: site s of graph g is site s * graphs.size() + g.
  /// Weights are left out.
  void assign_interleaved(std::span<const Graph* const> graphs);

  Site sites() const { return sites_; }
  std::uint32_t max_degree() const { return max_degree_; }
  bool is_stored() const { return !offsets_.empty(); }
  bool is_complete() const { return !is_stored() && stride_ == 1; }

  std::uint32_t degree(Site site) const {
    return is_stored() ? offsets_[site + 1] - offsets_[site] : max_degree_;
  }

  /// Neighbour number `n` of `site`, for n < degree(site).
  Site neighbour(Site site, std::uint32_t n) const {
    if (is_stored()) return targets_[offsets_[site] + n];
    const Site other = site + 1 + n * stride_;
    return other < sites_ ? other : other - sites_;
  }

  /// The rows of a stored graph: site i's neighbours are targets[offsets[i] .. offsets[i + 1]).
  /// One spare target ends the array, so that it may be read at any site's offset.
  std::span<const std::uint32_t> offsets() const { return offsets_; }
  std::span<const Site> targets() const { return targets_; }

  /// An undirected link counts once.
  std::uint64_t links() const;

  bool is_weighted() const { return !weights_.empty(); }

  /// The weight of the link to each of the `targets`, and 0 for the spare. Empty if there are none.
  std::span<const double> weights() const { return weights_; }

  /// Of the link with neighbour number `n`. It is 1 in a graph without weights.
  double weight(Site site, std::uint32_t n) const {
    return is_weighted() ? weights_[offsets_[site] + n] : 1;
  }

  bool is_directed() const { return directed_; }

  /// The graph in which a site's neighbours are those that it can infect: this one, unless it is
  /// directed. A directed graph's reverse has no reverse of its own, and throws std::logic_error.
  const Graph& reversed() const;

 private:
  template <bool forward, bool backward>
  void fill_rows(Site sites, std::span<const Edge> edges, std::span<const double> weights);
  void forget_weights_and_direction();
  void assign_computed(Site sites, std::uint32_t degree, std::uint32_t stride);

  Site sites_ = 0;
  std::uint32_t max_degree_ = 0;
  std::uint32_t stride_ = 0;  // from one computed neighbour to the next
  std::vector<std::uint32_t> offsets_;
  std::vector<Site> targets_;
  std::vector<double> weights_;
  bool directed_ = false;
  std::shared_ptr<const Graph> reversed_;
};

}  // namespace episweep
