// Exponents of series against time, and of means against the size of the system.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iostream>

#include "analysis/fits.hpp"
#include "analysis/roles.hpp"
#include "analysis/table.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/result_options.hpp"
#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep {
namespace {

/// The first of the `wanted` names that is there.
std::optional<std::string> first_of(const std::vector<std::string>& wanted,
                                    const std::vector<std::string>& names) {
  const auto found = std::find_first_of(wanted.begin(), wanted.end(), names.begin(), names.end());
  return found == wanted.end() ? std::nullopt : std::optional<std::string>(*found);
}

std::string choose_x(const Arguments& arguments, const ResultReader& result) {
  if (arguments.has("--x")) return arguments.text("--x").value();
  if (result.has("t")) return "t";
  std::vector<std::string> axes;
  for (const Axis& axis : result.axes()) {
    axes.push_back(axis.name);
    for (const Axis& column : axis.coordinates) axes.push_back(column.name);
  }
  if (const std::optional<std::string> size = first_of({"L", "N"}, axes)) return *size;
  throw InputError(result.path().string() +
                   " has neither series nor an axis L or N; run the job with series = true under "
                   "[record], or name another axis with --x");
}

/// What the field usually fits.
NameRoles fitted_roles(const ResultReader& result) {
  return own_roles(result).value_or(
      NameRoles{.states = {},
                .order_parameters = {"recovered", "infected", "zombie"},
                .prevalences = {"infected", "zombie"},
                .rates = {"c", "b"}});
}

std::vector<std::string> choose_fitted(const Arguments& arguments, const ResultReader& result,
                                       bool series) {
  std::vector<std::string> names =
      choose_observables(result, arguments.list("--observable"), series ? "_series" : "");
  if (arguments.has("--observable")) return names;
  const NameRoles roles = fitted_roles(result);
  const std::optional<std::string> usual =
      first_of(series ? roles.prevalences : roles.order_parameters, names);
  return {usual.value_or(names.front())};
}

Selection select(const Arguments& arguments, const ResultReader& result, const std::string& x) {
  std::vector<std::string> at = arguments.list("--at");
  if (const std::optional<std::string> window = arguments.text("--window")) {
    const std::vector<std::string_view> ends = split(*window, ':');
    if (ends.size() != 2) throw InputError("--window: write FROM:TO, as in 10:500");
    for (const std::string_view end : ends) {
      if (!trim(end).empty()) parse_number(end, "--window");
    }
    at.push_back(x + "=" + *window);
  }
  Selection selection(result, at, std::vector<std::string>(x == "t" ? 1 : 0, x));
  const std::vector<double>& values = selection.dimensions()[selection.along(x)].values;
  if (std::count_if(values.begin(), values.end(), [](double value) { return value > 0; }) < 3) {
    throw InputError(
        fmt::format("a fit needs three positive values of {}; widen the window or the sweep", x));
  }
  return selection;
}

/// The axis along which the best fit is marked.
std::optional<std::size_t> choose_rivals(const Arguments& arguments, const ResultReader& result,
                                         const std::vector<std::string>& axes) {
  const std::optional<std::string> name = arguments.has("--over")
                                              ? arguments.text("--over")
                                              : first_of(fitted_roles(result).rates, axes);
  if (!name) return std::nullopt;
  if (const std::optional<std::size_t> axis = match_name(*name, axes)) return axis;
  throw InputError(fmt::format("--over: the rows do not differ in {}; {}", in_quotes(*name),
                               axes.empty() ? "leave it out" : did_you_mean(*name, axes)));
}

std::vector<std::string> headings(const Fits& fits, const std::string& exponent, bool marked) {
  std::vector<std::string> cells = fits.axes;
  cells.insert(cells.end(), {"observable", exponent, fits.seeds > 1 ? "error" : "error_at_most",
                             "r2", "points"});
  if (marked) cells.emplace_back("best");
  return cells;
}

std::vector<std::string> cells_of(const Fits::Row& row, const std::string& observable, bool marked,
                                  bool csv) {
  const auto number = [csv](double value, int decimals) -> std::string {
    if (csv) return csv_number(value);
    return std::isnan(value) ? "-" : fmt::format("{:.{}f}", value, decimals);
  };
  std::vector<std::string> cells = row.labels;
  const PowerLaw law = row.law.value_or(PowerLaw{NAN, NAN});
  cells.insert(cells.end(), {observable, number(law.exponent, 4), number(row.error, 4),
                             number(law.determination, 6), std::to_string(law.points)});
  if (marked && csv) cells.emplace_back(row.best ? "1" : "0");
  if (marked && !csv) cells.emplace_back(row.best ? "*" : "");
  return cells;
}

ExitStatus fit(const Arguments& arguments, const Registry& /*registry*/) {
  const ResultReader result = result_of(arguments);
  const std::string x = choose_x(arguments, result);
  const bool series = x == "t";
  const bool csv = arguments.has("--csv");
  const std::vector<std::string> observables = choose_fitted(arguments, result, series);
  const Selection selection = select(arguments, result, x);

  TextTable table;
  for (const std::string& observable : observables) {
    Fits fits =
        fit_result(result, selection, observable + (series ? "_series" : ""), selection.find(x));
    const std::optional<std::size_t> rivals = choose_rivals(arguments, result, fits.axes);
    if (rivals) mark_best(fits, *rivals);
    if (table.empty()) {
      table.push_back(headings(fits, series ? "theta" : "exponent", rivals.has_value()));
    }
    for (const Fits::Row& row : fits.rows) {
      if (arguments.has("--best") && rivals && !row.best) continue;
      table.push_back(cells_of(row, observable, rivals.has_value(), csv));
    }
  }
  std::cout << (csv ? to_csv(table) : to_columns(table));
  return ExitStatus::complete;
}

}  // namespace

Command fit_command() {
  return {
      .name = "fit",
      .summary = "Fit power laws to a result's series, or to its means against size",
      .example = "episweep fit out.h5 --window 10:500",
      .options = result_options(
          {{.name = "--x",
            .help = "Fit along this axis; by default t if there are series, else L or N",
            .value_name = "AXIS"},
           {.name = "--window",
            .help = "Use this range of that axis; either end may be left out",
            .value_name = "FROM:TO"},
           {.name = "--over",
            .help = "Mark the best r2 along this axis; by default c, b or a table's first rate",
            .value_name = "AXIS"},
           {.name = "--best", .help = "Print only the marked rows", .kind = Option::Kind::flag},
           {.name = "--csv", .help = "Print CSV, with all digits", .kind = Option::Kind::flag}}),
      .run = rereading(fit)};
}

}  // namespace episweep
