#include "engine/cluster/master.hpp"

#include <utility>

namespace episweep {

Master::Master(const Assignment& assignment, int ranks, int threads, Clock clock)
    : scheduler_(assignment, ranks, threads), clock_(std::move(clock)) {}

void Master::serve(MessageChannel::Envelope& envelope, MessageChannel& channel) {
  const Report report = take_report(envelope.message);
  for (const Cost& cost : report.costs) scheduler_.record(cost);
  if (report.wants_stop) stop_wanted_ = true;
  if (!report.wants_work) return;
  channel.send(envelope.sender, MessageChannel::Tag::bundle,
               Message().put_list<Unit>(scheduler_.next(report.threads, report.idle)));
}

std::optional<Order> Master::order() const {
  if (scheduler_.finished() || stop_wanted_) return Order::finish;
  return clock_(scheduler_);
}

}  // namespace episweep
