// Every rank sends thousands of messages to every other before it receives any. Rank 0 prints the
// most sends that it had under way in MPI, counted through MPI's profiling interface.

#include <fmt/format.h>
#include <mpi.h>

#include <algorithm>
#include <set>
#include <stdexcept>
#include <vector>

#include "engine/cluster/message_channel.hpp"

namespace {

constexpr int messages = 3000;

std::set<const MPI_Request*> sends;
std::size_t most_sends = 0;

void flood(const episweep::Ranks& ranks) {
  using episweep::Message;
  constexpr auto tag = episweep::MessageChannel::Tag::tally;
  episweep::MessageChannel channel(ranks);
  for (int number = 0; number < messages; ++number) {
    for (int rank = 0; rank < ranks.size(); ++rank) {
      channel.send(rank, tag, Message().put(ranks.rank()).put(number));
    }
  }
  std::vector<int> received(ranks.size());
  channel.flush(tag, [&](Message& message) {
    const int sender = message.take<int>();
    if (message.take<int>() != received[sender]++) throw std::logic_error("out of order");
  });
  if (std::ranges::count(received, messages) != ranks.size()) throw std::logic_error("some lost");
  if (ranks.is_master()) fmt::print("{}\n", most_sends);
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own
int MPI_Issend(const void* data, int count, MPI_Datatype type, int rank, int tag, MPI_Comm ranks,
               MPI_Request* request) {
  sends.insert(request);
  most_sends = std::max(most_sends, sends.size());
  return PMPI_Issend(data, count, type, rank, tag, ranks, request);
}

int MPI_Test(MPI_Request* request, int* done, MPI_Status* status) {
  const int error = PMPI_Test(request, done, status);
  if (*done != 0) sends.erase(request);
  return error;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

int main() {
  episweep::with_ranks(flood);
}
