#include "analysis/selection.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <set>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

/// Orders the dimension's places by their values on this axis, and gives it that name.
void sort_along(Dimension& dimension, const Axis& axis) {
  std::sort(dimension.places.begin(), dimension.places.end(),
            [&](std::size_t a, std::size_t b) { return axis.values[a] < axis.values[b]; });
  dimension.name = axis.name;
  dimension.values.clear();
  for (const std::size_t place : dimension.places) dimension.values.push_back(axis.values[place]);
}

Dimension sorted_dimension(const Axis& axis) {
  Dimension dimension{{}, {}, std::vector<std::size_t>(axis.values.size()), axis};
  std::iota(dimension.places.begin(), dimension.places.end(), 0);
  sort_along(dimension, axis);
  return dimension;
}

/// Pictures print six digits, and what they print can be typed back. Whole numbers must be exact.
double slack(double value) {
  return value == std::round(value) ? 0 : 5e-6 * std::abs(value);
}

std::size_t find_value(const Dimension& dimension, double wanted, const std::string& where) {
  const std::vector<double>& values = dimension.values;
  const std::size_t after = std::lower_bound(values.begin(), values.end(), wanted) - values.begin();
  const std::size_t above = std::min(after, values.size() - 1);
  const std::size_t below = after > 0 ? after - 1 : 0;
  const std::size_t nearest = wanted - values[below] < values[above] - wanted ? below : above;
  if (std::abs(values[nearest] - wanted) <= slack(values[nearest])) return nearest;
  throw InputError(fmt::format("{}: {} has no such value; try {}{}", where, dimension.name,
                               number_text(values[below]),
                               above == below ? "" : " or " + number_text(values[above])));
}

/// The places in `dimension.values` of VALUE, or of FROM:TO with either end left out.
std::vector<std::size_t> find_values(const Dimension& dimension, std::string_view text,
                                     const std::string& where) {
  const std::vector<std::string_view> ends = split(text, ':');
  if (ends.size() == 1) return {find_value(dimension, parse_number(text, where), where)};
  if (ends.size() != 2) throw InputError(where + ": write a range as FROM:TO");

  constexpr double infinity = std::numeric_limits<double>::infinity();
  const double from = trim(ends[0]).empty() ? -infinity : parse_number(ends[0], where);
  const double to = trim(ends[1]).empty() ? infinity : parse_number(ends[1], where);
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < dimension.values.size(); ++i) {
    const double value = dimension.values[i];
    if (value + slack(value) >= from && value - slack(value) <= to) found.push_back(i);
  }
  if (!found.empty()) return found;
  throw InputError(fmt::format("{}: {} has no value in that range; it runs from {} to {}", where,
                               dimension.name, number_text(dimension.values.front()),
                               number_text(dimension.values.back())));
}

/// The values of an axis or a coordinate that a word, a number or a range stands for.
std::vector<double> chosen_values(const Axis& axis, std::string_view text,
                                  const std::string& where) {
  if (!axis.words.empty()) {
    if (const auto word = match_name(trim(text), axis.words)) return {static_cast<double>(*word)};
    throw InputError(fmt::format("{}: {} has no such value; {}", where, axis.name,
                                 did_you_mean(trim(text), axis.words)));
  }
  const std::set<double> distinct(axis.values.begin(), axis.values.end());
  const Dimension sorted{axis.name, {distinct.begin(), distinct.end()}, {}};
  std::vector<double> values;
  for (const std::size_t i : find_values(sorted, text, where)) values.push_back(sorted.values[i]);
  return values;
}

/// Keeps the places of a dimension at which `axis` has one of the values.
void keep(Dimension& dimension, const Axis& axis, const std::set<double>& values) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < dimension.places.size(); ++i) {
    if (!values.contains(axis.values[dimension.places[i]])) continue;
    dimension.values[kept] = dimension.values[i];
    dimension.places[kept++] = dimension.places[i];
  }
  dimension.values.resize(kept);
  dimension.places.resize(kept);
}

/// How far apart the file puts neighbours along a dimension; 0 if the array does not have it.
std::size_t stride_in(const Array& array, const std::string& dimension) {
  std::size_t stride = 1;
  for (std::size_t i = array.dimensions.size(); i-- > 0; stride *= array.shape[i]) {
    if (array.dimensions[i] == dimension) return stride;
  }
  return 0;
}

}  // namespace

std::string Dimension::label(std::size_t i) const {
  std::vector<std::string> parts;
  for (const Axis& axis : parameters()) {
    const std::size_t place = places[i];
    parts.push_back(axis.words.empty() ? fmt::format("{} = {:.10g}", axis.name, axis.values[place])
                                       : fmt::format("{} = {}", axis.name, axis.text(place)));
  }
  return fmt::to_string(fmt::join(parts, ", "));
}

Selection::Selection(const ResultReader& result, std::span<const std::string> at,
                     std::span<const std::string> extra)
    : result_(&result) {
  for (const Axis& axis : result.axes()) dimensions_.push_back(sorted_dimension(axis));
  for (const std::string& name : extra) {
    dimensions_.push_back(sorted_dimension({name, "", false, result.read(name).values}));
  }
  choose(at);
}

