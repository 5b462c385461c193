#include "analysis/run_studies/threshold/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <utility>

#include "analysis/run_studies/threshold/extrapolation.hpp"

namespace episweep {
namespace {

using Outcome = Finding::Outcome;

bool felt_the_edge(const Finding& finding) {
  return finding.reached_edge > 0.01;
}

constexpr Measured missing{NAN, NAN, NAN};

using Cells = std::vector<std::string>;

std::string status(const Finding& finding) {
  switch (finding.outcome) {
    case Outcome::found:
      return felt_the_edge(finding) ? "edge" : "ok";
    case Outcome::all_absorbing:
      return "all-absorbing";
    case Outcome::all_active:
      return "all-active";
    case Outcome::outside:
      return "outside";
    case Outcome::filled:
      return "filled";
    case Outcome::unsettled:
      return "unsettled";
    case Outcome::several_peaks:
      return "several-peaks";
    case Outcome::undecided:
      break;
  }
  return "undecided";
}

std::string peak_name(const ThresholdJob& job) {
  return job.method().rule == Method::Rule::variability ? "variability" : "susceptibility";
}

Cells axis_names(const ThresholdJob& job) {
  Cells cells;
  for (const Axis* axis : job.rest().swept()) cells.push_back(axis->name);
  return cells;
}

Cells coordinates(const ThresholdJob& job, std::size_t point) {
  Cells cells = axis_names(job);
  for (std::string& cell : cells) cell = value_text(job.rest().point(point), cell);
  return cells;
}

/// One row of the table, before it is spelt.
struct Row {
  Cells coordinates;
  std::string status;
  Estimate estimate{missing, missing, missing, missing};
  double reached_edge = NAN;
  Measured height = missing, width = missing, height_exponent = missing, width_exponent = missing;
};

Row row_of(const ThresholdJob& job, std::size_t point, const Finding& finding) {
  Row row{coordinates(job, point), status(finding)};
  row.reached_edge = finding.reached_edge;
  if (finding.estimate) row.estimate = *finding.estimate;
  if (const std::optional<Peak>& peak = finding.peak) {
    row.estimate.threshold = peak->place;
    row.height = peak->height;
    row.width = peak->width;
  }
  return row;
}

/// A row for each set of three or more points that differ only in their size.
std::vector<Row> extrapolated_rows(const ThresholdJob& job, std::span<const Finding> findings) {
  const Cells names = axis_names(job);
  const auto size = std::find_if(names.begin(), names.end(),
                                 [](const auto& name) { return name == "N" || name == "L"; });
  if (size == names.end() || findings.size() < job.rest().points()) return {};

  std::vector<Cells> order;
  std::map<Cells, std::map<double, const Finding*>> by_size;
  for (std::size_t point = 0; point < findings.size(); ++point) {
    Cells limit = coordinates(job, point);
    limit[size - names.begin()] = "inf";
    if (!by_size.contains(limit)) order.push_back(limit);
    by_size[limit][job.rest().point(point).number(*size)] = &findings[point];
  }
  std::vector<Row> rows;
  for (const Cells& limit : order) {
    if (by_size[limit].size() < 3) continue;
    std::vector<SizedPeak> peaks;
    for (const auto& [sites, finding] : by_size[limit]) {
      if (finding->outcome == Outcome::found) peaks.push_back({sites, *finding->peak});
    }
    const std::optional<Extrapolation> found = extrapolate(peaks);
    Row& row = rows.emplace_back(Row{limit, found ? "ok" : "undecided"});
    if (!found) continue;
    row.estimate.threshold = found->threshold;
    row.height_exponent = found->height_exponent;
    row.width_exponent = found->width_exponent;
  }
  return rows;
}

/// Adds columns to a table that has a row of headings, and one for each of `rows`.
class Columns {
 public:
  Columns(const ThresholdJob& job, std::span<const Row> rows, bool csv)
      : table_{axis_names(job)}, rows_(rows), csv_(csv) {
    for (const Row& row : rows) table_.push_back(row.coordinates);
  }

  void text(const std::string& heading, const std::function<std::string(const Row&)>& cell) {
    table_.front().push_back(heading);
    for (std::size_t i = 0; i < rows_.size(); ++i) table_[i + 1].push_back(cell(rows_[i]));
  }

  void number(const std::string& heading, const std::function<double(const Row&)>& value) {
    text(heading, [&](const Row& row) {
      return csv_ ? csv_number(value(row)) : brief_number(value(row), 2);
    });
  }

  void measured(const std::string& heading, const std::function<Measured(const Row&)>& value) {
    if (!csv_) {
      text(heading,
           [&](const Row& row) { return with_error(value(row).value, value(row).error()); });
      return;
    }
    number(heading, [&](const Row& row) { return value(row).value; });
    number(heading + "_error",
           [&](const Row& row) { return std::isnan(value(row).value) ? NAN : value(row).error(); });
  }

  const TextTable& table() const { return table_; }

