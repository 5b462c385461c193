#include <iostream>

#include "analysis/terminal/view.hpp"
#include "drivers/commands/commands.hpp"
#include "drivers/commands/result_options.hpp"
#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/store/read_errors.hpp"

namespace episweep {
namespace {

Terminal::Colours parse_colours(const std::string& text) {
  if (text == "none") return Terminal::Colours::none;
  if (text == "256") return Terminal::Colours::indexed;
  if (text == "true") return Terminal::Colours::full;
  throw InputError("--colours is one of none, 256 and true, not " + in_quotes(text));
}

bool asks_for_histogram(const std::string& kind) {
  if (kind == "auto" || kind == "histogram") return kind == "histogram";
  throw InputError("--kind is auto or histogram, not " + in_quotes(kind) +
                   "; --x and --y choose between curves and a heat map");
}

ExitStatus show(const Arguments& arguments, const Registry& /*registry*/) {
  Terminal terminal = standard_output();
  if (const auto colours = arguments.text("--colours")) terminal.colours = parse_colours(*colours);
  terminal.columns =
      static_cast<int>(arguments.integer("--width", 30, 1000).value_or(terminal.columns));
  terminal.rows = static_cast<int>(arguments.integer("--height", 16, 1000).value_or(terminal.rows));

  ViewRequest request{.observables = arguments.list("--observable"),
                      .at = arguments.list("--at"),
                      .x = arguments.text("--x"),
                      .y = arguments.text("--y"),
                      .log = arguments.text("--log"),
                      .histogram = asks_for_histogram(arguments.text("--kind").value_or("auto"))};
  for (const char* option : {"--colours", "--width", "--height"}) {
    if (arguments.has(option)) request.chart_options.emplace_back(option);
  }
  std::cout << view(result_of(arguments), request, terminal);
  return ExitStatus::complete;
}

}  // namespace

Command show_command() {
  return {
      .name = "show",
      .summary = "Draw a result in the terminal, as a heat map, curves or histograms",
      .example = "episweep show out.h5 --at mu=5",
      .options = result_options({
          {.name = "--kind",
           .help = "histogram shows the replicas of a job with samples",
           .value_name = "KIND"},
          {.name = "--x", .help = "The horizontal axis; t shows the series", .value_name = "AXIS"},
          {.name = "--y", .help = "The vertical axis of a heat map", .value_name = "AXIS"},
          {.name = "--log",
           .help = "The logarithmic scales: x, y, xy or none",
           .value_name = "SCALES"},
          {.name = "--colours",
           .help = "none, 256 or true; by default what the terminal offers",
           .value_name = "DEPTH"},
          {.name = "--width", .help = "The most columns to use", .value_name = "N"},
          {.name = "--height", .help = "The most lines for each chart", .value_name = "N"},
      }),
      .run = rereading(show)};
}

}  // namespace episweep
