// How fast the master hands out work. Run it as: mpirun -np 2 master_bench
//
// Rank 0 is the real master of a zombie map with endless replicas. Rank 1 plays many ranks of one
// thread each, which answer every bundle at once with its costs and a request for more.

#include <fmt/format.h>

#include "engine/base/stopwatch.hpp"
#include "engine/cluster/master.hpp"
#include "engine/job/job_file.hpp"

namespace episweep {
namespace {

using Tag = MessageChannel::Tag;

constexpr int played_ranks = 500;  // the most that still get the shortest bundles
constexpr int requests_under_way = 64;
constexpr double replica_seconds = 0.01;
constexpr double bench_seconds = 2;

constexpr std::string_view job_text = R"(
model = "zombie"
network = "erdos-renyi"
replicas = 1e9
[parameters]
b = { from = 0, to = 0.8, step = 0.004 }
mu = { from = 0, to = 10, step = 0.1 }
N = 1024
)";

void be_master(MessageChannel& channel) {
  const Job job = parse_job(job_text, "map.toml", {}, built_in_models());
  const Batches batches(job);
  const Ledger nothing(job.points());
  Master master({batches, nothing, job.replicas}, played_ranks, played_ranks,
                [](const Scheduler&) { return std::nullopt; });
  while (true) {
    std::optional<MessageChannel::Envelope> envelope = channel.receive();
    if (!envelope) continue;
    if (envelope->tag == Tag::order) return;
    master.serve(*envelope, channel);
  }
}

void ask(MessageChannel& channel, const Bundle& finished) {
  Report report{.threads = 1, .idle = 1, .wants_work = true};
  for (const Unit& unit : finished) {
    const std::uint32_t count = unit.replicas.size();
    report.costs.push_back({unit.batch, count, count * replica_seconds});
  }
  Message message;
  put(message, report);
  channel.send(0, Tag::report, std::move(message));
}

void be_workers(MessageChannel& channel) {
  for (int i = 0; i < requests_under_way; ++i) ask(channel, {});
  double requests = 0;
  double units = 0;
  const Stopwatch stopwatch;
  while (stopwatch.seconds() < bench_seconds) {
    std::optional<MessageChannel::Envelope> envelope = channel.receive();
    if (!envelope) continue;
    const Bundle bundle = envelope->message.take_list<Unit>();
    ++requests;
    for (const Unit& unit : bundle) units += unit.replicas.size();
    ask(channel, bundle);
  }
  const double seconds = stopwatch.seconds();
  channel.send(0, Tag::order, Message().put(Order::finish));
  fmt::print("{:.0f} requests and {:.0f} units a second; projection: work for {:.0f} cores\n",
             requests / seconds, units / seconds, units * replica_seconds / seconds);
}

}  // namespace
}  // namespace episweep

int main() {
  using namespace episweep;
  int status = 0;
  with_ranks([&](const Ranks& ranks) {
    if (ranks.size() != 2) {
      fmt::print(stderr, "run this with mpirun -np 2\n");
      status = 2;
      return;
    }
    MessageChannel channel(ranks);
    ranks.is_master() ? be_master(channel) : be_workers(channel);
    channel.flush(Tag::tally, [](Message&) {});
  });
  return status;
}
