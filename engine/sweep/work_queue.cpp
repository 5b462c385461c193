#include "engine/sweep/work_queue.hpp"

#include <algorithm>
#include <utility>

namespace episweep {
namespace {

std::uint64_t price_of(const Unit& unit) {
  return std::uint64_t{unit.price} * unit.replicas.size();
}

}  // namespace

void WorkQueue::push(const Bundle& bundle) {
  const std::scoped_lock lock(mutex_);
  std::uint64_t price = 0;
  for (const Unit& unit : bundle) {
    units_.push_back(unit);
    waiting_ += unit.replicas.size();
    price += price_of(unit);
  }
  backlog_ += price;
  low_water_ = price / 2;
  work_arrived_.notify_all();
}

WorkQueue::Need WorkQueue::need() const {
  const std::scoped_lock lock(mutex_);
  const auto free = static_cast<std::uint64_t>(std::count_if(
      slots_.begin(), slots_.end(), [](const ThreadSlot& slot) { return !slot.busy; }));
  return {.low = backlog_ <= low_water_, .idle = static_cast<int>(free - std::min(free, waiting_))};
}

std::vector<Cost> WorkQueue::take_costs() {
  const std::scoped_lock lock(mutex_);
  for (ThreadSlot& slot : slots_) {
    if (slot.cost.replicas > 0) costs_.push_back(std::exchange(slot.cost, {}));
  }
  return std::exchange(costs_, {});
}

void WorkQueue::wait_for_change(std::chrono::duration<double> timeout) {
  std::unique_lock lock(mutex_);
  need_changed_.wait_for(lock, timeout, [&] { return changed_; });
  changed_ = false;
}

void WorkQueue::close() {
  const std::scoped_lock lock(mutex_);
  closed_ = true;
  work_arrived_.notify_all();
  announce_change();
}

std::optional<Unit> WorkQueue::next(int thread, const Cost& finished, std::uint32_t most) {
  const std::scoped_lock lock(mutex_);
  ThreadSlot& slot = slots_[thread];
  record(slot, finished);
  slot.busy = !closed_ && (!slot.unit.replicas.empty() || refill(slot));
  if (!slot.busy) {
    announce_change();
    return std::nullopt;
  }

  // Half of the unit stays behind for threads that run out.
  const std::uint32_t half = (slot.unit.replicas.size() + 1) / 2;
  Unit slice = slot.unit;
  slice.replicas.end =
      slice.replicas.first + (slice.batch == finished.batch ? std::min(most, half) : 1);
  slot.unit.replicas.first = slice.replicas.end;

  const bool was_low = backlog_ <= low_water_;
  waiting_ -= slice.replicas.size();
  backlog_ -= price_of(slice);
  if (!was_low && backlog_ <= low_water_) announce_change();
  return slice;
}

bool WorkQueue::wait_for_work() {
  std::unique_lock lock(mutex_);
  work_arrived_.wait(lock, [&] { return closed_ || waiting_ > 0; });
  return !closed_;
}

void WorkQueue::record(ThreadSlot& slot, const Cost& finished) {
  if (finished.replicas == 0) return;
  if (slot.cost.replicas > 0 && slot.cost.batch != finished.batch) {
    costs_.push_back(std::exchange(slot.cost, {}));
  }
  slot.cost.batch = finished.batch;
  slot.cost.replicas += finished.replicas;
  slot.cost.seconds += finished.seconds;
}

bool WorkQueue::refill(ThreadSlot& slot) {
  if (waiting_ == 0) return false;
  if (!units_.empty()) {
    slot.unit = units_.front();
    units_.pop_front();
    return true;
  }
  Unit& dearest =
      std::max_element(slots_.begin(), slots_.end(), [](const ThreadSlot& a, const ThreadSlot& b) {
        return price_of(a.unit) < price_of(b.unit);
      })->unit;
  slot.unit = dearest;
  dearest.replicas.end = dearest.replicas.first + dearest.replicas.size() / 2;
  slot.unit.replicas.first = dearest.replicas.end;
  return true;
}

void WorkQueue::announce_change() {
  changed_ = true;
  need_changed_.notify_one();
}

}  // namespace episweep
