#pragma once

#include <cstddef>
#include <deque>
#include <functional>
#include <list>
#include <optional>

#include "engine/base/stopwatch.hpp"
#include "engine/cluster/message.hpp"
#include "engine/cluster/ranks.hpp"

namespace episweep {

/// Carries messages from one rank to another, and never makes the sender wait. Those between any
/// two ranks arrive in order. It must be flushed before it is destroyed.
class Courier {
 public:
  enum class Subject { report, bundle, order, tally };

  struct Letter {
    int sender;
    Subject subject;
    Message message;
  };

  explicit Courier(const Ranks& ranks) : ranks_(ranks) {}

  /// A rank may write to itself.
  void send(int rank, Subject subject, Message message);

  std::optional<Letter> receive();

  /// Waits until all that any rank has sent has arrived. Messages on one subject go to `reader` as
  /// they come, and the rest wait for `receive`. Collective.
  void flush(Subject subject, const std::function<void(Message&)>& reader);

  /// What has been sent but has not arrived.
  std::size_t bytes_under_way() const { return bytes_under_way_; }

  /// How long to sleep before the next `receive`: the less, the more lately anything happened.
  double pause_seconds() const;

 private:
  struct Parcel {
    Message message;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  void drop_delivered();

  /// Moves one message, if there is one, from the network to the inbox.
  bool fetch();

  const Ranks& ranks_;
  std::deque<Letter> inbox_;
  std::list<Parcel> outbox_;
  std::size_t bytes_under_way_ = 0;
  Stopwatch silence_;
};

}  // namespace episweep
