#include "engine/job/growth.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <memory>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/job/job_file.hpp"
#include "engine/job/job_text.hpp"

namespace episweep {
namespace {

/// A number, or the place of a word among those of its parameter. Nothing, if a job leaves it out.
using Code = std::optional<double>;

Code code_of(const Parameter& parameter, std::string_view word) {
  const auto found = std::find(parameter.words.begin(), parameter.words.end(), word);
  if (found == parameter.words.end()) return std::nullopt;
  return static_cast<double>(found - parameter.words.begin());
}

/// A word that is left out may stand for one that could be given.
Code code_at(const Point& point, const Parameter& parameter) {
  if (parameter.kind != Parameter::Kind::word) return point.find(parameter.name);
  const std::string word = value_text(point, parameter.name);
  return code_of(parameter, word.empty() ? parameter.if_absent : word);
}

Code code_on(const Axis& axis, std::size_t place, const Parameter& parameter) {
  return axis.words.empty() ? axis.values[place] : code_of(parameter, axis.text(place));
}

const Axis* find_swept(const Job& job, std::string_view name) {
  for (const Axis* axis : job.swept()) {
    if (axis->name == name) return axis;
  }
  return nullptr;
}

bool follows_words(const Job& job, const std::string& name) {
  return std::any_of(job.word_defaults.begin(), job.word_defaults.end(),
                     [&](const auto& defaults) { return defaults.numbers.contains(name); });
}

bool varies(const Job& job, const std::string& name) {
  return find_swept(job, name) != nullptr || follows_words(job, name);
}

/// Finds on one axis the place that has the values of a point of another grid.
class AxisIndex {
 public:
  AxisIndex(const Axis& axis, std::span<const Parameter> parameters) : size_(axis.values.size()) {
    const std::span<const Axis> columns =
        axis.coordinates.empty() ? std::span(&axis, 1) : std::span(axis.coordinates);
    for (const Axis& column : columns) {
      parameters_.push_back(
          *std::find_if(parameters.begin(), parameters.end(),
                        [&](const auto& one) { return one.name == column.name; }));
    }
    for (std::size_t place = 0; place < size_; ++place) {
      std::vector<Code> codes(columns.size());
      for (std::size_t i = 0; i < codes.size(); ++i) {
        codes[i] = code_on(columns[i], place, parameters_[i]);
      }
      places_.emplace(std::move(codes), place);
    }
  }

  std::size_t size() const { return size_; }

  std::optional<std::size_t> find(const Point& point) const {
    std::vector<Code> codes(parameters_.size());
    for (std::size_t i = 0; i < codes.size(); ++i) codes[i] = code_at(point, parameters_[i]);
    const auto found = places_.find(codes);
    return found == places_.end() ? std::nullopt : std::optional(found->second);
  }

 private:
  std::size_t size_;
  std::vector<Parameter> parameters_;
  std::map<std::vector<Code>, std::size_t> places_;
};

/// Finds in a job's grid the points of a job that differs from it only in `varying`.
class GridIndex {
 public:
  GridIndex(const Job& job, std::vector<Parameter> varying) : job_(job), off_axes_(varying) {
    for (const Axis& axis : job.axes) axes_.emplace_back(axis, varying);
    std::erase_if(off_axes_, [&](const Parameter& one) { return find_swept(job, one.name); });
  }

  std::optional<std::size_t> find(const Point& point) const {
    std::size_t index = 0;
    for (const AxisIndex& axis : axes_) {
      const std::optional<std::size_t> place = axis.find(point);
      if (!place) return std::nullopt;
      index = index * axis.size() + *place;
    }
    for (const Parameter& parameter : off_axes_) {
      if (code_at(point, parameter) != code_at(job_.point(index), parameter)) return std::nullopt;
    }
    return index;
  }

