// Declares the options of `plot` and hands them to the Python package, which checks them.

#include <utility>

#include "drivers/commands/commands.hpp"
#include "drivers/commands/output_guard.hpp"
#include "drivers/commands/python.hpp"
#include "drivers/commands/result_options.hpp"

namespace episweep {
namespace {

Option option(std::string name, std::string value_name, std::string help,
              Option::Kind kind = Option::Kind::one) {
  return {std::move(name), std::move(help), kind, std::move(value_name)};
}

std::vector<Option> plot_options() {
  std::vector<Option> options = result_options({
      {.name = "--output",
       .help = "A .png, .pdf or .svg, or a .gif of the snapshots; by default FILE's name with .png",
       .value_name = "PICTURE",
       .short_name = "-o"},
      option("--kind", "KIND",
             "heatmap, curves, series, critical, histogram, runs, snapshots or peaks"),
      option("--x", "AXIS", "The horizontal axis"),
      option("--y", "AXIS", "The vertical axis of a heat map"),
      option("--by", "AXIS", "One line for each of its values; 'none' for one panel each"),
      option("--over", "AXIS", "Draw its critical value, from the series or on a heat map"),
      option("--log", "SCALES", "The logarithmic scales: x, y, xy or none"),
      option("--fit", "FROM:TO", "Fit a power law over this range, or 'all', or 'none'"),
      option("--overlay", "FILE", "Add a second result, such as a mean field, dotted"),
      option("--boundary", "LEVEL", "Of a heat map's boundary; or 'peak', or 'none'",
             Option::Kind::many),
      option("--runs", "N", "How many single runs to draw"),
      option("--where", "NAME=VALUE", "Only the replicas with this value", Option::Kind::many),
      option("--smooth", "STEPS", "Average single runs over this many steps"),
      option("--field", "NAME", "What colours a snapshot: state, opinion, active or component"),
      option("--title", "TEXT", "The title; TeX between dollar signs is typeset"),
      option("--dpi", "N", "Dots per inch (200)"),
      option("--fps", "N", "Frames per second of a GIF (5)"),
  });
  options.front().kind = Option::Kind::many;
  options.front().help += ", or the folder of a search for peaks; several make one grid";
  return options;
}

void guard_picture(const Arguments& arguments) {
  const std::vector<std::string> files = arguments.list("FILE");
  std::vector<std::filesystem::path> inputs(files.begin(), files.end());
  if (const auto overlay = arguments.text("--overlay")) inputs.emplace_back(*overlay);
  guard_output(arguments.text("--output").value_or(inputs.front().stem().string() + ".png"),
               OutputKind::picture, inputs);
}

ExitStatus plot(const Arguments& arguments, const Registry& /*registry*/) {
  guard_picture(arguments);
  // With "=" and "--", a value that starts with a dash is not taken for an option.
  std::vector<std::string> words;
  for (const Option& declared : plot_options()) {
    if (declared.name == "FILE") continue;
    for (const std::string& value : arguments.list(declared.name)) {
      words.push_back(declared.name + "=" + value);
    }
  }
  words.emplace_back("--");
  for (std::string& file : arguments.list("FILE")) words.push_back(std::move(file));
  return run_python("episweep", words);
}

}  // namespace

Command plot_command() {
  return {.name = "plot",
          .summary = "Draw a result as a PNG, PDF, SVG or GIF (needs Python with matplotlib)",
          .example = "episweep plot out.h5 -o map.pdf --at dilution=0.2",
          .options = plot_options(),
          .run = plot};
}

}  // namespace episweep
