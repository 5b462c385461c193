#include "engine/network/network.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "engine/network/generators.hpp"
#include "engine/network/shared_graphs.hpp"
#include "engine/random/stream.hpp"

namespace episweep {
namespace {

double link_probability(const NetworkSpec& spec) {
  return spec.sites > 1 ? spec.mean_degree / (spec.sites - 1) : 0;
}

std::vector<Site> neighbours_on(const Lattice& lattice) {
  std::vector<Site> neighbours;
  neighbours.reserve(std::size_t{lattice.sites()} * lattice.degree + 1);
  for (Site site = 0; site < lattice.sites(); ++site) {
    for (std::uint32_t direction = 0; direction < lattice.degree; ++direction) {
      neighbours.push_back(lattice.neighbour(site, direction));
    }
  }
  return neighbours;
}

}  // namespace

double expected_edges(const NetworkSpec& spec) {
  const double sites = spec.sites;
  const double m = spec.links_per_site;
  switch (spec.kind) {
    case NetworkKind::square:
    case NetworkKind::ring:
    case NetworkKind::triangular:
    case NetworkKind::cubic:
      return sites * spec.lattice->degree / 2;
    case NetworkKind::complete:
      return sites * (sites - 1) / 2;
    case NetworkKind::barabasi_albert:
      return m * (sites - (m + 1) / 2);
    case NetworkKind::file:
      return static_cast<double>(spec.given->links());
    case NetworkKind::scale_free:
      return sites * spec.degrees.mean() / 2;
    default:
      return sites * spec.mean_degree / 2;
  }
}

double graph_bytes(const NetworkSpec& spec) {
  return sizeof(Site) * (spec.sites + 2 * expected_edges(spec));
}

double network_bytes(const NetworkSpec& spec) {
  if (spec.seed && spec.shared) return 0;
  const double rows = graph_bytes(spec);
  const double list = sizeof(Edge) * expected_edges(spec);
  switch (spec.kind) {
    case NetworkKind::ring:
    case NetworkKind::complete:
    case NetworkKind::file:
      return 0;
    case NetworkKind::square:
    case NetworkKind::triangular:
    case NetworkKind::cubic:
      return rows;
    case NetworkKind::geometric:
      return rows + list + 32.0 * spec.sites;
    case NetworkKind::random_regular:
    case NetworkKind::scale_free:
      return 4 * rows + list;
    default:
      return rows + list + 4.0 * spec.sites;
  }
}

Network::Network(NetworkSpec spec) : spec_(std::move(spec)) {}

const Graph& Network::draw(ReplicaKey key) {
  if (spec_.kind == NetworkKind::file) return *spec_.given;
  if (spec_.seed) {
    if (!seeded_) {
      seeded_ = spec_.shared ? spec_.shared->get(spec_) : std::make_shared<Graph>(draw_once(spec_));
    }
    return *seeded_;
  }
  if (spec_.is_redrawn() || graph_.sites() == 0) build(key);
  return graph_;
}

Graph Network::draw_once(const NetworkSpec& spec) {
  Network network(spec);
  network.build({.seed = spec.seed.value()});
  return std::move(network.graph_);
}

void Network::build(ReplicaKey key) {
  switch (spec_.kind) {
    case NetworkKind::file:
      return;
    case NetworkKind::square:
    case NetworkKind::triangular:
    case NetworkKind::cubic:
      graph_.assign_regular(spec_.lattice->degree, neighbours_on(*spec_.lattice));
      return;
    case NetworkKind::ring:
      graph_.assign_ring(spec_.sites);
      return;
    case NetworkKind::complete:
      graph_.assign_complete(spec_.sites);
      return;
    case NetworkKind::erdos_renyi:
      draw_erdos_renyi(spec_.sites, link_probability(spec_), key, edges_);
      break;
    case NetworkKind::watts_strogatz:
      draw_watts_strogatz(spec_.sites, static_cast<std::uint32_t>(spec_.mean_degree / 2),
                          spec_.rewiring, key, edges_, scratch_);
      break;
    case NetworkKind::barabasi_albert:
      draw_barabasi_albert(spec_.sites, spec_.links_per_site, key, edges_, scratch_);
      break;
    case NetworkKind::geometric:
      draw_geometric(key);
      break;
    case NetworkKind::random_regular:
      stubs_.draw_regular(spec_.sites, static_cast<std::uint32_t>(spec_.mean_degree), key, edges_);
      break;
    case NetworkKind::scale_free:
      stubs_.draw_scale_free(spec_.sites, spec_.degrees, key, edges_);
      break;
  }
  graph_.assign(spec_.sites, edges_);
}

void Network::draw_geometric(ReplicaKey key) {
  Stream stream(key, Purpose::network);
  points_.resize(spec_.sites);
  for (Position& point : points_) point = {stream.bits(), stream.bits()};
  // A pair is linked with a probability equal to the area of the disc.
  cells_.link(points_, to_length(std::sqrt(link_probability(spec_) / std::numbers::pi)), edges_);
}

}  // namespace episweep
