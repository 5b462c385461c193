#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

/// Head counts at one point, summed over one or more steps. A kernel writes only the counts that
/// its model has, and leaves the others as they are.
struct Census {
  /// Stage 0 is everyone else. It need be counted only if it is among the carriers.
  std::array<std::uint64_t, max_stages> stage{};
  std::uint64_t dead = 0;
  std::uint64_t exterminators = 0;
  std::uint64_t immune = 0;
  std::uint64_t new_cases = 0;  ///< agents who became carriers

  std::uint64_t in(StageSet stages) const {
    std::uint64_t sum = 0;
    for (const std::size_t s : stages) sum += stage[s];
    return sum;
  }

  void clear(std::size_t stages) {
    std::fill_n(stage.begin(), stages, 0);
    dead = exterminators = immune = new_cases = 0;
  }

  /// Adds `other`, which has this many stages, once for each of some steps.
  void add(const Census& other, std::size_t stages, std::uint64_t steps = 1) {
    for (std::size_t s = 0; s < stages; ++s) stage[s] += steps * other.stage[s];
    dead += steps * other.dead;
    exterminators += steps * other.exterminators;
    immune += steps * other.immune;
    new_cases += steps * other.new_cases;
  }
};

/// The running census of a kernel that keeps the present counts of a point as it goes.
class RunningCensus {
 public:
  explicit RunningCensus(std::size_t stages) : stages_(stages) {}

  void clear() { sum_.clear(stages_); }

  /// A new case counts once, so it is taken out of `present`.
  void count(Census& present) {
    sum_.add(present, stages_);
    present.new_cases = 0;
  }

  void collect(Census& census) {
    std::copy_n(sum_.stage.begin(), stages_, census.stage.begin());
    census.immune = sum_.immune;
    census.new_cases = sum_.new_cases;
    clear();
  }

 private:
  std::size_t stages_;
  Census sum_;
};

/// How much of a census is needed. A kernel may always count more.
enum class Detail {
  carriers,  ///< the stages that carry the disease
  stages,    ///< everything but the new cases and the time of extinction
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

  /// The number of agents. Ask only once the point's run has ended.
  virtual std::uint32_t agents(std::size_t point) = 0;

  /// Each site's code. Until the run has ended, a kernel in which no one moves may answer
  /// `undrawn_code` for sites that the disease has not reached.
  virtual void read_states(std::size_t point, std::span<std::uint8_t> states) = 0;

  virtual const Graph& graph(std::size_t point) = 0;

  /// Whether the points run one after another, and not all at once. Then they share a `start`,
  /// after which `turn_to` puts one of them at step 0, and all else concerns that point alone.
  virtual bool takes_turns() const { return false; }
  virtual void turn_to(std::size_t /*point*/) {}

  /// After `start`, gives each point's census from when its carriers are gone, if there is a way
  /// that is quicker than making the steps. Returns whether there is.
  virtual bool find_final_sizes(std::span<Census> /*censuses*/) { return false; }

  /// In continuous time, when the last carrier left, at a point that has lost them all. Every step
  /// must have been made with `Detail::all`.
  virtual double extinction_time(std::size_t /*point*/) const { return 0; }

  /// Under quasi-stationary sampling, how often the point's run has been about to die so far.
  virtual std::uint64_t attempts_to_die(std::size_t /*point*/) const { return 0; }

  /// From now on the members that may take long throw Interrupted when this recorder would.
  void watch(const Recorder& recorder) { recorder_ = &recorder; }

 protected:
  void check_interrupt(std::uint32_t steps_done = 0) const {
    if (recorder_) recorder_->check_interrupt(steps_done);
  }

 private:
  const Recorder* recorder_ = nullptr;
};

/// The kernels use random numbers differently, so the choice rests on a point's own parameters.
enum class KernelKind {
  lanes,   ///< one bit per point: any network and any table
  planes,  ///< one bit per site: a short cycle in synchronous steps on the square lattice
  front,   ///< only the outbreak: a cycle from a single seed on a lattice, without motion

  // In continuous time only.
  percolation,  ///< SIR and SEIR, from the periods of the cases and the delays on their links
  events        ///< one event after another: any network and any table
};

KernelKind kernel_for(const Epidemic& point);

/// The most points that the lane kernel advances with one update.
inline constexpr std::size_t max_lanes = 256;

/// The largest batch that pays.
struct BatchLimits {
  std::size_t width = 1;
  std::size_t rows = 1;

  /// Points share a row only if they agree in this.
  std::vector<double> kind{};
};

BatchLimits batch_limits(const Epidemic& point);

/// A batch is rows of `width` points. Points differ in nothing but their rates and their start
/// along a row, and their network and mobility between rows.
std::unique_ptr<Kernel> make_kernel(std::span<const Epidemic> points, std::size_t width);

/// About how much memory that kernel takes.
double kernel_bytes(std::span<const Epidemic> points, std::size_t width);

}  // namespace episweep
