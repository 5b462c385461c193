#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <initializer_list>
#include <span>
#include <string>
#include <vector>

#include "engine/models/description.hpp"

namespace episweep {

/// What a job asks to have recorded. No result may depend on it.
struct Request {
  std::vector<std::size_t> observables{};  ///< places in the model's list, ascending
  bool series = false;
  bool samples = false;
  std::vector<std::uint32_t> snapshots{};  ///< steps, ascending

  bool wants(std::size_t observable) const;
};

/// Where each number sits in the row of cells that one replica gives for one point.
class Layout {
 public:
  /// A run of cells: one observable's value, then its series if that is recorded. A function of
  /// means has its terms, then a cell for each pair of them, which only the sums use.
  struct Column {
    std::size_t first = 0;
    std::size_t size = 0;  ///< 0 if the observable is not recorded
    std::size_t terms = 0;
  };

  /// `series_length` counts the values from t = 0 to the end of the grid's longest run.
  Layout(const Description& model, const Request& request, std::size_t series_length);

  const Column& operator[](std::size_t observable) const { return columns_[observable]; }
  std::size_t cells() const { return cells_; }
  std::size_t series_cells() const { return series_cells_; }

 private:
  std::vector<Column> columns_;
  std::size_t cells_ = 0;
  std::size_t series_cells_ = 0;
};

/// One field of one snapshot.
struct Frame {
  struct Dimension {
    std::string name;
    std::size_t size;
  };

  std::size_t point = 0;  ///< in the batch
  std::size_t field = 0;  ///< place in the model's list
  std::uint32_t step = 0;

  /// A field has the same dimensions at every point, though their sizes may differ.
  std::vector<Dimension> shape{};
  std::vector<double> values{};  ///< the last dimension runs fastest
};

/// Thrown through a model to abandon a replica when the run must stop.
class Interrupted : public std::exception {
 public:
  Interrupted() = default;
  explicit Interrupted(std::uint32_t steps_done) : steps_done_(steps_done) {}

  const char* what() const noexcept override { return "the replica was interrupted"; }

  /// 0 if the model did not say.
  std::uint32_t steps_done() const { return steps_done_; }

 private:
  std::uint32_t steps_done_ = 0;
};

/// Takes what one replica measures at each point of a batch. Observables are named by their place
/// in the model's list. A value that is never set, or set to NaN, is one the replica does not have.
class Recorder {
 public:
  /// The layout, the request and the flag must outlive the recorder.
  Recorder(const Layout& layout, const Request& request, std::size_t points,
           const std::atomic<bool>& stop);

  bool wants(std::size_t observable) const { return (*layout_)[observable].size > 0; }
  bool wants_series(std::size_t observable) const {
    return (*layout_)[observable].size > 1 && (*layout_)[observable].terms == 0;
  }

  /// Does nothing if the observable is not wanted.
  void set(std::size_t point, std::size_t observable, double value) {
    if (wants(observable)) cells_[offset(point, observable)] = value;
  }

  /// The same for a function of means. A replica that lacks one of the terms counts in none.
  void set_terms(std::size_t point, std::size_t observable, std::initializer_list<double> terms);

  /// Where the values at t = 0, 1, ... go. Empty if they are not wanted.
  std::span<double> series(std::size_t point, std::size_t observable) {
    if (!wants_series(observable)) return {};
    return {&cells_[offset(point, observable) + 1], (*layout_)[observable].size - 1};
  }

  /// The steps at which this replica should give frames: none, unless it is replica 0.
  /// A run that has ended by such a step gives its last state.
  std::span<const std::uint32_t> snapshot_steps() const { return snapshot_steps_; }
  bool wants_snapshot(std::uint32_t step) const;
  void add(Frame frame);

  /// Throws Interrupted if the run is stopping. Call it at least once a step.
  void check_interrupt() const {
    if (stop_->load(std::memory_order_relaxed)) throw Interrupted();
  }

  /// The same, and it lets the engine estimate how long the whole replica would have taken.
  void check_interrupt(std::uint32_t steps_done) const {
    if (stop_->load(std::memory_order_relaxed)) throw Interrupted(steps_done);
  }

  // The engine's side.

  /// Forgets the last replica.
  void begin(std::uint32_t replica);
  std::span<const double> row(std::size_t point) const;
  std::vector<Frame> take_frames();

 private:
  std::size_t offset(std::size_t point, std::size_t observable) const {
    return point * layout_->cells() + (*layout_)[observable].first;
  }

  const Layout* layout_;
  const Request* request_;
  const std::atomic<bool>* stop_;
  std::span<const std::uint32_t> snapshot_steps_;
  std::vector<double> cells_;
  std::vector<Frame> frames_;
};

}  // namespace episweep