void Selection::choose(std::span<const std::string> at) {
  std::map<std::pair<std::size_t, const Axis*>, std::set<double>> wanted;
  for (const std::string_view choice : at) {
    const std::string where = "--at " + in_quotes(choice);
    const std::size_t equals = choice.find('=');
    if (equals == std::string_view::npos) throw InputError(where + ": write AXIS=VALUE");
    const auto [dimension, axis] = look_up(trim(choice.substr(0, equals)));
    const std::vector<double> values = chosen_values(*axis, choice.substr(equals + 1), where);
    wanted[{dimension, axis}].insert(values.begin(), values.end());
  }
  for (const auto& [named, values] : wanted) {
    Dimension& dimension = dimensions_[named.first];
    keep(dimension, *named.second, values);
    if (!dimension.places.empty()) continue;
    throw InputError(fmt::format("{} has no point with {}; 'export' lists those that it has",
                                 result_->path().string(), fmt::join(at, " and ")));
  }
}

Selection::Named Selection::look_up(std::string_view name) const {
  std::vector<Named> all;
  for (std::size_t d = 0; d < dimensions_.size(); ++d) {
    all.push_back({d, &dimensions_[d].stored});
    for (const Axis& column : dimensions_[d].stored.coordinates) all.push_back({d, &column});
  }
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const Named& named : all) names.push_back(named.axis->name);
  if (const std::optional<std::size_t> place = match_name(name, names)) return all[*place];
  throw InputError(fmt::format("{} has no axis {}; {}", result_->path().string(), in_quotes(name),
                               names.empty() ? "it is a single point" : did_you_mean(name, names)));
}

std::size_t Selection::find(std::string_view name) const {
  return look_up(name).dimension;
}

std::size_t Selection::along(std::string_view name) {
  const auto [place, axis] = look_up(name);
  if (!axis->words.empty()) {
    throw InputError(
        fmt::format("{0} has words, not numbers; name another axis, and choose among "
                    "the words with --at {0}={1}",
                    axis->name, axis->words.front()));
  }
  Dimension& dimension = dimensions_[place];
  sort_along(dimension, *axis);
  const auto twice = std::adjacent_find(dimension.values.begin(), dimension.values.end());
  if (twice == dimension.values.end()) return place;
  const auto i = static_cast<std::size_t>(twice - dimension.values.begin());
  throw InputError(
      fmt::format("two points have the same {} ({}; and {}); choose between them with "
                  "--at",
                  axis->name, dimension.label(i), dimension.label(i + 1)));
}

void Selection::keep_first(std::size_t dimension) {
  dimensions_[dimension].values.resize(1);
  dimensions_[dimension].places.resize(1);
}

std::vector<double> Selection::read(std::string_view dataset) const {
  const Array array = result_->read(dataset);
  for (std::size_t i = 0; i < array.dimensions.size(); ++i) {
    const auto same = [&](const Dimension& known) {
      return known.stored.name == array.dimensions[i];
    };
    if (array.shape[i] == 1 || std::any_of(dimensions_.begin(), dimensions_.end(), same)) continue;
    throw InputError(
        fmt::format("{}: {} varies along {}, which is no axis of the result; save the "
                    "file again with one value of it, or with its former name",
                    result_->path().string(), array.name, array.dimensions[i]));
  }
  std::vector<std::size_t> offsets{0};
  for (const Dimension& dimension : dimensions_) {
    const std::size_t stride = stride_in(array, dimension.stored.name);
    std::vector<std::size_t> finer;
    finer.reserve(offsets.size() * dimension.places.size());
    for (const std::size_t offset : offsets) {
      for (const std::size_t place : dimension.places) finer.push_back(offset + place * stride);
    }
    offsets = std::move(finer);
  }
  std::vector<double> values;
  values.reserve(offsets.size());
  for (const std::size_t offset : offsets) values.push_back(array.values.at(offset));
  return values;
}

std::size_t Selection::stride(std::size_t dimension) const {
  std::size_t stride = 1;
  for (std::size_t i = dimension + 1; i < dimensions_.size(); ++i) {
    stride *= dimensions_[i].values.size();
  }
  return stride;
}

std::vector<std::string> choose_observables(const ResultReader& result,
                                            std::span<const std::string> asked,
                                            std::string_view suffix) {
  std::vector<std::string> known = result.observables();
  std::erase_if(known,
                [&](const std::string& name) { return !result.has(name + std::string(suffix)); });
  const bool series = suffix.starts_with("_series");
  const bool samples = suffix.ends_with("_samples");
  const std::string what = fmt::format("{}{}{}", series ? "series" : "",
                                       series && samples ? " of " : "", samples ? "samples" : "");
  if (known.empty() && suffix.empty()) {
    throw InputError(result.path().string() + " has none of its job's observables");
  }
  if (known.empty()) {
    throw InputError(fmt::format("{} has no {}; run the job with {}{}{} under [record]",
                                 result.path().string(), what, series ? "series = true" : "",
                                 series && samples ? " and " : "",
                                 samples ? "samples = true" : ""));
  }
  std::vector<std::string> chosen;
  for (const std::string& name : asked) {
    const std::optional<std::size_t> place = match_name(name, known);
    if (!place) {
      throw InputError(fmt::format("{} has no {} {}; {}", result.path().string(),
                                   what.empty() ? "observable" : what + " of", in_quotes(name),
                                   did_you_mean(name, known)));
    }
    if (std::find(chosen.begin(), chosen.end(), known[*place]) == chosen.end()) {
      chosen.push_back(known[*place]);
    }
  }
  return asked.empty() ? known : chosen;
}

}  // namespace episweep
