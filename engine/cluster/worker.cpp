#include "engine/cluster/worker.hpp"

#include <map>
#include <utility>

#include "engine/base/signals.hpp"

namespace episweep {
namespace {

using Tag = MessageChannel::Tag;

/// Tallies are gathered up to this size before they go to their owners.
constexpr std::size_t most_bytes_held = 8 << 20;

/// With more than this on its way to slow owners, a rank asks for no more work.
constexpr std::size_t most_bytes_under_way = 64 << 20;

}  // namespace

Worker::Worker(const Ranks& ranks, ThreadPool& pool, const Partition& partition, Totals& totals,
               Master* master)
    : ranks_(ranks),
      pool_(pool),
      partition_(partition),
      totals_(totals),
      master_(master),
      channel_(ranks) {}

Order Worker::work() {
  try {
    const Order order = await_order();
    if (order == Order::finish) pool_.stop();
    send_tallies();
    channel_.flush(Tag::tally, [&](Message& message) { add_tallies(message); });
    return order;
  } catch (...) {
    ranks_.abort(std::current_exception());
  }
}

Order Worker::await_order() {
  while (true) {
    report();
    if (const std::optional<Order> order = read_messages()) return *order;
    if (const std::optional<Order> order = master_ ? master_->order() : std::nullopt) {
      for (int rank = 1; rank < ranks_.size(); ++rank) {
        channel_.send(rank, Tag::order, Message().put(*order));
      }
      return *order;
    }
    if (pool_.tally_bytes() > most_bytes_held) send_tallies();
    if (!wants_work(pool_.queue().need())) {
      pool_.queue().wait_for_change(std::chrono::duration<double>(channel_.pause_seconds()));
    }
  }
}

std::optional<Order> Worker::read_messages() {
  // Messages that never let up must not keep a rank from its other duties.
  constexpr int most_messages = 256;
  for (int read = 0; read < most_messages; ++read) {
    std::optional<MessageChannel::Envelope> envelope = channel_.receive();
    if (!envelope) break;
    switch (envelope->tag) {
      case Tag::report:
        master_->serve(*envelope, channel_);
        break;
      case Tag::bundle:
        take_bundle(envelope->message.take_list<Unit>());
        break;
      case Tag::tally:
        add_tallies(envelope->message);
        break;
      case Tag::order:
        return envelope->message.take<Order>();
    }
  }
  return std::nullopt;
}

void Worker::take_bundle(const Bundle& bundle) {
  if (bundle.empty()) {
    supply_ = supply_ == Supply::asked_idle ? Supply::exhausted : Supply::deferred;
    return;
  }
  pool_.queue().push(bundle);
  supply_ = Supply::open;
}

void Worker::report() {
  const WorkQueue::Need need = pool_.queue().need();
  Report news{.threads = pool_.threads(),
              .idle = need.idle,
              .wants_work = wants_work(need),
              .wants_stop = !asked_to_stop_ && (stop_signal() || pool_.failure())};
  const bool asks = news.wants_work || news.wants_stop;
  const bool due = master_ != nullptr || need.idle == pool_.threads() ||
                   since_report_.seconds() > 4 * Scheduler::bundle_seconds(ranks_.size());
  if (!asks && !due) return;
  news.costs = pool_.queue().take_costs();
  if (!asks && news.costs.empty()) return;

  Message message;
  put(message, news);
  channel_.send(0, Tag::report, std::move(message));
  since_report_.restart();
  if (news.wants_work) supply_ = need.idle > 0 ? Supply::asked_idle : Supply::asked_ahead;
  if (news.wants_stop) asked_to_stop_ = true;
}

bool Worker::wants_work(const WorkQueue::Need& need) const {
  if (asked_to_stop_ || channel_.bytes_under_way() > most_bytes_under_way) return false;
  if (supply_ == Supply::open) return need.low || need.idle > 0;
  return supply_ == Supply::deferred && need.idle > 0;
}

void Worker::send_tallies() {
  std::map<int, Message> by_owner;
  for (const Tally& tally : pool_.take_tallies()) {
    totals_.add(tally);
    if (ranks_.size() > 1) pack_parts(tally, by_owner);
  }
  for (auto& [owner, message] : by_owner) channel_.send(owner, Tag::tally, std::move(message));
}

void Worker::pack_parts(const Tally& tally, std::map<int, Message>& by_owner) {
  std::map<int, std::vector<std::size_t>> places_by_owner;
  for (std::size_t place = 0; place < tally.points.size(); ++place) {
    const int owner = partition_.owner(tally.points[place]);
    if (owner != ranks_.rank()) places_by_owner[owner].push_back(place);
  }
  for (const auto& [owner, places] : places_by_owner) {
    Message& message = by_owner[owner];
    if (message.words().size_bytes() > most_bytes_held) {
      channel_.send(owner, Tag::tally, std::exchange(message, {}));
    }
    put(message, tally.part(places));
  }
}

void Worker::add_tallies(Message& message) {
  while (!message.exhausted()) totals_.add(take_tally(message));
}

}  // namespace episweep
