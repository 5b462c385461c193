#include "engine/job/job_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job.hpp"
#include "engine/job/job_compartments.hpp"
#include "engine/job/job_points.hpp"
#include "engine/job/job_values.hpp"
#include "engine/models/networks.hpp"
#include "engine/models/own_compartments.hpp"

namespace episweep {
namespace {

using Names = std::vector<std::string>;

struct SectionKeys {
  Entry::Section section;
  std::string_view place;
  Names names;
};

using Sections = std::array<SectionKeys, 4>;

template <class Items>
Names names_of(const Items& items) {
  Names names;
  names.reserve(items.size());
  for (const auto& item : items) names.push_back(item.name);
  return names;
}

Names parameter_names(const JobKeys& keys) {
  Job job;
  job.model = keys.model;
  job.settings = std::make_shared<Settings>(Settings{.network = keys.network});
  Names names = names_of(job.parameters());
  std::erase(names, "seed");
  if (keys.network == "file") names.emplace_back("edges_digest");
  return names;
}

/// Says which other networks or models have a parameter of this name, if any do.
std::string other_owners(std::string_view key, const JobKeys& keys, const Registry& registry) {
  Names networks;
  for (const NetworkType& type : network_types()) {
    if (match_name(key, names_of(type.parameters))) networks.push_back(type.name);
  }
  if (!networks.empty() && !keys.network.empty()) {
    return fmt::format("the network {}, but of {}", keys.network, fmt::join(networks, ", "));
  }
  if (keys.model->description().compartments) return "";
  Names models;
  for (const auto& model : registry.models()) {
    const Description& other = model->description();
    if (!other.compartments && match_name(key, names_of(other.parameters)))
      models.push_back(other.name);
  }
  if (models.empty()) return "";
  return fmt::format("the model {}, but of {}", keys.model->description().name,
                     fmt::join(models, ", "));
}

InputError unknown_key(const Entry& entry, const Sections& sections, const JobKeys& keys,
                       const Registry& registry) {
  const std::string key = in_quotes(entry.key);
  const bool has_table = keys.model && keys.model->description().compartments;
  if (keys.model && !has_table && entry.section == Entry::Section::compartments) {
    return error_at(entry,
                    "[compartments] is for model = \"compartments\"; set that, or remove the "
                    "section");
  }
  if (entry.is_column && entry.where == keys.points_file) {
    return error_at(entry, fmt::format("the column {} is no parameter; name those to use with "
                                       "columns = [...] under [points], or {}",
                                       key, did_you_mean(entry.key, sections.back().names)));
  }
  Names nearby;
  Names all{"parameters", "record", "points"};
  for (const auto& [section, place, names] : sections) {
    if (match_name(entry.key, names))
      return error_at(entry, fmt::format("{} belongs {}", key, place));
    if (entry.section.value_or(section) == section)
      nearby.insert(nearby.end(), names.begin(), names.end());
    all.insert(all.end(), names.begin(), names.end());
  }
  if (match_name(entry.key, std::span(all).first(3))) {
    return error_at(entry, fmt::format("{} is a section; write [{}] on a line of its own", key,
                                       fold_name(entry.key)));
  }
  if (const std::string owners = keys.model ? other_owners(entry.key, keys, registry) : "";
      !owners.empty()) {
    return error_at(entry, fmt::format("{} is not a parameter of {}; remove it, or {}", key, owners,
                                       did_you_mean(entry.key, sections.back().names)));
  }
  if (has_table && entry.section == Entry::Section::parameters && !closest_name(entry.key, all)) {
    return error_at(entry,
                    fmt::format("no rate uses {}; use it in a transition, or remove it", key));
  }
  return error_at(
      entry, fmt::format("unknown key {}; {}", key,
                         did_you_mean(entry.key, closest_name(entry.key, all) ? all : nearby)));
}

/// Otherwise one value would serve both the model and the network, or the seed.
void check_parameters_differ(const JobKeys& keys, Names names) {
  names.emplace_back("seed");
  std::sort(names.begin(), names.end());
  const auto twice = std::adjacent_find(names.begin(), names.end());
  if (twice == names.end()) return;
  const std::string other = *twice == "seed" ? "every job" : "the network " + keys.network;
  throw InputError(fmt::format(
      "{}: {} is a parameter of the model {} and of {}; rename it in the model's code{}",
      keys.where("network"), *twice, keys.model->description().name, other,
      *twice == "seed" ? "" : ", or choose another network"));
}

/// Replaces the model that stands for `compartments` with that of the job's own table.
void take_own_table(JobKeys& keys, const Sections& sections) {
  keys.model = compartments_model(read_compartments(keys));
  Names job_keys{"parameters", "record", "compartments"};
  for (const SectionKeys& section : sections) {
    job_keys.insert(job_keys.end(), section.names.begin(), section.names.end());
  }
  check_own_names(keys, job_keys);
}

/// A key that the job's model and network do not have does no harm once --set has withdrawn it, as
/// when --set also changes the network.
void drop_withdrawn(std::vector<Entry>& entries) {
  std::vector<Entry> kept;
  for (Entry& entry : entries) {
    const auto same_key = [&](const Entry& other) {
      return fold_name(other.key) == fold_name(entry.key);
    };
    if (!entry.withdraws() || std::erase_if(kept, same_key) == 0) kept.push_back(std::move(entry));
  }
  entries = std::move(kept);
}

}  // namespace

const Entry* JobKeys::find(std::string_view key) const {
  const auto found = entries.find(key);
  return found == entries.end() ? nullptr : &found->second;
}

const std::string& JobKeys::where(std::string_view key) const {
  const Entry* entry = find(key);
  return entry ? entry->where : file;
}

JobKeys resolve_keys(std::vector<Entry> entries, const std::string& file,
                     const Registry& registry) {
  Sections sections{{{Entry::Section::top,
                      "at the top of the file, above every [section]",
                      {"model", "network", "replicas", "seed", "independent"}},
                     {Entry::Section::record,
                      "under [record]",
                      {"observables", "series", "samples", "snapshots"}},
                     {Entry::Section::compartments, "under [compartments]", {}},
                     {Entry::Section::parameters, "under [parameters]", {}}}};
  JobKeys keys{.file = file, .points_file = take_points(entries, file)};
  const auto take = [&](const SectionKeys& section) {
    keys.entries.merge(take_entries(entries, section.section, section.names));
  };
  const auto choose = [&](const std::string& key, const Names& names) {
    if (const Entry* entry = keys.find(key))
      return names[word_in(*entry, text_of(*entry), names, key)];
    for (const Entry& entry : entries) {
      if (closest_name(entry.key, {&key, 1})) throw unknown_key(entry, sections, keys, registry);
    }
    throw InputError(
        fmt::format("{}: the job names no {}; put {} = \"NAME\" at its top, with one of {}", file,
                    key, key, fmt::join(names, ", ")));
  };

  take(sections[0]);
  take(sections[1]);
  keys.model = registry.find(choose("model", registry.names()));
  if (keys.model->description().on_network) {
    keys.network = choose("network", names_of(network_types()));
  } else if (const Entry* network = keys.find("network")) {
    throw error_at(*network, fmt::format("the model {} has no network; remove this key",
                                         keys.model->description().name));
  }
  const bool has_table = keys.model->description().compartments != nullptr;
  if (has_table) {
    sections[2].names = {"states", "start", "transitions"};
    take(sections[2]);
    for (const Entry& entry : entries) {
      if (entry.section == Entry::Section::compartments ||
          match_name(entry.key, sections[2].names)) {
        throw unknown_key(entry, sections, keys, registry);
      }
    }
    take_own_table(keys, sections);
  }
  sections[3].names = parameter_names(keys);
  check_parameters_differ(keys, sections[3].names);
  take(sections[3]);
  drop_withdrawn(entries);
  if (has_table) check_values_given(keys, entries);
  if (!entries.empty()) throw unknown_key(entries.front(), sections, keys, registry);
  return keys;
}

}  // namespace episweep
