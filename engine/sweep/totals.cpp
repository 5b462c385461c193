#include "engine/sweep/totals.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace episweep {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

std::size_t samples_per_point(const Job& job) {
  return job.record.samples ? job.replicas : 0;
}

void add_sums(std::span<ExactSum> sums, std::span<const ExactSum> more) {
  for (std::size_t cell = 0; cell < sums.size(); ++cell) sums[cell].add(more[cell]);
}

}  // namespace

Totals::Totals(const Job& job, Slab slab) : Totals(job, slab, Ledger(slab.size)) {}

Totals::Totals(const Job& job, Slab slab, Ledger done)
    : slab_(slab),
      cells_(job.layout().cells()),
      samples_per_point_(samples_per_point(job)),
      done_(std::move(done)),
      sums_(slab.size * cells_),
      samples_(slab.size * samples_per_point_ * cells_, no_value) {}

double Totals::bytes_per_point(const Job& job) {
  const auto cell = static_cast<double>(sizeof(ExactSum) + samples_per_point(job) * sizeof(double));
  return static_cast<double>(job.layout().cells()) * cell + sizeof(Ledger::Entry);
}

void Totals::add(const Tally& tally) {
  for (std::size_t place = 0; place < tally.points.size(); ++place) {
    const std::size_t point = tally.points[place];
    if (!slab_.holds(point)) continue;
    done_.add(point - slab_.first, tally.replicas);
    add_sums(sums(point), std::span(tally.sums).subspan(place * cells_, cells_));
    for (std::size_t i = 0; i < tally.sampled.size(); ++i) {
      std::copy_n(&tally.samples[(i * tally.points.size() + place) * cells_], cells_,
                  sample(point, tally.sampled[i]).begin());
    }
  }
  for (const Frame& frame : tally.frames) {
    if (slab_.holds(tally.points[frame.point])) add_frame(tally.points[frame.point], frame);
  }
}

void Totals::add(const Totals& other, std::size_t point) {
  done_.add(point - slab_.first, other.done(point));
  add_sums(sums(point), other.sums(point));
  for (const Frame& frame : other.frames(point)) add_frame(point, frame);
  if (samples_per_point_ == 0) return;
  for (const ReplicaRange range : other.done(point).ranges()) {
    std::copy_n(other.sample(point, range.first).data(), range.size() * cells_,
                sample(point, range.first).data());
  }
}

void Totals::clear(std::size_t point) {
  done_.clear(point - slab_.first);
  std::fill_n(sums(point).begin(), cells_, ExactSum{});
  frames_.erase(point);
  if (samples_per_point_ == 0) return;
  std::fill_n(sample(point, 0).data(), samples_per_point_ * cells_, no_value);
}

std::span<ExactSum> Totals::sums(std::size_t point) {
  return std::span(sums_).subspan((point - slab_.first) * cells_, cells_);
}

std::span<const ExactSum> Totals::sums(std::size_t point) const {
  return std::span(sums_).subspan((point - slab_.first) * cells_, cells_);
}

std::span<double> Totals::sample(std::size_t point, std::uint32_t replica) {
  const std::size_t row = (point - slab_.first) * samples_per_point_ + replica;
  return std::span(samples_).subspan(row * cells_, cells_);
}

std::span<const double> Totals::sample(std::size_t point, std::uint32_t replica) const {
  const std::size_t row = (point - slab_.first) * samples_per_point_ + replica;
  return std::span(samples_).subspan(row * cells_, cells_);
}

std::span<const Frame> Totals::frames(std::size_t point) const {
  const auto found = frames_.find(point);
  return found == frames_.end() ? std::span<const Frame>() : found->second;
}

void Totals::add_frame(std::size_t point, Frame frame) {
  frame.point = point;
  frames_[point].push_back(std::move(frame));
}

}  // namespace episweep
