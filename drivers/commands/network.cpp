#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <string>
#include <vector>

#include "drivers/commands/commands.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job_file.hpp"
#include "engine/job/job_values.hpp"
#include "engine/models/networks.hpp"
#include "engine/network/statistics.hpp"

namespace episweep {
namespace {

constexpr std::size_t max_networks_shown = 10;

void print_line(std::string_view label, std::string_view text) {
  fmt::print("{:<16}{}\n", label, text);
}

std::string figure(double value) {
  return std::isfinite(value) ? fmt::format("{:.5g}", value) : "none";
}

void print_statistics(const NetworkStatistics& all, bool weighted) {
  print_line("sites", count_text(all.sites));
  print_line("links", count_text(all.links));
  print_line("components",
             fmt::format("{}; the largest has {}, and {} no link", count_text(all.components.count),
                         count_text(all.components.largest, "site"),
                         count_text(all.isolated) + (all.isolated == 1 ? " has" : " have")));
  print_line("<k>", figure(all.mean_degree));
  print_line("<k^2>", figure(all.mean_squared_degree));
  print_line("largest degree", count_text(all.max_degree));

  fmt::print("\nMean-field thresholds of b / c, in continuous time:\n");
  for (const auto& [contact, at] :
       {std::pair{"per-edge", all.per_edge}, {"fraction", all.fraction}}) {
    print_line(contact, fmt::format("SIR {:<12}SIS {}", figure(at.sir), figure(at.sis)));
  }
  if (weighted) return;
  fmt::print("and of b, in synchronous steps with c = 1:\n");
  print_line("per-edge",
             "SIR " + (all.transmissibility <= 1 ? figure(all.transmissibility) : "none"));
}

void print_file(const EdgeList& list) {
  const Graph& graph = *list.graph;
  print_line("form",
             fmt::format("{}; {}, {}", list.form, graph.is_directed() ? "directed" : "undirected",
                         graph.is_weighted() ? "weighted" : "unweighted"));
  print_line("ids", fmt::format("{} to {}", in_quotes(list.ids.id(0)),
                                in_quotes(list.ids.id(list.ids.size() - 1))));
  print_line("digest", list.digest);
  print_line("dropped", list.dropped());
  if (graph.is_weighted()) {
    const auto weights = graph.weights().first(graph.weights().size() - 1);
    const auto [least, most] = std::minmax_element(weights.begin(), weights.end());
    const double sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    print_line("weights", fmt::format("{} to {}, with mean {}", figure(*least), figure(*most),
                                      figure(sum / static_cast<double>(weights.size()))));
  }
  print_statistics(statistics_of(graph), graph.is_weighted());
}

/// The network of the point's first replica.
void print_drawn(const Job& job, std::size_t point, const std::string& values) {
  const NetworkSpec spec = network_of(job.point(point));
  print_line("form", job.settings->network + values +
                         (spec.is_redrawn() ? "; this is replica 0, and each draws its own" : ""));
  if (spec.lattice || spec.kind == NetworkKind::complete) {
    const std::uint32_t degree = spec.lattice ? spec.lattice->degree : spec.sites - 1;
    print_statistics(regular_statistics(spec.sites, degree), false);
  } else {
    print_statistics(statistics_of(Network(spec).draw({job.stream_seed(point), 0})), false);
  }
}

/// The places on an axis that differ in the parameters `own`, each with those values spelt out.
std::vector<std::pair<std::size_t, std::string>> choices_on(const Axis& axis,
                                                            const std::vector<std::string>& own) {
  const std::span<const Axis> columns =
      axis.coordinates.empty() ? std::span(&axis, 1) : std::span(axis.coordinates);
  std::vector<std::pair<std::size_t, std::string>> choices;
  for (std::size_t place = 0; place < axis.values.size(); ++place) {
    std::string text;
    for (const Axis& column : columns) {
      if (std::count(own.begin(), own.end(), column.name) == 0) continue;
      text += fmt::format(", {} = {}", column.name, column.text(place));
    }
    const auto same = [&](const auto& choice) { return choice.second == text; };
    if (std::none_of(choices.begin(), choices.end(), same)) choices.emplace_back(place, text);
    if (choices.size() > max_networks_shown) break;
  }
  return choices;
}

/// One block for each combination of the network's own axes.
void print_grid(const Job& job) {
  const std::vector<std::string> own = parameter_names(network_type(job.settings->network));
  std::vector<std::pair<std::size_t, std::string>> networks{{0, ""}};
  std::size_t stride = job.points();
  bool more = false;
  for (const Axis& axis : job.axes) {
    stride /= axis.values.size();
    const std::vector<std::pair<std::size_t, std::string>> choices = choices_on(axis, own);
    for (const auto& [point, values] : std::exchange(networks, {})) {
      for (const auto& [place, text] : choices) {
        more = more || networks.size() == max_networks_shown;
        if (networks.size() == max_networks_shown) break;
        networks.emplace_back(point + place * stride, values + text);
      }
    }
  }
  for (const auto& [point, values] : networks) {
    if (point > 0) fmt::print("\n");
    print_drawn(job, point, values);
  }
  if (more) fmt::print("\nThe job has more networks; choose one with --set.\n");
}

/// A job is known by its name, or by a line that names its model. A pipe cannot be read twice.
bool is_job(const std::filesystem::path& file) {
  constexpr std::size_t most_bytes = 1 << 16;
  if (fold_name(file.extension().string()) == ".toml") return true;
  std::error_code no_size;
  if (std::filesystem::file_size(file, no_size) > most_bytes) return false;
  const std::string text = read_text_file(file, max_edge_list_bytes);
  const std::vector<std::string_view> lines =
      split(std::string_view(text).substr(0, most_bytes), '\n');
  return std::any_of(lines.begin(), lines.end(),
                     [](std::string_view line) { return fold_name(line).starts_with("model="); });
}

/// The keys of a `file` network, from --set alone.
EdgeListOptions options_of(const std::vector<std::string>& overrides) {
  const NetworkType& type = network_type("file");
  std::vector<std::string> names = parameter_names(type);
  std::erase(names, "edges");
  std::vector<Entry> entries(overrides.size());
  std::transform(overrides.begin(), overrides.end(), entries.begin(), read_override);
  const Entries known = take_entries(entries, Entry::Section::parameters, names);
  if (!entries.empty()) {
    throw error_at(entries.front(), fmt::format("{} is no key of a network's file; {}",
                                                in_quotes(entries.front().key),
                                                did_you_mean(entries.front().key, names)));
  }
  Settings settings;
  for (const Parameter& parameter : type.parameters) {
    const std::string& name = parameter.name;
    if (!known.contains(name)) continue;
    const Entry& entry = known.at(name);
    if (parameter.kind == Parameter::Kind::integer) {
      const Numbers numbers = numbers_of(entry, parameter);
      if (numbers.axis) throw error_at(entry, name + " takes a single number here");
      settings.numbers[name] = numbers.values.front();
    } else if (parameter.kind == Parameter::Kind::word) {
      settings.words[name] = parameter.words[word_in(entry, text_of(entry), parameter.words, name)];
    } else {
      settings.words[name] = text_of(entry);
    }
  }
  return edge_list_options(settings);
}

/// Someone who asks what a file holds has yet to decide about its weights.
EdgeList read_file(const std::filesystem::path& file, EdgeListOptions options) {
  const std::string text = read_text_file(file, max_edge_list_bytes);
  const auto parse = [&] {
    EdgeList list = parse_edge_list(text, file.string(), options);
    for (const std::string& warning : list.warnings) log_warning("{}: {}", file.string(), warning);
    return list;
  };
  try {
    return parse();
  } catch (const ParameterError& error) {
    if (error.key() != "weights") throw;
    log_warning("weights are ignored below, but a job would stop at {}", error.what());
    options.ignore_weights = true;
    return parse();
  }
}

ExitStatus network(const Arguments& arguments, const Registry& registry) {
  const std::filesystem::path file = arguments.text("FILE").value();
  const std::vector<std::string> overrides = arguments.list("--set");
  if (!is_job(file)) {
    print_file(read_file(file, options_of(overrides)));
    return ExitStatus::complete;
  }
  const Job job = load_job(file, overrides, registry);
  if (job.settings->network.empty()) {
    throw InputError(fmt::format("{}: the model {} has no network", file.string(),
                                 job.model->description().name));
  }
  if (job.settings->edge_list) {
    print_file(*job.settings->edge_list);
  } else {
    print_grid(job);
  }
  return ExitStatus::complete;
}

}  // namespace

Command network_command() {
  return {.name = "network",
          .summary = "Describe a network: its size, degrees and mean-field thresholds",
          .example = "episweep network contacts.gz --set source_column=2 --set target_column=3",
          .options = {{.name = "FILE", .help = "A network's file, or a job", .required = true},
                      {.name = "--set",
                       .help = "Give a key as a job would, as in weights=use or directed=true",
                       .kind = Option::Kind::many,
                       .value_name = "KEY=VALUE"}},
          .run = network};
}

}  // namespace episweep
