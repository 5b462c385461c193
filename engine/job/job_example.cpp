#include "engine/job/job_example.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "engine/base/text.hpp"
#include "engine/job/job_compartments.hpp"
#include "engine/job/job_record.hpp"
#include "engine/models/networks.hpp"

namespace episweep {
namespace {

constexpr std::size_t comment_column = 28;
constexpr std::size_t line_width = 100;

/// `code` with a comment beside it, which goes on below where it does not fit.
std::string commented(std::string_view code, std::string_view comment) {
  const std::string margin = fmt::format("{:{}}#", "", comment_column);
  const bool beside = code.size() < comment_column;
  std::string text = beside ? "" : fmt::format("{}\n", code);
  std::string line = beside ? fmt::format("{:{}}#", code, comment_column) : margin;
  for (const std::string_view word : split(comment, ' ')) {
    if (line.size() + 1 + word.size() > line_width) {
      text += line + '\n';
      line = margin;
    }
    line += fmt::format(" {}", word);
  }
  return text + line + '\n';
}

std::optional<std::string> default_value(const Parameter& parameter) {
  if (parameter.fallback) return number_text(*parameter.fallback);
  if (parameter.words.empty() || !parameter.if_absent.empty()) return std::nullopt;
  return fmt::format("\"{}\"", parameter.words.front());
}

/// The allowed values in brackets. A bound that nobody would reach by mistake goes unsaid.
std::string values_note(const Parameter& parameter) {
  constexpr double far = 1e6;
  if (!parameter.words.empty()) return fmt::format(" ({})", fmt::join(parameter.words, ", "));
  if (parameter.max >= far || parameter.min <= -far) return "";
  return fmt::format(" ({} to {})", parameter.min, parameter.max);
}

std::string parameter_line(const Parameter& parameter, const Description::Example& example) {
  const std::optional<std::string> fallback = default_value(parameter);
  std::optional<std::string> value = fallback;
  for (const auto& setting : example.parameters) {
    if (setting.key == parameter.name) value = setting.value;
  }
  std::string comment = parameter.meaning + values_note(parameter);
  if (value != fallback && fallback) comment += "; if left out, " + *fallback;
  if (!parameter.if_absent.empty()) comment += "; if left out, " + parameter.if_absent;
  return commented(value ? fmt::format("{} = {}", parameter.name, *value)
                         : fmt::format("# {} =", parameter.name),
                   comment);
}

std::string top_section(const Description& model) {
  std::string text =
      fmt::format("# {}: {}\n\nmodel = \"{}\"\n", model.name, model.summary, model.name);
  if (model.on_network) {
    std::vector<std::string> names;
    for (const NetworkType& type : network_types()) names.push_back(type.name);
    text += commented(fmt::format("network = \"{}\"", model.example.network),
                      fmt::format("one of {}", fmt::join(names, ", ")));
  }
  if (model.deterministic) return text;
  return text + commented("replicas = 100", "independent runs at each point") +
         commented("seed = 1", "the same seed gives the same result, to the last bit");
}

std::string compartments_section(const Description& model) {
  if (!model.compartments) return "";
  const std::array notes{
      "# Everyone starts in the first state,\n", "# but the first cases.\n",
      "# A transition with `by` needs a neighbour in that state. A rate is a number, or names and\n"
      "# numbers with + - * / and brackets. Each name gets its value under [parameters].\n"};
  std::string text = "\n[compartments]\n";
  const auto* note = notes.begin();
  for (const auto& [key, value] : spell_compartments(*model.compartments)) {
    text += fmt::format("{}{} = {}\n", *note++, key, value);
  }
  return text;
}

std::string parameters_section(const Description& model) {
  std::string text =
      "\n# To sweep a number, give a list, as in [0.1, 0.2], or a range: { from = 0, to = 1, "
      "step = 0.1 }\n# or { from = 0.001, to = 1, count = 4, scale = \"log\" }.\n[parameters]\n";
  for (const Parameter& parameter : model.parameters) {
    text += parameter_line(parameter, model.example);
  }
  for (const NetworkType& type : network_types()) {
    if (type.name != model.example.network) continue;
    for (const Parameter& parameter : type.parameters) {
      text += parameter_line(parameter, model.example);
    }
  }
  return text;
}

std::string observable_line(const Observable& observable, const std::string& network) {
  std::string comment = observable.meaning;
  if (observable.has_series) comment += "; has a series";
  if (!observable.networks.empty()) {
    comment += fmt::format("; only on {}", fmt::join(observable.networks, ", "));
  }
  if (!observable.needs.empty()) comment += "; needs " + observable.needs;
  const bool recorded = !observable.on_request && exists_on(observable, network);
  return commented(fmt::format("  {}\"{}\",", recorded ? "" : "# ", observable.name), comment);
}

std::string record_section(const Description& model) {
  std::string text = "\n[record]\nobservables = [\n";
  for (const Observable& observable : model.observables) {
    text += observable_line(observable, model.example.network);
  }
  text += "]\n" + commented("series = false", "also the mean at every step");
  if (!model.deterministic) text += commented("samples = false", "also each replica's own values");
  if (!model.fields.empty()) {
    text += commented("snapshots = []", "steps at which the first replica's whole state is kept");
  }
  return text;
}

}  // namespace

std::string example_job(const Description& model) {
  return top_section(model) + compartments_section(model) + parameters_section(model) +
         record_section(model);
}

}  // namespace episweep
