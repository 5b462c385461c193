#include "engine/job/job_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/job/job_keys.hpp"
#include "engine/job/job_record.hpp"
#include "engine/job/job_values.hpp"
#include "engine/models/networks.hpp"
#include "engine/network/edge_list.hpp"
#include "engine/network/shared_graphs.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t max_job_bytes = 1 << 20;

/// Made absolute, so that the job means the same in any folder. A path on the command line starts
/// from the working folder if it exists there, as the shell completes it.
std::string path_of(const Entry& entry, const fs::path& job_file) {
  const fs::path path = text_of(entry);
  if (path.empty() || path.native().find('\0') != std::string::npos) {
    throw error_at(entry, entry.key + " must be the name of a file");
  }
  std::error_code absent;
  const bool from_here = entry.overrides && fs::exists(path, absent);
  return fs::absolute(from_here ? path : job_file.parent_path() / path).string();
}

void set_default(const Parameter& parameter, const JobKeys& keys, Settings& settings) {
  if (parameter.kind == Parameter::Kind::word && parameter.if_absent.empty()) {
    settings.words[parameter.name] = parameter.words.front();
  } else if (parameter.fallback) {
    settings.numbers[parameter.name] = *parameter.fallback;
  } else if (parameter.if_absent.empty()) {
    throw InputError(fmt::format("{}: {} ({}) is missing; under [parameters], give it {}",
                                 keys.file, parameter.name, parameter.meaning,
                                 allowed_values(parameter)));
  }
}

void add_axis(const Parameter& parameter, std::vector<double> values, const Entry& entry,
              Job& job) {
  job.axes.push_back({parameter.name, parameter.meaning, parameter.kind == Parameter::Kind::integer,
                      std::move(values)});
  if (job.points() <= max_points) return;
  std::vector<std::string> sizes;
  sizes.reserve(job.axes.size());
  for (const Axis& axis : job.axes)
    sizes.push_back(fmt::format("{} of {}", axis.values.size(), axis.name));
  throw error_at(entry,
                 fmt::format("the grid is too large: {} make {} points, and the limit is {}; "
                             "use fewer values",
                             fmt::join(sizes, " times "), job.points(), max_points));
}

bool is_number(const Parameter& parameter) {
  return parameter.kind == Parameter::Kind::real || parameter.kind == Parameter::Kind::integer;
}

void set_parameter(const Parameter& parameter, const JobKeys& keys, Job& job, Settings& settings) {
  const std::string& name = parameter.name;
  const Entry* entry = keys.find(name);
  if (!entry) {
    set_default(parameter, keys, settings);
  } else if (parameter.kind == Parameter::Kind::word) {
    settings.words[name] = parameter.words[word_in(*entry, text_of(*entry), parameter.words, name)];
  } else if (parameter.kind == Parameter::Kind::path) {
    settings.words[name] = path_of(*entry, keys.file);
  } else if (parameter.kind == Parameter::Kind::text) {
    settings.words[name] = text_of(*entry);
  } else if (parameter.kind == Parameter::Kind::sites) {
    settings.site_lists[name].ids = ids_of(*entry);
  } else if (Numbers numbers = numbers_of(*entry, parameter); numbers.axis) {
    add_axis(parameter, std::move(numbers.values), *entry, job);
    settings.axes.push_back(name);
  } else {
    settings.numbers[name] = numbers.values.front();
  }
}

/// The numbers come last, since a word may change what they allow.
void set_parameters(const JobKeys& keys, Job& job, Settings& settings) {
  for (const bool numbers : {false, true}) {
    for (const Parameter& parameter : job.parameters()) {
      if (is_number(parameter) == numbers) set_parameter(parameter, keys, job, settings);
    }
    if (auto variant = keys.model->variant(settings)) job.model = std::move(variant);
  }
}

InputError located(const ParameterError& error, const JobKeys& keys) {
  return InputError{fmt::format("{}: {}", keys.where(error.key()), error.what())};
}

