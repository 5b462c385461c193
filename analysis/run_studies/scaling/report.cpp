#include "analysis/run_studies/scaling/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/base/quantities.hpp"

namespace episweep::scaling {
namespace {

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

double serial_fraction(Kind kind, double speed_up, double workers) {
  if (workers == 1) return std::numeric_limits<double>::quiet_NaN();
  if (kind == Kind::weak) return (workers - speed_up) / (workers - 1);
  return (1 / speed_up - 1 / workers) / (1 - 1 / workers);
}

std::string name_of(Kind kind) {
  return kind == Kind::strong ? "strong" : "weak";
}

}  // namespace

Figures figures_of(const Measurement& row, const Measurement& base) {
  const double seconds = median(row.seconds);
  const double speed_up = (row.replicas / seconds) / (base.replicas / median(base.seconds));
  return {seconds, speed_up, speed_up / row.workers(),
          serial_fraction(row.kind, speed_up, row.workers())};
}

TextTable table_for_people(std::span<const Measurement> rows) {
  TextTable table{{"scaling", "ranks", "threads", "replicas", "seconds", "speed-up", "efficiency",
                   "serial fraction", ""}};
  for (const Measurement& row : rows) {
    if (row.seconds.empty()) continue;
    const auto [seconds, speed_up, efficiency, serial] = figures_of(row, rows.front());
    table.push_back({name_of(row.kind), std::to_string(row.ranks), std::to_string(row.threads),
                     count_text(row.replicas), fmt::format("{:.3f}", seconds),
                     fmt::format("{:.2f}", speed_up), fmt::format("{:.2f}", efficiency),
                     std::isnan(serial) ? "-" : fmt::format("{:.3f}", serial),
                     row.oversubscribed ? "oversubscribed" : ""});
  }
  return table;
}

TextTable table_for_programs(std::span<const Measurement> rows) {
  TextTable table{{"scaling", "ranks", "threads", "replicas", "repeats", "seconds", "fastest",
                   "slowest", "speed_up", "efficiency", "serial_fraction", "oversubscribed"}};
  for (const Measurement& row : rows) {
    if (row.seconds.empty()) continue;
    const auto [seconds, speed_up, efficiency, serial] = figures_of(row, rows.front());
    const auto [fastest, slowest] = std::minmax_element(row.seconds.begin(), row.seconds.end());
    table.push_back({name_of(row.kind), std::to_string(row.ranks), std::to_string(row.threads),
                     std::to_string(row.replicas), std::to_string(row.seconds.size()),
                     csv_number(seconds), csv_number(*fastest), csv_number(*slowest),
                     csv_number(speed_up), csv_number(efficiency), csv_number(serial),
                     row.oversubscribed ? "true" : "false"});
  }
  return table;
}

}  // namespace episweep::scaling
