#include "engine/job/job_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/job/job_grid.hpp"
#include "engine/job/job_keys.hpp"
#include "engine/job/job_record.hpp"
#include "engine/job/job_screen.hpp"
#include "engine/job/job_values.hpp"
#include "engine/models/networks.hpp"
#include "engine/network/edge_list.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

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
  Job job = grid_of(keys);
  job.replicas = replicas_of(keys);
  if (const Entry* entry = keys.find("independent")) job.independent = truth_of(*entry);
  job.points_file = keys.points_file;
  return job;
}

/// A result holds its job with tables and joined ranges written out, and is rerun from that text.
void check_can_be_recorded(const Job& job, const JobKeys& keys) {
  const auto expands = [](const auto& named) {
    return named.second.is_column || joins_ranges(named.second);
  };
  const auto found = std::find_if(keys.entries.begin(), keys.entries.end(), expands);
  if (found == keys.entries.end() || to_toml(job).size() <= max_job_bytes) return;
  throw error_at(found->second,
                 "with these values written out, the job would be longer than the "
                 "limit of 1 MiB; use fewer, or axes that are single ranges");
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

Job parse(std::string_view text, const fs::path& file, std::span<const std::string> overrides,
          const Registry& registry, const JobScreen& screen) {
  std::vector<Entry> entries =
      read_entries(decode_text(std::string(text), file.string()), file.string());
  for (const std::string& setting : overrides) entries.push_back(read_override(setting));
  const JobKeys keys = resolve_keys(std::move(entries), file.string(), registry);
  Job job = job_of(keys);
  check_can_be_recorded(job, keys);
  if (keys.network == "file") load_edges(keys, job);
  find_sites(keys, job);
  if (screen) screen(job);
  check_points(job, keys);
  job.timeline = timeline_of(job, keys);
  return job;
}

}  // namespace

Job load_job(const fs::path& file, std::span<const std::string> overrides,
             const Registry& registry) {
  return load_screened_job(file, overrides, registry, {});
}

Job load_screened_job(const fs::path& file, std::span<const std::string> overrides,
                      const Registry& registry, const JobScreen& screen) {
  return parse(read_text_file(file, max_job_bytes), file, overrides, registry, screen);
}

Job parse_job(std::string_view text, const fs::path& file, std::span<const std::string> overrides,
              const Registry& registry) {
  return parse(text, file, overrides, registry, {});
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
