#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/network/cell_list.hpp"
#include "engine/network/graph.hpp"
#include "engine/network/lattice.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

enum class NetworkKind {
  square,
  ring,
  complete,
  erdos_renyi,
  watts_strogatz,
  barabasi_albert,
  geometric,
  file
};

/// Everything that defines a network, apart from the random numbers that draw it.
struct NetworkSpec {
  NetworkKind kind = NetworkKind::complete;
  Site sites = 1;
  std::optional<Lattice> lattice{};      ///< for `square` and `ring`
  double mean_degree = 0;                ///< mu
  double rewiring = 0;                   ///< for `watts_strogatz`
  std::uint32_t links_per_site = 0;      ///< m, for `barabasi_albert`
  std::shared_ptr<const Graph> given{};  ///< for `file`: one copy for all threads
};

/// The mean number of edges, whether they are stored or not.
double expected_edges(const NetworkSpec& spec);

/// The memory that a `Network` takes, its working space included and a shared graph left out.
double network_bytes(const NetworkSpec& spec);

/// Draws each replica's graph. A graph that is not random is built once, at the first draw.
class Network {
 public:
  explicit Network(NetworkSpec spec);

  const NetworkSpec& spec() const { return spec_; }

  /// The result stays valid until the next draw.
  const Graph& draw(ReplicaKey key);

 private:
  void build_fixed();
  void draw_geometric(ReplicaKey key);

  NetworkSpec spec_;
  Graph graph_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> scratch_;
  std::vector<Position> points_;
  CellList cells_;
};

}  // namespace episweep
