#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/network/cell_list.hpp"
#include "engine/network/configuration_model.hpp"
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
  file,
  triangular,
  cubic,
  random_regular,
  scale_free
};

class SharedGraphs;

/// Everything that defines a network, apart from the random numbers that draw it.
struct NetworkSpec {
  NetworkKind kind = NetworkKind::complete;
  Site sites = 1;
  std::optional<Lattice> lattice{};      ///< for the lattices and `ring`
  double mean_degree = 0;                ///< mu
  double rewiring = 0;                   ///< for `watts_strogatz`
  std::uint32_t links_per_site = 0;      ///< m, for `barabasi_albert`
  std::shared_ptr<const Graph> given{};  ///< for `file`: one copy for all threads
  PowerLawDegrees degrees{};             ///< for `scale_free`

  /// If given, every replica has the graph that replica 0 of this seed would draw.
  std::optional<std::uint64_t> seed{};
  std::shared_ptr<SharedGraphs> shared{};  ///< keeps that graph; if null, a `Network` has its own

  bool operator==(const NetworkSpec&) const = default;

  /// Whether each replica has a graph of its own.
  bool is_redrawn() const {
    return !seed && !lattice && kind != NetworkKind::complete && kind != NetworkKind::file;
  }
};

/// The mean number of edges, whether they are stored or not.
double expected_edges(const NetworkSpec& spec);

/// The memory that a `Network` takes, its working space included and a shared graph left out.
double network_bytes(const NetworkSpec& spec);

/// The memory that the rows of one stored graph take.
double graph_bytes(const NetworkSpec& spec);

/// Draws each replica's graph. A graph that is not redrawn is built once, at the first draw.
class Network {
 public:
  explicit Network(NetworkSpec spec);

  const NetworkSpec& spec() const { return spec_; }

  /// The result stays valid until the next draw.
  const Graph& draw(ReplicaKey key);

  /// The graph of a `spec` with a seed.
  static Graph draw_once(const NetworkSpec& spec);

 private:
  void build(ReplicaKey key);
  void draw_geometric(ReplicaKey key);

  NetworkSpec spec_;
  Graph graph_;
  std::vector<Edge> edges_;
  std::vector<std::uint32_t> scratch_;
  std::vector<Position> points_;
  CellList cells_;
  ConfigurationModel stubs_;
  std::shared_ptr<const Graph> seeded_;
};

}  // namespace episweep
