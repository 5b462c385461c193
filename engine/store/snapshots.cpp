#include "engine/store/snapshots.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/store/result_file.hpp"

namespace episweep {
namespace {

/// In place of the lengths of a frame that has not been taken.
constexpr std::int64_t absent = -1;

std::string values_name(const Field& field) {
  return "snapshot_" + field.name;
}

std::string shapes_name(const Field& field) {
  return fmt::format("{}/snapshot_{}_shape", state_group, field.name);
}

/// Where an element of a frame lies in the padded array.
std::size_t padded_place(const Frame& frame, const h5::Shape& padded, std::size_t element) {
  std::size_t place = 0;
  std::size_t stride = 1;
  for (std::size_t axis = padded.size(); axis-- > 0; stride *= padded[axis]) {
    place += element % frame.shape[axis].size * stride;
    element /= frame.shape[axis].size;
  }
  return place;
}

/// Writes one field. Its datasets have a row for each step at each point.
class FieldWriter {
 public:
  FieldWriter(const Job& job, const Totals& totals, const Inventory& inventory, std::size_t field)
      : steps_(job.record.snapshots),
        totals_(totals),
        place_(field),
        field_(job.model->description().fields[field]) {
    for (const std::string& name : inventory.fields.at(field)) {
      axes_.push_back(name);
      padded_.push_back(inventory.lengths.at(name));
    }
  }

  void write(GridWriter& writer) const {
    if (field_.labels.empty()) {
      write_values(writer, std::numeric_limits<double>::quiet_NaN());
    } else {
      h5::set_text(write_values(writer, no_code).handle(), "flag_meanings",
                   fmt::to_string(fmt::join(field_.labels, " ")));
    }
    writer.plain<std::int64_t>(shapes_name(field_), {steps_.size(), padded_.size()},
                               rows(absent, [](const Frame& frame, std::span<std::int64_t> row) {
                                 for (std::size_t i = 0; i < row.size(); ++i) {
                                   row[i] = static_cast<std::int64_t>(frame.shape[i].size);
                                 }
                               }));
  }

 private:
  template <class T>
  h5::Dataset write_values(GridWriter& writer, T padding) const {
    return writer.labelled<T>(values_name(field_), field_.meaning, axes_,
                              rows(padding, [this](const Frame& frame, std::span<T> row) {
                                for (std::size_t i = 0; i < frame.values.size(); ++i) {
                                  row[padded_place(frame, padded_, i)] =
                                      static_cast<T>(frame.values[i]);
                                }
                              }));
  }

  template <class T, class FillRow>
  GridWriter::Source<T> rows(T blank, FillRow fill_row) const {
    return [=, this](std::size_t point, std::span<T> values) {
      std::fill(values.begin(), values.end(), blank);
      const std::size_t length = values.size() / steps_.size();
      for (const Frame& frame : totals_.frames(point)) {
        const auto step = std::find(steps_.begin(), steps_.end(), frame.step);
        if (frame.field != place_ || step == steps_.end()) continue;
        fill_row(frame, values.subspan((step - steps_.begin()) * length, length));
      }
    };
  }

  const std::vector<std::uint32_t>& steps_;
  const Totals& totals_;
  std::size_t place_;
  const Field& field_;
  std::vector<std::string> axes_{"step"};
  h5::Shape padded_;
};

template <class T>
void read_field(const h5::Handle& root, const Job& job, std::size_t place, const GridBlock& block,
                Totals& totals) {
  const Field& field = job.model->description().fields[place];
  const std::vector<std::uint32_t>& steps = job.record.snapshots;
  const h5::Dataset dataset(root, values_name(field));
  const h5::Shape shape = dataset.shape();
  const std::string axes = h5::text(dataset.handle(), "axes");
  const std::vector<std::string_view> names = split(axes, ' ');
  const std::size_t outer = job.axes.size() + 1;
  if (names.size() != shape.size() || shape.size() <= outer) throw h5::Error("misshapen snapshots");
  const h5::Shape padded(shape.begin() + static_cast<std::ptrdiff_t>(outer), shape.end());

  const h5::Box box = h5::Box{block.start, block.extent}.times({steps.size()});
  const auto values = dataset.read<T>(box.times(padded));
  const auto lengths =
      h5::Dataset(root, shapes_name(field)).read<std::int64_t>(box.times({padded.size()}));

  for (std::size_t row = 0; row < h5::volume(box.extent); ++row) {
    if (lengths[row * padded.size()] == absent) continue;
    Frame frame{.field = place, .step = steps[row % steps.size()]};
    std::size_t elements = 1;
    for (std::size_t axis = 0; axis < padded.size(); ++axis) {
      const auto length = static_cast<std::size_t>(lengths[row * padded.size() + axis]);
      if (length > padded[axis]) throw h5::Error("a snapshot is larger than its dataset");
      frame.shape.push_back({std::string(names[outer + axis]), length});
      elements *= length;
    }
    const auto stored = std::span(values).subspan(row * h5::volume(padded));
    frame.values.reserve(elements);
    for (std::size_t i = 0; i < elements; ++i) {
      frame.values.push_back(stored[padded_place(frame, padded, i)]);
    }
    totals.add_frame(block.points.first + row / steps.size(), std::move(frame));
  }
}

}  // namespace

void write_snapshots(GridWriter& writer, const Job& job, const Totals& totals,
                     const Inventory& inventory) {
  if (inventory.fields.empty()) return;
  const std::vector<std::uint32_t>& steps = job.record.snapshots;
  writer.add_axis({"step", "step of the snapshot", true, {steps.begin(), steps.end()}});
  for (const auto& [name, length] : inventory.lengths) writer.add_index(name, name, length);
  for (const auto& [field, axes] : inventory.fields) {
    FieldWriter(job, totals, inventory, field).write(writer);
  }
}

void read_snapshots(const h5::Handle& root, const Job& job, const GridBlock& block,
                    Totals& totals) {
  const std::vector<Field>& fields = job.model->description().fields;
  for (std::size_t place = 0; place < fields.size(); ++place) {
    if (!h5::has_member(root, values_name(fields[place]))) continue;
    const auto read = fields[place].labels.empty() ? read_field<double> : read_field<std::uint8_t>;
    read(root, job, place, block, totals);
  }
}

}  // namespace episweep
