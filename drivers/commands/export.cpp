// A result as tidy CSV: a row for each point (and replica, and step), a column for each quantity.

#include <cmath>
#include <iostream>

#include "analysis/selection.hpp"
#include "analysis/table.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/result_options.hpp"
#include "engine/base/text.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep {
namespace {

struct Table {
  std::vector<std::string> headings;
  std::vector<std::vector<double>> columns;  ///< those that follow the dimensions'
};

void write_csv(const Selection& selection, const Table& table, std::ostream& out) {
  std::string line;
  const auto end_line = [&] {
    line.back() = '\n';
    out << line;
    line.clear();
  };
  const std::vector<Dimension>& dimensions = selection.dimensions();
  for (const Dimension& dimension : dimensions) {
    line += csv_field(dimension.name) + ',';
    for (const Axis& column : dimension.stored.coordinates) line += csv_field(column.name) + ',';
  }
  for (const std::string& heading : table.headings) line += csv_field(heading) + ',';
  end_line();

  for (std::size_t row = 0; row < table.columns.front().size() && out; ++row) {
    for (std::size_t i = 0; i < dimensions.size(); ++i) {
      const auto& [name, values, places, axis] = dimensions[i];
      const std::size_t place = places[row / selection.stride(i) % places.size()];
      line += csv_field(axis.text(place)) + ',';
      for (const Axis& column : axis.coordinates) line += csv_field(column.text(place)) + ',';
    }
    for (const std::vector<double>& column : table.columns) {
      if (!std::isnan(column[row])) line += number_text(column[row]);
      line += ',';
    }
    end_line();
  }
}

ExitStatus export_result(const Arguments& arguments, const Registry& /*registry*/) {
  const ResultReader result = result_of(arguments);
  const bool series = arguments.has("--series");
  const bool samples = arguments.has("--samples");
  const std::string suffix = std::string(series ? "_series" : "") + (samples ? "_samples" : "");
  const std::vector<std::string> names =
      choose_observables(result, arguments.list("--observable"), suffix);

  std::vector<std::string> extra;
  if (samples) extra.emplace_back("replica");
  if (series) extra.emplace_back("t");
  const Selection selection(result, arguments.list("--at"), extra);

  Table table;
  const auto add = [&](const std::string& heading, const std::string& dataset) {
    if (!result.has(dataset)) return;
    table.headings.push_back(heading);
    table.columns.push_back(selection.read(dataset));
  };
  if (!samples) add("replicas", "replicas");
  for (const std::string& name : names) {
    const std::string dataset = name + suffix;
    for (const char* part : {"", "_stderr", "_count"}) add(name + part, dataset + part);
  }
  write_csv(selection, table, std::cout);
  return ExitStatus::complete;
}

}  // namespace

Command export_command() {
  return {.name = "export",
          .summary = "Print a result as CSV: means, series or samples",
          .example = "episweep export out.h5 --series --at b=0.2 > series.csv",
          .options = result_options(
              {{.name = "--series", .help = "A row for each step", .kind = Option::Kind::flag},
               {.name = "--samples",
                .help = "A row for each replica, in place of the means",
                .kind = Option::Kind::flag}}),
          .run = rereading(export_result)};
}

}  // namespace episweep
