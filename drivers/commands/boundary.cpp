// The line along which a finished map crosses a level, or peaks.

#include "analysis/boundary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "analysis/roles.hpp"
#include "analysis/table.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/result_options.hpp"
#include "engine/base/error.hpp"
#include "engine/base/text.hpp"

namespace episweep {
namespace {

using Names = std::vector<std::string>;

const Names& peaking_observables() {
  static const Names names{"susceptibility", "variability"};
  return names;
}

Names observables_of(const Arguments& arguments, const ResultReader& result,
                     const Selection& selection) {
  Names names = choose_observables(result, arguments.list("--observable"), "");
  if (arguments.has("--observable")) return names;
  const Names peaking = telling_observables(selection, peaking_observables(), names, "");
  if (arguments.has("--peak") && !peaking.empty()) return {peaking.front()};
  return {most_telling(selection, roles_of(result), names, "")};
}

/// A finite system's order parameter is never quite zero, so the level is a share of its top. The
/// final size on a square lattice vanishes so slowly with L that it needs a larger share.
double usual_level(const ResultReader& result, const std::string& name,
                   const std::vector<double>& means) {
  const std::string model = result.text("model");
  const bool is_final_size = name == "recovered" && (model == "sir" || model == "seir") &&
                             result.text("network") == "square";
  double top = 0;
  for (const double mean : means) top = std::fmax(top, mean);
  if (top == 0) {
    throw InputError(fmt::format("{}: {} is nowhere above 0; give a level with --level",
                                 result.path().string(), name));
  }
  return to_number(fmt::format("{:.1g}", (is_final_size ? 0.4 : 0.02) * top)).value();
}

/// Nothing, for a peak.
std::optional<double> level_of(const Arguments& arguments, const ResultReader& result,
                               const std::string& name, const std::vector<double>& means) {
  if (arguments.has("--level")) return arguments.number("--level");
  const Names& peaking = peaking_observables();
  if (arguments.has("--peak") || std::count(peaking.begin(), peaking.end(), name) > 0) return {};
  return usual_level(result, name, means);
}

/// The parameters that tell the curves apart: each other dimension, and its coordinates.
template <class Text>
Names name_curve(const Selection& selection, std::size_t over, const Text& text) {
  Names cells;
  for (std::size_t i = 0; i < selection.dimensions().size(); ++i) {
    if (i == over) continue;
    const Axis& axis = selection.dimensions()[i].stored;
    cells.push_back(text(i, axis));
    for (const Axis& column : axis.coordinates) cells.push_back(text(i, column));
  }
  return cells;
}

Names headings(const Selection& selection, std::size_t over, bool csv) {
  Names cells =
      name_curve(selection, over, [](std::size_t, const Axis& axis) { return axis.name; });
  const std::string& name = selection.dimensions()[over].name;
  cells.push_back(name);
  if (csv) cells.push_back(name + "_error");
  cells.insert(cells.end(), {"statistical", "grid", "observable", "rule", "level", "status"});
  return cells;
}

/// `first` is the place of the curve's first point, among those that the selection reads.
Names coordinates(const Selection& selection, std::size_t over, std::size_t first) {
  return name_curve(selection, over, [&](std::size_t dimension, const Axis& axis) {
    const std::vector<std::size_t>& places = selection.dimensions()[dimension].places;
    return axis.text(places[first / selection.stride(dimension) % places.size()]);
  });
}

void add_cells(Names& row, const BoundaryPoint& point, const std::string& name, bool peak,
               bool csv) {
  const auto number = [csv](double value, int digits) {
    return csv ? csv_number(value) : brief_number(value, digits);
  };
  row.push_back(csv ? csv_number(point.value) : with_error(point.value, point.error()));
  if (csv) row.push_back(csv_number(point.error()));
  row.insert(row.end(),
             {number(point.statistical, 2), number(point.grid, 2), name, peak ? "peak" : "level",
              number(point.level, 4), std::string(point.status)});
}

ExitStatus boundary(const Arguments& arguments, const Registry& /*registry*/) {
  if (arguments.has("--level") && arguments.has("--peak")) {
    throw InputError("--level and --peak are two rules; leave one of them out");
  }
  const ResultReader result = result_of(arguments);
  Selection selection(result, arguments.list("--at"));
  const std::size_t over = selection.along(arguments.text("--over").value());
  const Dimension& axis = selection.dimensions()[over];
  if (axis.values.size() < 2) {
    throw InputError(fmt::format("{}: a boundary needs two or more values of {}; keep more of them",
                                 result.path().string(), axis.name));
  }
  const std::size_t stride = selection.stride(over);
  const bool csv = arguments.has("--csv");

  TextTable table{headings(selection, over, csv)};
  for (const std::string& name : observables_of(arguments, result, selection)) {
    const std::vector<double> means = selection.read(name);
    const std::vector<double> errors = result.has(name + "_stderr")
                                           ? selection.read(name + "_stderr")
                                           : std::vector<double>(means.size());
    const std::optional<double> level = level_of(arguments, result, name, means);
    for (std::size_t first = 0; first < means.size(); ++first) {
      if (first / stride % axis.values.size() != 0) continue;
      Profile profile;
      for (std::size_t i = 0; i < axis.values.size(); ++i) {
        profile.add(axis.values[i], means[first + i * stride], errors[first + i * stride]);
      }
      add_cells(table.emplace_back(coordinates(selection, over, first)),
                level ? find_crossing(profile, *level) : find_summit(profile), name, !level, csv);
    }
  }
  std::cout << (csv ? to_csv(table) : to_columns(table));
  return ExitStatus::complete;
}

}  // namespace

Command boundary_command() {
  return {
      .name = "boundary",
      .summary = "Print where a result crosses a level along one axis, or where it peaks",
      .example = "episweep boundary out.h5 --over b --level 0.01",
      .options = result_options(
          {{.name = "--over",
            .help = "The axis; each point of the others gets a row",
            .value_name = "AXIS",
            .required = true},
           {.name = "--level",
            .help = "The level to cross; by default that of the line in a heat map",
            .value_name = "VALUE"},
           {.name = "--peak",
            .help = "Find the peak instead, as is the default for susceptibility and variability",
            .kind = Option::Kind::flag},
           {.name = "--csv", .help = "Print CSV, with all digits", .kind = Option::Kind::flag}}),
      .run = boundary};
}

}  // namespace episweep
