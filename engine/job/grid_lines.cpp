#include "engine/job/grid_lines.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

namespace episweep {

GridLines::GridLines(const Job& job, std::string_view name) : rest_(job), by_row_(1) {
  Settings settings = *job.settings;
  std::erase(settings.axes, name);
  rest_.settings = std::make_shared<const Settings>(std::move(settings));

  const auto named = [&](const Axis& axis) { return axis.name == name; };
  std::vector<Axis>& axes = rest_.axes;
  if (const auto axis = std::find_if(axes.begin(), axes.end(), named); axis != axes.end()) {
    by_row_.front() = axis->values;
    axes.erase(axis);
  } else if (!axes.empty()) {
    const std::vector<Axis>& columns = axes.front().coordinates;
    const auto column = std::find_if(columns.begin(), columns.end(), named);
    if (column != columns.end()) split_table(column - columns.begin());
  }
  for (std::vector<double>& values : by_row_) std::sort(values.begin(), values.end());
}

void GridLines::split_table(std::size_t column) {
  Axis& table = rest_.axes.front();
  const std::vector<double> along = table.coordinates[column].values;
  table.coordinates.erase(table.coordinates.begin() + static_cast<std::ptrdiff_t>(column));
  const Axis whole = table;
  table.clear_rows();
  by_row_.clear();
  std::map<std::vector<double>, std::size_t> lines;
  for (std::size_t row = 0; row < along.size(); ++row) {
    const auto [line, is_new] = lines.emplace(whole.row(row), lines.size());
    if (is_new) {
      table.add_row(line->first);
      by_row_.emplace_back();
    }
    by_row_[line->second].push_back(along[row]);
  }
  if (table.coordinates.empty()) rest_.axes.erase(rest_.axes.begin());
}

}  // namespace episweep