 private:
  TextTable table_;
  std::span<const Row> rows_;
  bool csv_;
};

std::string bracket_text(const ThresholdJob& job, const Question& question) {
  return fmt::format("{} from {} to {}", job.over().name, question.values.front(),
                     question.values.back());
}

std::vector<std::string> peak_cautions(const ThresholdJob& job, const Question& question,
                                       const Finding& finding) {
  const std::string subject = "the " + peak_name(job);
  const std::string bracket = bracket_text(job, question);
  switch (finding.outcome) {
    case Outcome::found:
      return {};
    case Outcome::outside:
      return {fmt::format(
          "{} has no peak for {}: it is still high at an end; widen the bracket, if it can be",
          subject, bracket)};
    case Outcome::unsettled:
      return {
          fmt::format("the peak of {} still moves as the runs get longer; raise steps. If it "
                      "goes on moving, the model has no steady state: run a map, and read it "
                      "with boundary",
                      subject)};
    case Outcome::several_peaks:
      return {fmt::format(
          "{} has more than one peak for {}, as hubs or separate parts can give; plot the folder, "
          "and narrow the bracket to the one that you mean",
          subject, bracket)};
    default:
      return {fmt::format("{} shows no clear peak for {}; raise replicas", subject, bracket)};
  }
}

}  // namespace

// CSV has the same columns under every rule, and those of a peak after them.
TextTable threshold_table(const ThresholdJob& job, std::span<const Finding> findings, bool csv) {
  const bool peaks = job.method().seeks_a_peak();
  std::vector<Row> rows;
  rows.reserve(findings.size());
  for (std::size_t point = 0; point < findings.size(); ++point) {
    rows.push_back(row_of(job, point, findings[point]));
  }
  if (peaks) {
    for (Row& row : extrapolated_rows(job, findings)) rows.push_back(std::move(row));
  }

  Columns columns(job, rows, csv);
  columns.measured(job.over().name, [](const Row& row) { return row.estimate.threshold; });
  if (csv || !peaks) {
    columns.measured("theta", [](const Row& row) { return row.estimate.theta; });
    columns.measured("delta", [](const Row& row) { return row.estimate.delta; });
    columns.measured("z", [](const Row& row) { return row.estimate.z; });
  }
  columns.number("statistical", [](const Row& row) { return row.estimate.threshold.statistical; });
  columns.number("bias", [](const Row& row) { return row.estimate.threshold.bias; });
  if (csv || !peaks) columns.number("reached_edge", &Row::reached_edge);
  columns.text("status", &Row::status);
  if (!peaks) return columns.table();

  columns.text("rule", [&](const Row& /*row*/) { return peak_name(job); });
  columns.measured("height", &Row::height);
  columns.measured("width", &Row::width);
  if (csv || rows.size() > findings.size()) {
    columns.measured("height_exponent", &Row::height_exponent);
    columns.measured("width_exponent", &Row::width_exponent);
  }
  return columns.table();
}

TextTable curve_table(const ThresholdJob& job, std::span<const Finding> findings) {
  TextTable table{axis_names(job)};
  table.front().push_back(job.over().name);
  for (const std::string& name : Cells{peak_name(job), "moment_ratio", "order_parameter"}) {
    table.front().insert(table.front().end(), {name, name + "_stderr"});
  }
  for (std::size_t point = 0; point < findings.size(); ++point) {
    for (const ScanPoint& at : findings[point].curve) {
      Cells& row = table.emplace_back(coordinates(job, point));
      row.push_back(csv_number(at.value));
      for (const Measured& measured : {at.fluctuation, at.moment_ratio, at.order_parameter}) {
        row.insert(row.end(), {csv_number(measured.value), csv_number(measured.statistical)});
      }
    }
  }
  return table;
}

std::string peak_note(const ThresholdJob& job, std::span<const Finding> findings) {
  std::string note = fmt::format("{} is where the {} peaks, and belongs to this finite network",
                                 job.over().name, peak_name(job));
  if (!extrapolated_rows(job, findings).empty()) return note + "; a row with inf extrapolates";
  if (job.rest().settings->network != "file") note += "; three or more sizes extrapolate it";
  return note;
}

std::vector<std::string> cautions(const ThresholdJob& job, std::size_t point,
                                  const Finding& finding) {
  const Question question = job.question(point);
  if (job.method().seeks_a_peak()) return peak_cautions(job, question, finding);
  const std::string bracket = bracket_text(job, question);
  std::vector<std::string> lines;
  switch (finding.outcome) {
    case Outcome::found:
      break;
    case Outcome::all_absorbing:
      lines.push_back("no transition for " + bracket + ": outbreaks die out all over it; widen it");
      break;
    case Outcome::all_active:
      lines.push_back("no transition for " + bracket + ": outbreaks grow all over it; widen it");
      break;
    case Outcome::outside:
      lines.push_back("no transition for " + bracket +
                      ": it seems to lie at or past an end; widen it");
      break;
    case Outcome::filled:
      lines.emplace_back(
          "the outbreaks fill the system before they show a power law; use a larger one");
      break;
    default:
      lines.push_back(
          finding.estimate
              ? "the runs are too short or too few to give an error; raise steps or replicas"
              : "no power law was found for " + bracket + "; widen it, or raise steps or replicas");
  }
  if (!lines.empty()) lines.back() += job.peak_advice();
  constexpr std::uint32_t trusted_steps = 256;
  if (finding.estimate && question.steps < trusted_steps) {
    lines.push_back(
        fmt::format("runs this short can be biased by more than the error; use {} steps or more",
                    trusted_steps));
  }
  if (felt_the_edge(finding)) {
    lines.push_back(
        fmt::format("{:.1f}% of the outbreaks reached the lattice's edge, which the errors do not "
                    "allow for; use a larger lattice or fewer steps",
                    100 * finding.reached_edge));
  }
  return lines;
}

}  // namespace episweep
