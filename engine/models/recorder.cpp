#include "engine/models/recorder.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace episweep {

bool Request::wants(std::size_t observable) const {
  return std::binary_search(observables.begin(), observables.end(), observable);
}

Layout::Layout(const Description& model, const Request& request, std::size_t series_length)
    : columns_(model.observables.size()) {
  for (const std::size_t observable : request.observables) {
    const bool series = request.series && model.observables[observable].has_series;
    columns_[observable] = {.first = cells_, .size = 1 + (series ? series_length : 0)};
    cells_ += columns_[observable].size;
  }
}

Recorder::Recorder(const Layout& layout, const Request& request, std::size_t points,
                   const std::atomic<bool>& stop)
    : layout_(&layout), request_(&request), stop_(&stop), cells_(points * layout.cells()) {}

bool Recorder::wants_snapshot(std::uint32_t step) const {
  return std::binary_search(snapshot_steps_.begin(), snapshot_steps_.end(), step);
}

void Recorder::add(Frame frame) {
  frames_.push_back(std::move(frame));
}

void Recorder::begin(std::uint32_t replica) {
  std::fill(cells_.begin(), cells_.end(), std::numeric_limits<double>::quiet_NaN());
  frames_.clear();
  snapshot_steps_ = replica == 0 ? request_->snapshots : std::span<const std::uint32_t>();
}

std::span<const double> Recorder::row(std::size_t point) const {
  return std::span(cells_).subspan(point * layout_->cells(), layout_->cells());
}

std::vector<Frame> Recorder::take_frames() {
  return std::exchange(frames_, {});
}

}  // namespace episweep
