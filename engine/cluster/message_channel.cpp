#include "engine/cluster/message_channel.hpp"

#include <algorithm>
#include <stdexcept>
#include <thread>
#include <utility>

namespace episweep {
namespace {

// Each look for messages takes a few microseconds from a thread that computes.
constexpr double shortest_pause = 100e-6;
constexpr double longest_pause = 5e-3;

/// More than this goes in pieces, each of which needs the sender's attention.
constexpr std::size_t one_piece_bytes = 4096;

/// MPI has only so many buffers for a rank's sends and receipts: 512 in Open MPI's shared memory.
/// With none free, its releases 5.0.0 to 5.0.8 garble a receipt, and the sender hangs or crashes.
constexpr std::size_t most_sends_under_way = 128;

}  // namespace

void MessageChannel::send(int rank, Tag tag, Message message) {
  if (rank == ranks_.rank()) {
    inbox_.push_back({rank, tag, std::move(message)});
    return;
  }
  if (!std::in_range<int>(message.words().size())) {
    throw std::length_error("a message is too long for MPI");
  }
  bytes_under_way_ += message.words().size_bytes();
  backlog_.push_back({rank, tag, std::move(message)});
  start_sends();
  silence_.restart();
}

std::optional<MessageChannel::Envelope> MessageChannel::receive() {
  if (inbox_.empty() && !fetch()) {
    drop_delivered();
    // A probe that finds nothing may itself bring a message in.
    if (!fetch()) return std::nullopt;
  }
  Envelope envelope = std::move(inbox_.front());
  inbox_.pop_front();
  return envelope;
}

// The nonblocking consensus of Hoefler, Siebert and Lumsdaine, "Scalable communication protocols
// for dynamic sparse data exchange": each rank enters a barrier once its own messages are received.
void MessageChannel::flush(Tag tag, const std::function<void(Message&)>& reader) {
  const auto read_if_wanted = [&](Envelope& envelope) {
    if (envelope.tag == tag) reader(envelope.message);
    return envelope.tag == tag;
  };
  std::erase_if(inbox_, read_if_wanted);
  if (ranks_.size() == 1) return;

  std::optional<MPI_Request> barrier;
  silence_.restart();
  for (int passed = 0; passed == 0;) {
    if (fetch()) {
      if (read_if_wanted(inbox_.back())) inbox_.pop_back();
      continue;
    }
    drop_delivered();
    if (!barrier && outbox_.empty())
      MPI_Ibarrier(ranks_.communicator().value(), &barrier.emplace());
    if (barrier) MPI_Test(&*barrier, &passed, MPI_STATUS_IGNORE);
    if (passed == 0) std::this_thread::sleep_for(std::chrono::duration<double>(pause_seconds()));
  }
}

double MessageChannel::pause_seconds() const {
  if (!inbox_.empty()) return 0;
  if (ranks_.size() == 1) return 10 * longest_pause;
  if (bytes_under_way_ > one_piece_bytes || !backlog_.empty()) return shortest_pause;
  return std::clamp(silence_.seconds() / 2, shortest_pause, longest_pause);
}

void MessageChannel::drop_delivered() {
  outbox_.remove_if([this](PendingSend& pending) {
    int done = 0;
    MPI_Test(&pending.request, &done, MPI_STATUS_IGNORE);
    if (done != 0) bytes_under_way_ -= pending.message.words().size_bytes();
    return done != 0;
  });
  start_sends();
}

void MessageChannel::start_sends() {
  while (!backlog_.empty() && outbox_.size() < most_sends_under_way) {
    outbox_.splice(outbox_.end(), backlog_, backlog_.begin());
    PendingSend& pending = outbox_.back();
    const auto words = pending.message.words();
    // A synchronous send ends only once it is being received, on which `flush` relies.
    MPI_Issend(words.data(), static_cast<int>(words.size()), MPI_UINT64_T, pending.rank,
               static_cast<int>(pending.tag), ranks_.communicator().value(), &pending.request);
  }
}

bool MessageChannel::fetch() {
  if (ranks_.size() == 1) return false;
  int found = 0;
  MPI_Message handle = MPI_MESSAGE_NULL;
  MPI_Status status;
  MPI_Improbe(MPI_ANY_SOURCE, MPI_ANY_TAG, ranks_.communicator().value(), &found, &handle, &status);
  if (found == 0) return false;

  int count = 0;
  MPI_Get_count(&status, MPI_UINT64_T, &count);
  std::vector<std::uint64_t> words(count);
  MPI_Mrecv(words.data(), count, MPI_UINT64_T, &handle, MPI_STATUS_IGNORE);
  inbox_.push_back(
      {status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), Message(std::move(words))});
  silence_.restart();
  return true;
}

}  // namespace episweep
