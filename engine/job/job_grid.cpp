#include "engine/job/job_grid.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "engine/job/job_record.hpp"
#include "engine/job/job_values.hpp"
#include "engine/models/networks.hpp"
#include "engine/network/shared_graphs.hpp"

namespace episweep {
namespace {

using Words = decltype(Settings::words);
using Rows = std::vector<std::size_t>;

bool is_number(const Parameter& parameter) {
  return parameter.kind == Parameter::Kind::real || parameter.kind == Parameter::Kind::integer;
}

std::vector<double> counting(std::size_t size) {
  std::vector<double> values(size);
  std::iota(values.begin(), values.end(), 0.0);
  return values;
}

template <class Items>
auto* find_named(Items& items, std::string_view name) {
  const auto found =
      std::find_if(items.begin(), items.end(), [&](const auto& item) { return item.name == name; });
  return found == items.end() ? nullptr : &*found;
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

/// Reads the values that a job gives, without the defaults and the ranges of its numbers.
class GridReader {
 public:
  GridReader(const JobKeys& keys, Job& job, Settings& settings)
      : keys_(keys), job_(job), settings_(settings) {}

  void read(const Parameter& parameter) {
    const std::string& name = parameter.name;
    const Entry* entry = keys_.find(name);
    if (entry == nullptr) {
      if (!is_number(parameter)) set_default(parameter, keys_, settings_);
    } else if (is_number(parameter)) {
      read_numbers(parameter, *entry);
    } else if (parameter.kind == Parameter::Kind::word) {
      read_words(parameter, *entry);
    } else if (entry->is_column) {
      throw error_at(*entry, name + " cannot be swept; give it under [parameters]");
    } else if (parameter.kind == Parameter::Kind::path) {
      settings_.words[name] = path_of(*entry, keys_.file);
    } else if (parameter.kind == Parameter::Kind::text) {
      settings_.words[name] = text_of(*entry);
    } else {
      settings_.site_lists[name].ids = ids_of(*entry);
    }
  }

  void finish() {
    if (!job_.axes.empty() && !job_.axes.front().coordinates.empty()) {
      refuse_repeated_rows(job_.axes.front());
    }
    for (const Axis* axis : job_.swept()) {
      if (axis->words.empty()) settings_.axes.push_back(axis->name);
    }
  }

 private:
  void read_numbers(const Parameter& parameter, const Entry& entry) {
    const bool integer = parameter.kind == Parameter::Kind::integer;
    Numbers numbers = unchecked_numbers(entry, integer);
    if (!numbers.axis) {
      fix(entry, settings_.numbers, numbers.values.front());
      return;
    }
    if (!entry.is_column) refuse_repeats(entry, numbers.values);
    sweep(entry, {parameter.name, parameter.meaning, integer, std::move(numbers.values)});
  }

  void read_words(const Parameter& parameter, const Entry& entry) {
    const auto proper = [&](const std::string& typed) -> const std::string& {
      return parameter.words[word_in(entry, typed, parameter.words, parameter.name)];
    };
    if (entry.value.kind != Entry::Value::Kind::list) {
      if (const std::string text = text_of(entry); text.find(',') == std::string::npos) {
        fix(entry, settings_.words, proper(text));
        return;
      }
    }
    if (keys_.network == "file" && find_named(network_type("file").parameters, parameter.name)) {
      throw error_at(entry, entry.key + " says how the network is read, and cannot be swept");
    }
    Axis axis{parameter.name, parameter.meaning, false, {}};
    for (const std::string& typed : texts_of(entry)) {
      const std::string& word = proper(typed);
      const auto known = std::find(axis.words.begin(), axis.words.end(), word);
      axis.values.push_back(static_cast<double>(known - axis.words.begin()));
      if (known == axis.words.end()) {
        axis.words.push_back(word);
      } else if (!entry.is_column) {
        throw error_at(entry, fmt::format("{} has the value {} twice; keep one", entry.key, word));
      }
    }
    if (axis.values.empty())
      throw error_at(entry, entry.key + " is an empty list; give it a value");
    sweep(entry, std::move(axis));
  }

  template <class Value>
  static void fix(const Entry& entry, std::map<std::string, Value, std::less<>>& values,
                  Value value) {
    if (entry.is_column) {
      throw error_at(entry, fmt::format("under [points], {0} needs a list with a value for each "
                                        "point; or give one {0} under [parameters]",
                                        entry.key));
    }
    values[entry.key] = std::move(value);
  }

  void sweep(const Entry& entry, Axis axis) {
    if (entry.is_column) {
      add_column(entry, std::move(axis));
    } else {
      job_.axes.push_back(std::move(axis));
    }
    if (job_.points() <= max_points) return;
    std::vector<std::string> sizes;
    sizes.reserve(job_.axes.size());
    for (const Axis& each : job_.axes) {
      sizes.push_back(fmt::format("{} of {}", each.values.size(), each.name));
    }
    throw error_at(entry,
                   fmt::format("the grid is too large: {} make {} points, and the limit is {}; "
                               "use fewer values",
                               fmt::join(sizes, " times "), job_.points(), max_points));
  }

  void add_column(const Entry& entry, Axis column) {
    if (job_.axes.empty() || job_.axes.front().coordinates.empty()) {
      const Description& model = keys_.model->description();
      if (find_named(model.parameters, point_axis) || find_named(model.observables, point_axis)) {
        throw error_at(entry,
                       "[points] makes an axis 'point', and the model has that name too; "
                       "rename it there");
      }
      job_.axes.insert(job_.axes.begin(), {std::string(point_axis), "row of [points]", true,
                                           counting(column.values.size())});
    }
    Axis& table = job_.axes.front();
    if (column.values.size() != table.values.size()) {
      throw error_at(entry, fmt::format("{} and {} have {} and {} values; under [points], give "
                                        "each a value for every point",
                                        table.coordinates.front().name, column.name,
                                        table.values.size(), column.values.size()));
    }
    table.coordinates.push_back(std::move(column));
  }

  void refuse_repeated_rows(const Axis& table) const {
    std::map<std::vector<double>, std::size_t> first_rows;
    for (std::size_t row = 0; row < table.values.size(); ++row) {
      if (first_rows.emplace(table.row(row), row).second) continue;
      std::vector<std::string> values;
      values.reserve(table.coordinates.size());
      for (const Axis& column : table.coordinates) {
        values.push_back(fmt::format("{} = {}", column.name, column.text(row)));
      }
      throw error_at(*keys_.find(table.coordinates.front().name),
                     fmt::format("[points] has {} twice; keep one", fmt::join(values, ", ")));
    }
  }

  const JobKeys& keys_;
  Job& job_;
  Settings& settings_;
};

Words with_words_at(const Axis& axis, std::size_t place, Words words) {
  if (!axis.words.empty()) words[axis.name] = axis.text(place);
  for (const Axis& column : axis.coordinates) {
    if (!column.words.empty()) words[column.name] = column.text(place);
  }
  return words;
}

/// Each combination of the swept words, with the rows of [points] that it occurs in.
std::map<Words, Rows> word_combinations(const Job& job) {
  std::map<Words, Rows> combinations{{}};
  for (const Axis& axis : job.axes) {
    if (axis.words.empty() && axis.coordinates.empty()) continue;
    for (const auto& [words, rows] : std::exchange(combinations, {})) {
      for (std::size_t place = 0; place < axis.values.size(); ++place) {
        Rows& own = combinations.try_emplace(with_words_at(axis, place, words), rows).first->second;
        if (!axis.coordinates.empty()) own.push_back(place);
      }
    }
  }
  return combinations;
}

/// What the job would be with its swept words fixed at one combination.
struct Version {
  Words words;
  Job job;  ///< with its model and record, and with settings that hold the defaults alone
};

/// The values that the job gives to a parameter, in these rows if it is a column.
std::vector<double> given_numbers(const Job& job, const Entry& entry, const Rows& rows) {
  for (const Axis* axis : job.swept()) {
    if (axis->name != entry.key) continue;
    if (!entry.is_column) return axis->values;
    std::vector<double> values;
    values.reserve(rows.size());
    for (const std::size_t row : rows) values.push_back(axis->values[row]);
    return values;
  }
  return {job.settings->numbers.at(entry.key)};
}

/// The model is asked twice, since a word may change what the numbers allow.
Version version_of(const JobKeys& keys, const Job& job, const Words& words, const Rows& rows) {
  const auto defaults = std::make_shared<Settings>(Settings{.network = keys.network});
  Job own;
  own.model = keys.model;
  own.settings = defaults;
  const auto ask = [&](const Settings& settings) {
    if (auto variant = keys.model->variant(settings)) own.model = std::move(variant);
  };

  Settings all = *job.settings;
  all.words.insert(words.begin(), words.end());
  ask({.network = keys.network, .words = all.words, .site_lists = all.site_lists});
  for (const Parameter& parameter : own.parameters()) {
    if (!is_number(parameter)) continue;
    if (const Entry* entry = keys.find(parameter.name)) {
      check_range(*entry, parameter, given_numbers(job, *entry, rows));
    } else {
      set_default(parameter, keys, *defaults);
    }
  }
  all.numbers.insert(defaults->numbers.begin(), defaults->numbers.end());
  ask(all);
  own.record = request_of(JobKeys{keys.file, own.model, keys.network, keys.entries});
  return {words, std::move(own)};
}

/// Whether the results of two versions can lie in the same datasets.
bool record_alike(const Job& a, const Job& b) {
  const auto alike = [&](std::size_t place) {
    const Observable& first = a.model->description().observables[place];
    const Observable& second = b.model->description().observables[place];
    return first.name == second.name && first.bound == second.bound;
  };
  const std::vector<std::size_t>& places = a.record.observables;
  return places == b.record.observables && std::all_of(places.begin(), places.end(), alike);
}

/// The model that offers most speaks for all, and a variant's wording is the more general.
void choose_model(const JobKeys& keys, std::span<const Version> versions, Job& job) {
  const auto breadth = [&](const Version& version) {
    return std::pair(version.job.model->description().observables.size(),
                     version.job.model != keys.model);
  };
  const Version& chosen = *std::max_element(
      versions.begin(), versions.end(),
      [&](const Version& a, const Version& b) { return breadth(a) < breadth(b); });
  for (const Version& version : versions) {
    if (record_alike(chosen.job, version.job)) continue;
    const auto [one, other] =
        std::mismatch(chosen.words.begin(), chosen.words.end(), version.words.begin());
    throw error_at(*keys.find(one->first),
                   fmt::format("{} = {} and {} record different observables; list under [record] "
                               "those that both have, or run them as separate jobs",
                               one->first, one->second, other->second));
  }
  job.model = chosen.job.model;
  job.record = chosen.job.record;
}

/// The defaults that all versions have go into the settings, and the others stay with their words.
void share_defaults(std::span<const Version> versions, Job& job, Settings& settings) {
  for (const Version& version : versions) {
    Job::WordDefaults own{.words = version.words};
    for (const auto& number : version.job.settings->numbers) {
      const auto has_it = [&](const Version& other) {
        const auto found = other.job.settings->numbers.find(number.first);
        return found != other.job.settings->numbers.end() && *found == number;
      };
      const bool shared = std::all_of(versions.begin(), versions.end(), has_it);
      (shared ? settings.numbers : own.numbers).insert(number);
    }
    if (!own.numbers.empty()) job.word_defaults.push_back(std::move(own));
  }
}

/// An axis may be a probability under one word and a rate under another.
void set_meaning(std::span<const Version> versions, Axis& axis) {
  for (Axis& column : axis.coordinates) set_meaning(versions, column);
  if (!axis.coordinates.empty()) return;
  std::vector<std::string> meanings;
  for (const Version& version : versions) {
    const std::vector<Parameter> parameters = version.job.parameters();
    const std::string& meaning = find_named(parameters, axis.name)->meaning;
    if (std::count(meanings.begin(), meanings.end(), meaning) == 0) meanings.push_back(meaning);
  }
  axis.meaning = fmt::to_string(fmt::join(meanings, ", or "));
}

}  // namespace

Job grid_of(const JobKeys& keys) {
  const auto settings = std::make_shared<Settings>(
      Settings{.network = keys.network, .shared_graphs = std::make_shared<SharedGraphs>()});
  Job job;
  job.model = job.plain_model = keys.model;
  job.settings = settings;
  GridReader reader(keys, job, *settings);
  for (const Parameter& parameter : job.parameters()) reader.read(parameter);
  reader.finish();

  std::vector<Version> versions;
  for (const auto& [words, rows] : word_combinations(job)) {
    versions.push_back(version_of(keys, job, words, rows));
  }
  choose_model(keys, versions, job);
  share_defaults(versions, job, *settings);
  for (Axis& axis : job.axes) set_meaning(versions, axis);
  return job;
}

}  // namespace episweep
