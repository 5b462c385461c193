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
class MessageChannel {
 public:
  enum class Tag { report, bundle, order, tally };

  struct Envelope {
    int sender;
    Tag tag;
    Message message;
  };

  explicit MessageChannel(const Ranks& ranks) : ranks_(ranks) {}

  /// A rank may send to itself.
  void send(int rank, Tag tag, Message message);

  std::optional<Envelope> receive();

  /// Waits until all that any rank has sent has arrived. Messages on one tag go to `reader` as
  /// they come, and the rest wait for `receive`. Collective.
  void flush(Tag tag, const std::function<void(Message&)>& reader);

  /// What has been sent but has not arrived.
  std::size_t bytes_under_way() const { return bytes_under_way_; }

  /// How long to sleep before the next `receive`: the less, the more lately anything happened.
  double pause_seconds() const;

 private:
  struct PendingSend {
    int rank;
    Tag tag;
    Message message;
    MPI_Request request = MPI_REQUEST_NULL;
  };

  /// Forgets the sends that have arrived, and starts others in their place.
  void drop_delivered();
  void start_sends();

  /// Moves one message, if there is one, from the network to the inbox.
  bool fetch();

  const Ranks& ranks_;
  std::deque<Envelope> inbox_;
  std::list<PendingSend> outbox_;   ///< handed to MPI
  std::list<PendingSend> backlog_;  ///< waiting for room in the outbox
  std::size_t bytes_under_way_ = 0;
  Stopwatch silence_;
};

}  // namespace episweep
