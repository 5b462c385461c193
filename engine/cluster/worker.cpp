#include "engine/cluster/worker.hpp"

#include <map>
#include <utility>

#include "engine/cluster/signals.hpp"

namespace episweep {
namespace {

using Subject = Courier::Subject;

/// Tallies are gathered up to this size before they go to their owners.
constexpr std::size_t most_bytes_held = 8 << 20;

/// With more than this on its way to slow owners, a rank asks for no more work.
constexpr std::size_t most_bytes_under_way = 64 << 20;

}  // namespace

Worker::Worker(const Ranks& ranks, Crew& crew, const Partition& partition, Totals& totals,
               Master* master)
    : ranks_(ranks),
      crew_(crew),
      partition_(partition),
      totals_(totals),
      master_(master),
      courier_(ranks) {}

Order Worker::work() {
  try {
    const Order order = await_order();
    if (order == Order::finish) crew_.stop();
    send_tallies();
    courier_.flush(Subject::tally, [&](Message& message) { totals_.add(take_tally(message)); });
    return order;
  } catch (...) {
    ranks_.abort(std::current_exception());
  }
}

Order Worker::await_order() {
  while (true) {
    report();
    if (const std::optional<Order> order = read_mail()) return *order;
    if (const std::optional<Order> order = master_ ? master_->order() : std::nullopt) {
      for (int rank = 1; rank < ranks_.size(); ++rank) {
        courier_.send(rank, Subject::order, Message().put(*order));
      }
      return *order;
    }
    if (crew_.tally_bytes() > most_bytes_held) send_tallies();
    if (!wants_work(crew_.queue().need())) {
      crew_.queue().wait_for_change(std::chrono::duration<double>(courier_.pause_seconds()));
    }
  }
}

std::optional<Order> Worker::read_mail() {
  // Mail that never lets up must not keep a rank from its other duties.
  constexpr int most_letters = 256;
  for (int read = 0; read < most_letters; ++read) {
    std::optional<Courier::Letter> letter = courier_.receive();
    if (!letter) break;
    switch (letter->subject) {
      case Subject::report:
        master_->serve(*letter, courier_);
        break;
      case Subject::bundle:
        take_bundle(letter->message.take_list<Unit>());
        break;
      case Subject::tally:
        totals_.add(take_tally(letter->message));
        break;
      case Subject::order:
        return letter->message.take<Order>();
    }
  }
  return std::nullopt;
}

void Worker::take_bundle(const Bundle& bundle) {
  if (bundle.empty()) {
    supply_ = supply_ == Supply::asked_idle ? Supply::exhausted : Supply::deferred;
    return;
  }
  crew_.queue().push(bundle);
  supply_ = Supply::open;
}

void Worker::report() {
  const WorkQueue::Need need = crew_.queue().need();
  Report news{.threads = crew_.threads(),
              .idle = need.idle,
              .wants_work = wants_work(need),
              .wants_stop = !asked_to_stop_ && (stop_signal() || crew_.failure())};
  const bool asks = news.wants_work || news.wants_stop;
  const bool due = master_ != nullptr || need.idle == crew_.threads() ||
                   since_report_.seconds() > 4 * Scheduler::bundle_seconds(ranks_.size());
  if (!asks && !due) return;
  news.costs = crew_.queue().take_costs();
  if (!asks && news.costs.empty()) return;

  Message message;
  put(message, news);
  courier_.send(0, Subject::report, std::move(message));
  since_report_.restart();
  if (news.wants_work) supply_ = need.idle > 0 ? Supply::asked_idle : Supply::asked_ahead;
  if (news.wants_stop) asked_to_stop_ = true;
}

bool Worker::wants_work(const WorkQueue::Need& need) const {
  if (asked_to_stop_ || courier_.bytes_under_way() > most_bytes_under_way) return false;
  if (supply_ == Supply::open) return need.low || need.idle > 0;
  return supply_ == Supply::deferred && need.idle > 0;
}

void Worker::send_tallies() {
  for (const Tally& tally : crew_.take_tallies()) {
    totals_.add(tally);
    if (ranks_.size() > 1) send_parts(tally);
  }
}

void Worker::send_parts(const Tally& tally) {
  std::map<int, std::vector<std::size_t>> places_by_owner;
  for (std::size_t place = 0; place < tally.points.size(); ++place) {
    const int owner = partition_.owner(tally.points[place]);
    if (owner != ranks_.rank()) places_by_owner[owner].push_back(place);
  }
  for (const auto& [owner, places] : places_by_owner) {
    Message message;
    put(message, tally.part(places));
    courier_.send(owner, Subject::tally, std::move(message));
  }
}

}  // namespace episweep