/// Finds the sites of each list, on the network of the first point.
void find_sites(const JobKeys& keys, Job& job) {
  if (job.settings->site_lists.empty()) return;
  Settings settings = *job.settings;
  const Point first = job.point(0);
  for (auto& [key, list] : settings.site_lists) {
    std::set<Site> sites;
    try {
      for (const std::string& id : list.ids) sites.insert(site_named(first, id, key));
    } catch (const ParameterError& error) {
      throw located(error, keys);
    }
    list.sites = std::make_shared<const std::vector<Site>>(sites.begin(), sites.end());
  }
  job.settings = std::make_shared<const Settings>(std::move(settings));
}

std::uint32_t replicas_of(const JobKeys& keys) {
  const Entry* entry = keys.find("replicas");
  if (!entry) return 1;
  const Numbers numbers = numbers_of(*entry, integer("replicas", "", 1, max_replicas));
  if (numbers.axis) throw error_at(*entry, "replicas cannot be swept; give a single number");
  return keys.model->description().deterministic ? 1
                                                 : static_cast<std::uint32_t>(numbers.values[0]);
}

/// All that can be known without opening an edge list or asking the model about a point.
Job job_of(const JobKeys& keys) {
  const auto settings = std::make_shared<Settings>(
      Settings{.network = keys.network, .shared_graphs = std::make_shared<SharedGraphs>()});
  Job job;
  job.model = keys.model;
  job.settings = settings;
  job.replicas = replicas_of(keys);
  if (const Entry* entry = keys.find("independent")) job.independent = truth_of(*entry);
  set_parameters(keys, job, *settings);
  job.record = request_of(JobKeys{keys.file, job.model, keys.network, keys.entries});
  return job;
}

void load_edges(const JobKeys& keys, Job& job) {
  Settings settings = *job.settings;
  const Entry& entry = *keys.find("edges");
  EdgeList list;
  try {
    list = read_edge_list(settings.words.at("edges"), edge_list_options(settings));
  } catch (const InputError& error) {
    throw error_at(entry, error.what());
  }
  const Entry* expected = keys.find("edges_digest");
  if (expected != nullptr && text_of(*expected) != list.digest) {
    throw error_at(*expected, fmt::format("{} is not the network that this job was run on; restore "
                                          "it, or remove edges_digest to use it as it is",
                                          settings.words.at("edges")));
  }
  job.edges_digest = list.digest;
  settings.graph = list.graph;
  settings.edge_list = std::make_shared<const EdgeList>(std::move(list));
  job.settings = std::make_shared<const Settings>(std::move(settings));
}

void check_points(const Job& job, const JobKeys& keys) {
  try {
    if (job.settings->graph) check_links(job.model->description(), *job.settings->graph);
    for (std::size_t index = 0, points = job.points(); index < points; ++index) {
      const Point point = job.point(index);
      if (!keys.network.empty()) network_of(point);
      job.model->check(point);
    }
  } catch (const ParameterError& error) {
    throw located(error, keys);
  }
}

}  // namespace

Job load_job(const fs::path& file, std::span<const std::string> overrides,
             const Registry& registry) {
  return parse_job(read_text_file(file, max_job_bytes), file, overrides, registry);
}

Job parse_job(std::string_view text, const fs::path& file, std::span<const std::string> overrides,
              const Registry& registry) {
  std::vector<Entry> entries =
      read_entries(decode_text(std::string(text), file.string()), file.string());
  for (const std::string& setting : overrides) entries.push_back(read_override(setting));
  const JobKeys keys = resolve_keys(std::move(entries), file.string(), registry);
  Job job = job_of(keys);
  if (keys.network == "file") load_edges(keys, job);
  find_sites(keys, job);
  check_points(job, keys);
  job.timeline = timeline_of(job, keys);
  return job;
}

Job recall_job(std::string_view text, const fs::path& file, const Registry& registry) {
  const JobKeys keys = resolve_keys(read_entries(text, file.string()), file.string(), registry);
  Job job = job_of(keys);
  if (const Entry* digest = keys.find("edges_digest")) job.edges_digest = text_of(*digest);
  if (keys.network != "file") find_sites(keys, job);
  job.timeline = timeline_of(job, keys);
  return job;
}

}  // namespace episweep
