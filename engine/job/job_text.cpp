// Writing jobs out, and telling them apart by what is written.

#include "engine/job/job_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/job/job_compartments.hpp"
#include "engine/job/job_file.hpp"
#include "engine/job/job_range.hpp"

namespace episweep {
namespace {

struct Line {
  std::string_view section;
  std::string key;
  std::string value;
};

std::string toml_string(std::string_view text) {
  std::string escaped = "\"";
  for (const char c : text) {
    const auto code = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\') escaped += '\\';
    escaped += code < ' ' || code == 0x7f ? fmt::format("\\u{:04x}", code) : std::string(1, c);
  }
  return decode_text(escaped + '"', "a path");  // TOML is UTF-8, and a path need not be
}

std::string toml_numbers(const std::vector<double>& values, bool integer) {
  const std::optional<Range> range = values.size() > 4 ? range_of(values, integer) : std::nullopt;
  if (!range) return fmt::format("[{}]", fmt::join(values, ", "));
  return fmt::format("{{ from = {}, to = {}, {}{} }}", range->from, range->to,
                     range->step ? fmt::format("step = {}", *range->step)
                                 : fmt::format("count = {}", range->count),
                     range->logarithmic ? ", scale = \"log\"" : "");
}

std::string toml_list(const Axis& axis) {
  std::vector<std::string> items(axis.values.size());
  for (std::size_t i = 0; i < items.size(); ++i) {
    items[i] = axis.words.empty() ? axis.text(i) : toml_string(axis.text(i));
  }
  return fmt::format("[{}]", fmt::join(items, ", "));
}

/// Nothing, for a parameter that the job leaves out or has under [points].
std::optional<std::string> toml_value(const Job& job, const std::string& name) {
  for (const Axis& axis : job.axes) {
    if (axis.name != name) continue;
    return axis.words.empty() ? toml_numbers(axis.values, axis.integer) : toml_list(axis);
  }
  const Settings& settings = *job.settings;
  if (settings.numbers.contains(name)) return number_text(settings.numbers.at(name));
  if (settings.words.contains(name)) return toml_string(settings.words.at(name));
  if (!settings.site_lists.contains(name)) return std::nullopt;
  std::vector<std::string> ids = settings.site_lists.at(name).ids;
  for (std::string& id : ids) id = toml_string(id);
  return fmt::format("[{}]", fmt::join(ids, ", "));
}

std::vector<Line> lines_of(const Job& job) {
  const Description& model = job.model->description();
  std::vector<Line> lines{{"", "model", toml_string(model.name)}};
  if (model.on_network) lines.push_back({"", "network", toml_string(job.settings->network)});
  lines.push_back({"", "replicas", fmt::to_string(job.replicas)});
  if (const auto seed = toml_value(job, "seed")) lines.push_back({"", "seed", *seed});
  lines.push_back({"", "independent", fmt::to_string(job.independent)});

  if (model.compartments) {
    for (const auto& [key, value] : spell_compartments(*model.compartments)) {
      lines.push_back({"compartments", key, value});
    }
  }

  for (const Parameter& parameter : job.parameters()) {
    if (parameter.name == "seed") continue;
    if (const auto value = toml_value(job, parameter.name)) {
      lines.push_back({"parameters", parameter.name, *value});
    }
  }
  if (!job.edges_digest.empty()) {
    lines.push_back({"parameters", "edges_digest", toml_string(job.edges_digest)});
  }
  for (const Axis& axis : job.axes) {
    for (const Axis& column : axis.coordinates) {
      lines.push_back({"points", column.name, toml_list(column)});
    }
  }

  const Request& record = job.record;
  std::vector<std::string> observables;
  observables.reserve(record.observables.size());
  for (const std::size_t place : record.observables) {
    observables.push_back(toml_string(model.observables[place].name));
  }
  lines.push_back({"record", "observables", fmt::format("[{}]", fmt::join(observables, ", "))});
  lines.push_back({"record", "series", fmt::to_string(record.series)});
  lines.push_back({"record", "samples", fmt::to_string(record.samples)});
  lines.push_back({"record", "snapshots",
                   toml_numbers({record.snapshots.begin(), record.snapshots.end()}, true)});
  return lines;
}

/// The keys on which results depend. The digest speaks for how an edge list was read.
std::map<std::string, std::string> identity_of(const Job& job) {
  std::map<std::string, std::string> values;
  for (Line& line : lines_of(job)) {
    std::erase(line.value, '\n');
    values[line.key] = line.section == "points" ? "points " + line.value : std::move(line.value);
  }
  values.erase("replicas");
  if (job.settings->network == "file") {
    for (const char* key : {"edges", "weights", "header"}) values.erase(key);
  }
  return values;
}

/// A long value, cut down to the part around the place where it first differs from `other`.
std::string excerpt(std::string_view value, std::string_view other) {
  constexpr std::size_t width = 160;
  if (value.size() <= width) return std::string(value);
  const std::size_t same =
      std::mismatch(value.begin(), value.end(), other.begin(), other.end()).first - value.begin();
  const std::size_t start = same < width / 2 ? 0 : same - width / 2;
  return fmt::format("{}{}{}", start > 0 ? "..." : "", value.substr(start, width),
                     start + width < value.size() ? "..." : "");
}

}  // namespace

std::string to_toml(const Job& job) {
  std::string text;
  std::string_view section;
  for (const Line& line : lines_of(job)) {
    if (line.section != section) text += fmt::format("\n[{}]\n", line.section);
    section = line.section;
    text += fmt::format("{} = {}\n", line.key, line.value);
  }
  return text;
}

std::vector<std::string> differences(const Job& before, const Job& after) {
  return differences_but(before, after, {});
}

std::vector<std::string> differences_but(const Job& before, const Job& after,
                                         std::span<const std::string> keys) {
  auto old_values = identity_of(before);
  auto new_values = identity_of(after);
  for (const auto& [key, value] : old_values) new_values.try_emplace(key, "not given");
  for (const auto& [key, value] : new_values) old_values.try_emplace(key, "not given");

  std::vector<std::string> lines;
  for (const auto& [key, was] : old_values) {
    const std::string& is = new_values.at(key);
    if (was == is || std::count(keys.begin(), keys.end(), key) > 0) continue;
    const std::string line =
        fmt::format("{}: {} -> {}", key == "edges_digest" ? "the contents of edges" : key,
                    excerpt(was, is), excerpt(is, was));
    if (key == "model") return {line};  // the rest would only follow from it
    lines.push_back(line);
  }
  return lines;
}

}  // namespace episweep
