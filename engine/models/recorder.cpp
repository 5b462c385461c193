#include "engine/models/recorder.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

#include "engine/base/huge_pages.hpp"

namespace episweep {

bool Request::wants(std::size_t observable) const {
  return std::binary_search(observables.begin(), observables.end(), observable);
}

Layout::Layout(const Description& model, const Request& request, std::size_t series_length)
    : columns_(model.observables.size()) {
  for (const std::size_t observable : request.observables) {
    const std::size_t terms = model.observables[observable].derived.bounds.size();
    const bool series = request.series && model.observables[observable].has_series && terms == 0;
    const std::size_t steps = series ? series_length : 0;
    const std::size_t size = terms > 0 ? terms * (terms + 1) / 2 : 1 + steps;
    columns_[observable] = {.first = cells_, .size = size, .terms = terms};
    cells_ += size;
    series_cells_ += steps;
  }
}

Recorder::Recorder(const Layout& layout, const Request& request, std::size_t points,
                   const std::atomic<bool>& stop)
    : layout_(&layout), request_(&request), stop_(&stop) {
  reserve_on_huge_pages(cells_, points * layout.cells());
  cells_.resize(points * layout.cells());
}

void Recorder::set_terms(std::size_t point, std::size_t observable,
                         std::initializer_list<double> terms) {
  if (!wants(observable)) return;
  if (terms.size() != (*layout_)[observable].terms) {
    throw std::logic_error("the model gave an observable other terms than it declares");
  }
  std::copy(terms.begin(), terms.end(), &cells_[offset(point, observable)]);
}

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
