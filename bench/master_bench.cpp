// How fast the master hands out work. Run it as: mpirun -np 2 master_bench
//
// Rank 0 is the real master of a zombie map with endless replicas. Rank 1 plays many ranks of one
// thread each, which answer every bundle at once with its costs and a request for more.

#include <fmt/format.h>

#include "engine/base/stopwatch.hpp"
#include "engine/cluster/master.hpp"
#include "engine/sweep/job_file.hpp"

namespace episweep {
namespace {

using Subject = Courier::Subject;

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

void be_master(Courier& courier) {
  const Job job = parse_job(job_text, "map.toml", {}, built_in_models());
  const Batches batches(job);
  const Ledger nothing(job.points());
  const RunOptions options{.output = {}, .quiet = true};
  Master master({batches, nothing, job.replicas}, {}, options, played_ranks, played_ranks);
  while (true) {
    std::optional<Courier::Letter> letter = courier.receive();
    if (!letter) continue;
    if (letter->subject == Subject::order) return;
    master.serve(*letter, courier);
  }
}

void ask(Courier& courier, const Bundle& finished) {
  Report report{.threads = 1, .idle = 1, .wants_work = true};
  for (const Unit& unit : finished) {
    const std::uint32_t count = unit.replicas.size();
    report.costs.push_back({unit.batch, count, count * replica_seconds});
  }
  Message message;
  put(message, report);
  courier.send(0, Subject::report, std::move(message));
}

void be_workers(Courier& courier) {
  for (int i = 0; i < requests_under_way; ++i) ask(courier, {});
  double requests = 0;
  double units = 0;
  const Stopwatch stopwatch;
  while (stopwatch.seconds() < bench_seconds) {
    std::optional<Courier::Letter> letter = courier.receive();
    if (!letter) continue;
    const Bundle bundle = letter->message.take_list<Unit>();
    ++requests;
    for (const Unit& unit : bundle) units += unit.replicas.size();
    ask(courier, bundle);
  }
  const double seconds = stopwatch.seconds();
  courier.send(0, Subject::order, Message().put(Order::finish));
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
    Courier courier(ranks);
    ranks.is_master() ? be_master(courier) : be_workers(courier);
    courier.flush(Subject::tally, [](Message&) {});
  });
  return status;
}
