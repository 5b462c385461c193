#pragma once

#include <exception>
#include <map>
#include <optional>

#include "engine/base/stopwatch.hpp"
#include "engine/cluster/master.hpp"
#include "engine/cluster/message_channel.hpp"
#include "engine/cluster/protocol.hpp"
#include "engine/sweep/partition.hpp"
#include "engine/sweep/thread_pool.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {

/// The main thread of a rank, rank 0 too. It keeps its threads supplied with work, sends their
/// tallies to the ranks that own the points, and adds those that it receives to its own totals.
class Worker {
 public:
  /// The arguments must outlive the worker. Only rank 0 has a `master`.
  Worker(const Ranks& ranks, ThreadPool& pool, const Partition& partition, Totals& totals,
         Master* master);

  /// Works until the master gives an order, and then brings the totals of all ranks up to date.
  /// The threads go on computing unless the order is to finish. Collective.
  Order work();

 private:
  /// Where a rank stands with its requests for work.
  enum class Supply {
    open,
    asked_ahead,  ///< while all threads were busy
    asked_idle,
    deferred,  ///< nothing more until a thread is idle
    exhausted
  };

  Order await_order();
  std::optional<Order> read_messages();
  void take_bundle(const Bundle& bundle);
  void report();
  bool wants_work(const WorkQueue::Need& need) const;
  void send_tallies();
  void pack_parts(const Tally& tally, std::map<int, Message>& by_owner);
  void add_tallies(Message& message);

  const Ranks& ranks_;
  ThreadPool& pool_;
  const Partition& partition_;
  Totals& totals_;
  Master* master_;
  MessageChannel channel_;

  Supply supply_ = Supply::open;
  bool asked_to_stop_ = false;
  Stopwatch since_report_;
};

}  // namespace episweep
