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
  const auto free = static_cast<std::uint64_t>(
      std::count_if(desks_.begin(), desks_.end(), [](const Desk& desk) { return !desk.busy; }));
  return {.low = backlog_ <= low_water_, .idle = static_cast<int>(free - std::min(free, waiting_))};
}

std::vector<Cost> WorkQueue::take_costs() {
  const std::scoped_lock lock(mutex_);
  for (Desk& desk : desks_) {
    if (desk.cost.replicas > 0) costs_.push_back(std::exchange(desk.cost, {}));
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
  Desk& desk = desks_[thread];
  record(desk, finished);
  desk.busy = !closed_ && (!desk.unit.replicas.empty() || refill(desk));
  if (!desk.busy) {
    announce_change();
    return std::nullopt;
  }

  // Half of the unit stays behind for threads that run out.
  const std::uint32_t half = (desk.unit.replicas.size() + 1) / 2;
  Unit slice = desk.unit;
  slice.replicas.end =
      slice.replicas.first + (slice.batch == finished.batch ? std::min(most, half) : 1);
  desk.unit.replicas.first = slice.replicas.end;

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

void WorkQueue::record(Desk& desk, const Cost& finished) {
  if (finished.replicas == 0) return;
  if (desk.cost.replicas > 0 && desk.cost.batch != finished.batch) {
    costs_.push_back(std::exchange(desk.cost, {}));
  }
  desk.cost.batch = finished.batch;
  desk.cost.replicas += finished.replicas;
  desk.cost.seconds += finished.seconds;
}

bool WorkQueue::refill(Desk& desk) {
  if (waiting_ == 0) return false;
  if (!units_.empty()) {
    desk.unit = units_.front();
    units_.pop_front();
    return true;
  }
  Unit& dearest = std::max_element(desks_.begin(), desks_.end(), [](const Desk& a, const Desk& b) {
                    return price_of(a.unit) < price_of(b.unit);
                  })->unit;
  desk.unit = dearest;
  dearest.replicas.end = dearest.replicas.first + dearest.replicas.size() / 2;
  desk.unit.replicas.first = dearest.replicas.end;
  return true;
}

void WorkQueue::announce_change() {
  changed_ = true;
  need_changed_.notify_one();
}

}  // namespace episweep
