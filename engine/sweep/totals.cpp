#include "engine/sweep/totals.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

namespace episweep {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

constexpr double most_bytes_of_stages = 64e6;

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
      samples_(slab.size * samples_per_point_ * cells_, no_value),
      replicas_(job.replicas),
      frontiers_(slab.size) {}

double Totals::bytes_per_point(const Job& job) {
  const auto cell = static_cast<double>(sizeof(ExactSum) + samples_per_point(job) * sizeof(double));
  return static_cast<double>(job.layout().cells()) * cell + sizeof(Ledger::Entry);
}

std::size_t Totals::stages_kept(const Job& job) {
  const std::size_t stages = std::bit_width((job.replicas - 1) / first_stage);  // after the first
  const std::size_t bytes = job.points() * (job.layout().cells() + 1) * sizeof(ExactSum);
  return std::min(stages, static_cast<std::size_t>(most_bytes_of_stages) / bytes);
}

void Totals::begin_run(const Job& job, std::optional<Ledger> shares) {
  stages_kept_ = shares ? stages_kept(job) : 0;
  shares_ = std::move(shares);
  for (std::size_t point = slab_.first; slab_.holds(point); ++point) {
    set_frontier(point, next_frontier(point));
  }
}

void Totals::add(const Tally& tally) {
  for (std::size_t place = 0; place < tally.points.size(); ++place) {
    const std::size_t point = tally.points[place];
    if (!slab_.holds(point)) continue;
    note_interruption(point, tally.interrupted_seconds);
    if (tally.replicas.empty()) continue;
    const auto more = std::span(tally.sums).subspan(place * cells_, cells_);
    done_.add(point - slab_.first, tally.replicas);
    add_sums(sums(point), more);
    add_to_stage(point, tally.replicas, more);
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
  for (const auto& [first, count, sums] : other.subtotals(point)) {
    set_apart(point, first, count, sums);
  }
  note_interruption(point, other.interrupted_seconds(point));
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
  subtotals_.erase(point);
  set_frontier(point, 0);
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

void Totals::advance_frontiers() {
  for (std::size_t point = slab_.first; slab_.holds(point); ++point) {
    set_frontier(point, std::max(frontier(point), next_frontier(point)));
  }
}

std::span<const Subtotal> Totals::subtotals(std::size_t point) const {
  const auto found = subtotals_.find(point);
  return found == subtotals_.end() ? std::span<const Subtotal>() : found->second;
}

void Totals::set_apart(std::size_t point, std::uint32_t first, std::uint32_t count,
                       std::span<const ExactSum> sums) {
  add_subtotal(subtotals_[point], frontier(point), first, count, sums);
}

FairSample Totals::fair_sample(std::size_t point) const {
  return episweep::fair_sample(done(point), subtotals(point), frontier(point), replicas_);
}

ExactSum Totals::sum_over(FairSample sample, std::size_t point, std::size_t cell) const {
  if (sample.size == 0) return {};
  ExactSum sum = sums(point)[cell];
  if (done(point).ranges().back().end <= sample.end) return sum;
  for (const Subtotal& subtotal : subtotals(point)) {
    if (subtotal.first >= sample.end) sum.subtract(subtotal.sums[cell]);
  }
  return sum;
}

double Totals::interrupted_seconds(std::size_t point) const {
  const auto found = interruptions_.find(point);
  return found == interruptions_.end() ? 0 : found->second;
}

void Totals::note_interruption(std::size_t point, double seconds) {
  if (seconds > 0 && seconds > interrupted_seconds(point)) interruptions_[point] = seconds;
}

std::uint32_t Totals::next_frontier(std::size_t point) const {
  const ReplicaSet left = shares_ ? (*shares_)[point - slab_.first].without(done(point))
                                  : ReplicaSet({0, replicas_}).without(done(point));
  if (left.empty()) return replicas_;
  const std::uint32_t gap = left.ranges().front().first;
  // A job that was complete and was given more replicas has its frontier within a stage.
  return std::max(stage_of(gap).first, frontier(point) <= gap ? frontier(point) : 0);
}

void Totals::add_to_stage(std::size_t point, const ReplicaSet& replicas,
                          std::span<const ExactSum> sums) {
  const bool opening = frontier(point) == 0 && replicas.ranges().front().first < first_stage;
  const std::uint32_t next = next_frontier(point);
  const bool finished = stages_kept_ == 0 && replicas.ranges().back().end <= next;
  // No sample ends before the first stage, or before one that is finished and not kept.
  if (!opening && !finished)
    set_apart(point, replicas.ranges().front().first, replicas.size(), sums);
  if (next == frontier(point)) return;
  set_frontier(point, next);
  drop_finished_stages(point);
}

void Totals::drop_finished_stages(std::size_t point) {
  const auto found = subtotals_.find(point);
  if (found == subtotals_.end()) return;
  std::vector<Subtotal>& all = found->second;
  const auto finished = std::count_if(all.begin(), all.end(), [&](const Subtotal& subtotal) {
    return subtotal.first < frontier(point);
  });
  const auto kept = std::min(finished, static_cast<std::ptrdiff_t>(stages_kept_));
  all.erase(all.begin(), all.begin() + (finished - kept));
  if (all.empty()) subtotals_.erase(found);
}

}  // namespace episweep