 private:
  const Job& job_;
  std::vector<Parameter> off_axes_;
  std::vector<AxisIndex> axes_;
};

std::string lacking(const Point& point, std::span<const Parameter> varying) {
  std::vector<std::string> values;
  for (const Parameter& parameter : varying) {
    const std::string text = value_text(point, parameter.name);
    values.push_back(text.empty() ? "no " + parameter.name : parameter.name + " = " + text);
  }
  return fmt::format("that drops the point with {}", fmt::join(values, ", "));
}

/// An axis, or a column, that has these codes as its values.
Axis axis_of(const Parameter& parameter, std::vector<double> codes) {
  return {parameter.name, parameter.meaning, parameter.kind == Parameter::Kind::integer,
          std::move(codes), parameter.words};
}

/// The rows that the points of all the jobs have in the columns of the first that has [points].
std::optional<Axis> joined_table(std::span<const Job> jobs, std::span<const Parameter> parameters) {
  const auto model = std::find_if(jobs.begin(), jobs.end(), [](const Job& job) {
    return !job.axes.empty() && !job.axes.front().coordinates.empty();
  });
  if (model == jobs.end()) return std::nullopt;
  Axis table = model->axes.front();
  table.clear_rows();
  std::vector<Parameter> columns;
  for (Axis& column : table.coordinates) {
    const auto same = [&](const Parameter& parameter) { return parameter.name == column.name; };
    const auto parameter = std::find_if(parameters.begin(), parameters.end(), same);
    if (parameter == parameters.end()) return std::nullopt;
    column = axis_of(columns.emplace_back(*parameter), {});
  }
  std::set<std::vector<double>> known;
  for (const Job& job : jobs) {
    for (std::size_t index = 0, points = job.points(); index < points; ++index) {
      const Point point = job.point(index);
      std::vector<double> row;
      for (const Parameter& column : columns) {
        if (const Code code = code_at(point, column)) row.push_back(*code);
      }
      if (row.size() == columns.size() && known.insert(row).second) table.add_row(row);
    }
  }
  return table;
}

/// Every value that the jobs give to a parameter. None, if one of them leaves it to its default.
std::vector<double> joined_values(std::span<const Job> jobs, const Parameter& parameter) {
  std::vector<double> codes;
  for (const Job& job : jobs) {
    const Axis* axis = find_swept(job, parameter.name);
    for (std::size_t place = 0; place < (axis ? axis->values.size() : 1); ++place) {
      const Code code = axis ? code_on(*axis, place, parameter) : code_at(job.point(0), parameter);
      if (!code || follows_words(job, parameter.name)) return {};
      codes.push_back(*code);
    }
  }
  std::sort(codes.begin(), codes.end());
  codes.erase(std::unique(codes.begin(), codes.end()), codes.end());
  return codes;
}

Job joined(std::span<const Job> jobs) {
  Job job = jobs.front();
  const std::vector<Parameter> parameters = job.parameters();
  Settings settings = *job.settings;
  job.axes.clear();
  if (std::optional<Axis> table = joined_table(jobs, parameters)) job.axes.push_back(*table);

  auto points = static_cast<double>(job.points());
  for (const Parameter& parameter : parameters) {
    const bool of_the_file = settings.network == "file" &&
                             parameter.kind == Parameter::Kind::word &&
                             &parameter >= &parameters[job.model->description().parameters.size()];
    if (of_the_file || find_swept(job, parameter.name)) continue;
    std::vector<double> codes = joined_values(jobs, parameter);
    const auto sweeps = [&](const Job& one) { return find_swept(one, parameter.name) != nullptr; };
    if (codes.empty()) {
      settings.numbers.erase(parameter.name);
    } else if (codes.size() > 1 || std::any_of(jobs.begin(), jobs.end(), sweeps)) {
      points *= static_cast<double>(codes.size());
      job.axes.push_back(axis_of(parameter, std::move(codes)));
    }
  }
  if (points > max_points) {
    throw InputError(
        fmt::format("a grid that spans these results has {:.0f} points, and the limit "
                    "is {}; keep them apart",
                    points, max_points));
  }

  settings.axes.clear();
  for (const Axis* axis : job.swept()) {
    settings.numbers.erase(axis->name);
    settings.words.erase(axis->name);
    if (axis->words.empty()) settings.axes.push_back(axis->name);
  }
  job.settings = std::make_shared<const Settings>(std::move(settings));
  // An observable may change its name when a parameter becomes an axis.
  if (auto variant = job.plain_model->variant(job.point(0).settings())) {
    job.model = std::move(variant);
  }
  Registry registry;
  registry.add(job.plain_model);
  return recall_job(to_toml(job), "the joined job", registry);
}

/// Whether a job that spans both could be written at all.
bool can_join(const Job& first, const Job& other) {
  std::vector<std::string> keys{"observables"};
  for (const Parameter& parameter : first.parameters()) keys.push_back(parameter.name);
  return first.record.observables == other.record.observables &&
         differences_but(first, other, keys).empty();
}

}  // namespace

Embedding embed(const Job& inner, const Job& outer) {
  std::vector<std::string> changes = differences(inner, outer);
  if (changes.empty()) return {.same_grid = true};

  std::vector<Parameter> varying = outer.parameters();
  std::erase_if(varying, [&](const auto& one) {
    return !varies(inner, one.name) && !varies(outer, one.name);
  });
  std::vector<std::string> keys;
  keys.reserve(varying.size() + 1);
  for (const Parameter& parameter : varying) keys.push_back(parameter.name);
  // An observable may change its name when a parameter becomes an axis.
  if (inner.record.observables == outer.record.observables) keys.emplace_back("observables");
  if (!differences_but(inner, outer, keys).empty()) return {.obstacles = std::move(changes)};

  const GridIndex grid(outer, varying);
  std::vector<std::uint32_t> places(inner.points());
  for (std::size_t index = 0; index < places.size(); ++index) {
    const Point point = inner.point(index);
    const std::optional<std::size_t> place = grid.find(point);
    if (!place) {
      changes.push_back(lacking(point, varying));
      return {.obstacles = std::move(changes)};
    }
    places[index] = static_cast<std::uint32_t>(*place);
  }
  return {.places = std::move(places)};
}

Job spanning_job(std::span<const Job> jobs) {
  const Job& largest = *std::max_element(
      jobs.begin(), jobs.end(), [](const Job& a, const Job& b) { return a.points() < b.points(); });
  const auto fits = [&](const Job& job) { return embed(job, largest).obstacles.empty(); };
  if (std::all_of(jobs.begin(), jobs.end(), fits)) return largest;
  const auto joins = [&](const Job& job) { return can_join(jobs.front(), job); };
  return std::all_of(jobs.begin(), jobs.end(), joins) ? joined(jobs) : jobs.front();
}

}  // namespace episweep
