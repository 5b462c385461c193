#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

/// Head counts at one point, summed over one or more steps.
struct Census {
  std::array<std::uint64_t, max_stages>
      stage{};  ///< the susceptibles, being the rest, are left out
  std::uint64_t dead = 0;
  std::uint64_t exterminators = 0;
  std::uint64_t new_cases = 0;

  Census& operator+=(const Census& other) {
    for (std::size_t s = 0; s < max_stages; ++s) stage[s] += other.stage[s];
    dead += other.dead;
    exterminators += other.exterminators;
    new_cases += other.new_cases;
    return *this;
  }

  friend Census operator*(Census census, std::uint64_t steps) {
    for (std::uint64_t& count : census.stage) count *= steps;
    census.dead *= steps;
    census.exterminators *= steps;
    census.new_cases *= steps;
    return census;
  }
};

/// How much of a census is needed. A kernel may always count more.
enum class Detail {
  carriers,  ///< the stages that carry the disease
  stages,    ///< everything but the new cases
  all
};

/// Where the infectious are on a lattice.
struct Extent {
  double squared_distance = 0;  ///< from the centre, summed
  bool on_edge = false;

  void include(double site_squared_distance, bool site_on_edge) {
    squared_distance += site_squared_distance;
    on_edge = on_edge || site_on_edge;
  }

  void include(const Lattice& lattice, std::uint32_t x, std::uint32_t y) {
    include(static_cast<double>(lattice.squared_distance(x, y)), lattice.on_edge(x, y));
  }
};

/// Advances one replica of a batch of points, a step at a time.
class Kernel {
 public:
  virtual ~Kernel() = default;

  /// With `follow_motion`, agents keep moving where their health can no longer change. Where agents
  /// move, `read_states` needs it.
  virtual void start(ReplicaKey key, bool follow_motion) = 0;

  /// Makes step 1, 2, ... `detail` is that of the census which will follow it. Returns false if
  /// nothing changed and nothing ever will.
  virtual bool advance(std::uint32_t step, Detail detail) = 0;

  /// Adds the present state to a running census.
  virtual void count(Detail detail) = 0;

  /// Hands over the running census of each point, and starts a new one.
  virtual void collect(std::span<Census> censuses) = 0;

  virtual void locate(std::span<Extent> extents) const = 0;

  /// Says that nothing more will be asked about a point.
  virtual void retire(std::size_t /*point*/) {}

  /// The number of agents. Ask only once some point's run has ended.
  virtual std::uint32_t agents() = 0;

  /// Each site's code. Until the run has ended, a kernel in which no one moves may answer
  /// `undrawn_code` for sites that the disease has not reached.
  virtual void read_states(std::size_t point, std::span<std::uint8_t> states) = 0;

  virtual const Graph& graph(std::size_t point) = 0;
};

/// The kernels use random numbers differently, so the choice rests on a point's own parameters.
enum class KernelKind {
  lanes,   ///< one bit per point: any network and any rule
  planes,  ///< one bit per site: synchronous steps on the square lattice, with motion
  front    ///< only the outbreak: a single seed on a lattice, without motion
};

KernelKind kernel_for(const Epidemic& point);

/// The most points that the lane kernel advances with one update.
inline constexpr std::size_t max_lanes = 256;

/// The largest batch that pays.
struct BatchLimits {
  std::size_t width = 1;
  std::size_t rows = 1;
};

BatchLimits batch_limits(const Epidemic& point);

/// A batch is rows of `width` points. Points differ in nothing but their cycle's probabilities
/// along a row, and their network between rows. Only lanes take several rows; front takes one
/// point.
std::unique_ptr<Kernel> make_kernel(std::span<const Epidemic> points, std::size_t width);

/// About how much memory that kernel takes.
double kernel_bytes(std::span<const Epidemic> points, std::size_t width);

}  // namespace episweep
