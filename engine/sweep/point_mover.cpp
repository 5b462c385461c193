#include "engine/sweep/point_mover.hpp"

#include <algorithm>

namespace episweep {

PointMover::PointMover(const Job& from, const Job& to) : to_(to) {
  const Layout before = from.layout();
  const Layout after = to.layout();
  for (const std::size_t place : to.record.observables) {
    stretches_.push_back(
        {before[place].first, after[place].first, std::min(before[place].size, after[place].size)});
  }
}

template <class T>
void PointMover::copy_row(std::span<const T> from, std::span<T> to) const {
  for (const Stretch& stretch : stretches_) {
    std::copy_n(&from[stretch.from], stretch.size, &to[stretch.to]);
  }
}

Totals PointMover::moved(const Totals& totals, std::size_t point, std::size_t place) const {
  Ledger done(1);
  done.add(0, totals.done(point));
  Totals moved(to_, {place, 1}, std::move(done));
  copy_row(totals.sums(point), moved.sums(place));
  for (const Frame& frame : totals.frames(point)) moved.add_frame(place, frame);
  moved.note_interruption(place, totals.interrupted_seconds(point));

  moved.set_frontier(place, std::min(totals.frontier(point), to_.replicas));
  for (const Subtotal& subtotal : totals.subtotals(point)) {
    std::vector<ExactSum> sums(moved.sums(place).size());
    copy_row<ExactSum>(subtotal.sums, sums);
    moved.set_apart(place, subtotal.first, subtotal.count, sums);
  }

  if (!to_.record.samples) return moved;
  for (const auto [first, end] : totals.done(point).ranges()) {
    for (std::uint32_t replica = first; replica < end; ++replica) {
      copy_row(totals.sample(point, replica), moved.sample(place, replica));
    }
  }
  return moved;
}

}  // namespace episweep
