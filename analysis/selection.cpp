#include "analysis/selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"

namespace episweep {
namespace {

Dimension sorted_dimension(std::string name, const std::vector<double>& values) {
  Dimension dimension{std::move(name), values, std::vector<std::size_t>(values.size())};
  std::iota(dimension.places.begin(), dimension.places.end(), 0);
  std::sort(dimension.places.begin(), dimension.places.end(),
            [&](std::size_t a, std::size_t b) { return values[a] < values[b]; });
  std::sort(dimension.values.begin(), dimension.values.end());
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

void keep(Dimension& dimension, const std::set<std::size_t>& kept) {
  Dimension cut{dimension.name, {}, {}};
  for (const std::size_t i : kept) {
    cut.values.push_back(dimension.values[i]);
    cut.places.push_back(dimension.places[i]);
  }
  dimension = std::move(cut);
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

Selection::Selection(const ResultReader& result, std::span<const std::string> at,
                     std::span<const std::string> extra)
    : result_(&result) {
  for (const Axis& axis : result.axes()) {
    dimensions_.push_back(sorted_dimension(axis.name, axis.values));
  }
  for (const std::string& name : extra) {
    dimensions_.push_back(sorted_dimension(name, result.read(name).values));
  }

  std::vector<std::set<std::size_t>> kept(dimensions_.size());
  for (const std::string_view choice : at) {
    const std::string where = "--at " + in_quotes(choice);
    const std::size_t equals = choice.find('=');
    if (equals == std::string_view::npos) throw InputError(where + ": write AXIS=VALUE");
    const std::size_t dimension = find(trim(choice.substr(0, equals)));
    const auto found = find_values(dimensions_[dimension], choice.substr(equals + 1), where);
    kept[dimension].insert(found.begin(), found.end());
  }
  for (std::size_t i = 0; i < kept.size(); ++i) {
    if (!kept[i].empty()) keep(dimensions_[i], kept[i]);
  }
}

std::size_t Selection::find(std::string_view name) const {
  std::vector<std::string> names;
  names.reserve(dimensions_.size());
  for (const Dimension& dimension : dimensions_) names.push_back(dimension.name);
  if (const std::optional<std::size_t> place = match_name(name, names)) return *place;
  throw InputError(fmt::format("{} has no axis {}; {}", result_->path().string(), in_quotes(name),
                               names.empty() ? "it is a single point" : did_you_mean(name, names)));
}

void Selection::keep_first(std::size_t dimension) {
  keep(dimensions_[dimension], {0});
}

std::vector<double> Selection::read(std::string_view dataset) const {
  const Array array = result_->read(dataset);
  for (std::size_t i = 0; i < array.dimensions.size(); ++i) {
    const auto same = [&](const Dimension& known) { return known.name == array.dimensions[i]; };
    if (array.shape[i] == 1 || std::any_of(dimensions_.begin(), dimensions_.end(), same)) continue;
    throw InputError(
        fmt::format("{}: {} varies along {}, which is no axis of the result; save the "
                    "file again with one value of it, or with its former name",
                    result_->path().string(), array.name, array.dimensions[i]));
  }
  std::vector<std::size_t> offsets{0};
  for (const Dimension& dimension : dimensions_) {
    const std::size_t stride = stride_in(array, dimension.name);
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
