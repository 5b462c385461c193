#include "analysis/run_studies/threshold/report.hpp"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "engine/base/text.hpp"

namespace episweep {
namespace {

using Outcome = Finding::Outcome;

bool felt_the_edge(const Finding& finding) {
  return finding.reached_edge > 0.01;
}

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
    case Outcome::undecided:
      break;
  }
  return "undecided";
}

std::vector<std::string> headings(const ThresholdJob& job, bool csv) {
  std::vector<std::string> cells;
  for (const Axis* axis : job.rest().swept()) cells.push_back(axis->name);
  for (const std::string& name :
       std::initializer_list<std::string>{job.over().name, "theta", "delta", "z"}) {
    cells.push_back(name);
    if (csv) cells.push_back(name + "_error");
  }
  cells.insert(cells.end(), {"statistical", "bias", "reached_edge", "status"});
  return cells;
}

std::vector<std::string> cells_of(const ThresholdJob& job, std::size_t point,
                                  const Finding& finding, bool csv) {
  constexpr double none = std::numeric_limits<double>::quiet_NaN();
  constexpr Measured missing{none, none, none};
  const Estimate found = finding.estimate.value_or(Estimate{missing, missing, missing, missing});

  std::vector<std::string> cells;
  for (const Axis* axis : job.rest().swept()) {
    cells.push_back(value_text(job.rest().point(point), axis->name));
  }
  for (const Measured& measured : {found.threshold, found.theta, found.delta, found.z}) {
    const double error = std::isnan(measured.value) ? none : measured.error();
    cells.push_back(csv ? csv_number(measured.value) : with_error(measured.value, error));
    if (csv) cells.push_back(csv_number(error));
  }
  for (const double value :
       {found.threshold.statistical, found.threshold.bias, finding.reached_edge}) {
    const std::string brief = std::isnan(value) ? "-" : fmt::format("{:.2g}", value);
    cells.push_back(csv ? csv_number(value) : brief);
  }
  cells.push_back(status(finding));
  return cells;
}

}  // namespace

TextTable threshold_table(const ThresholdJob& job, std::span<const Finding> findings, bool csv) {
  TextTable table{headings(job, csv)};
  for (std::size_t point = 0; point < findings.size(); ++point) {
    table.push_back(cells_of(job, point, findings[point], csv));
  }
  return table;
}

std::vector<std::string> cautions(const ThresholdJob& job, std::size_t point,
                                  const Finding& finding) {
  const Question question = job.question(point);
  const std::string bracket = fmt::format("{} from {} to {}", job.over().name,
                                          question.values.front(), question.values.back());
  std::vector<std::string> lines;
  switch (finding.outcome) {
    case Outcome::found:
      if (std::isfinite(finding.estimate->threshold.error())) break;
      lines.emplace_back(
          "the runs are too short or too few to give an error; raise steps or replicas");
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
    case Outcome::undecided:
      lines.push_back("no power law was found for " + bracket +
                      "; widen it, or raise steps or replicas");
      break;
  }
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
