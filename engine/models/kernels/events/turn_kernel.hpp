#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/kernels/events/link_rates.hpp"
#include "engine/models/kernels/kernel.hpp"
#include "engine/models/kernels/start.hpp"

namespace episweep {

/// What the kernels whose points take turns have in common.
class TurnKernel : public Kernel {
 public:
  void start(ReplicaKey replica, bool follow_motion) final;
  bool takes_turns() const final { return true; }
  void turn_to(std::size_t point) final;

  void count(Detail /*detail*/) final { running_.count(present); }
  void collect(std::span<Census> censuses) final { running_.collect(censuses[current]); }
  std::uint32_t agents(std::size_t /*point*/) final { return initial.agent_count(); }
  const Graph& graph(std::size_t /*point*/) final { return links.graph(); }
  double extinction_time(std::size_t /*point*/) const final { return last_recovery; }

 protected:
  explicit TurnKernel(std::span<const Epidemic> batch);

  /// Is called when a replica has its graph and its start. The graph may be the last one's.
  virtual void begin_replica(bool new_graph) = 0;

  /// Puts the current point at time 0. `present` is its census already.
  virtual void begin_turn() = 0;

  const Epidemic& rules() const { return points[current]; }

  /// The census at time 0.
  Census first_census() const;

  /// Writes every site's code at time 0, as if the first cases were in stage 0 too.
  void write_background(std::span<std::uint8_t> states) const;

  std::vector<Epidemic> points;
  ReplicaKey key;
  bool follows_motion = false;
  LinkRates links;
  InitialState initial;

  std::size_t current = 0;
  Census present;  ///< the stages now, and the new cases of the last step
  double last_recovery = 0;

 private:
  Network network_;
  bool started_ = false;
  RunningCensus running_;
};

}  // namespace episweep
