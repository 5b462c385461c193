#pragma once

#include <functional>
#include <optional>

#include "engine/cluster/message_channel.hpp"
#include "engine/cluster/protocol.hpp"
#include "engine/sweep/scheduler.hpp"

namespace episweep {

/// What rank 0 does besides computing: it hands out the work, and tells all ranks when to save.
class Master {
 public:
  /// Given the work done so far, says whether it is time to save or to stop. It is asked often.
  using Clock = std::function<std::optional<Order>(const Scheduler&)>;

  /// `threads` counts those of all ranks.
  Master(const Assignment& assignment, int ranks, int threads, Clock clock);

  /// Takes in a rank's report, and answers it if it asks for work.
  void serve(MessageChannel::Envelope& envelope, MessageChannel& channel);

  /// What all ranks must do now, other than compute.
  std::optional<Order> order() const;

  const Scheduler& scheduler() const { return scheduler_; }

 private:
  Scheduler scheduler_;
  Clock clock_;
  bool stop_wanted_ = false;
};

}  // namespace episweep
