#include "analysis/terminal/view.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <string_view>

#include "analysis/roles.hpp"
#include "analysis/selection.hpp"
#include "analysis/terminal/chart.hpp"
#include "analysis/terminal/histogram.hpp"
#include "analysis/terminal/scale.hpp"
#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/text.hpp"

namespace episweep {
namespace {

using Names = std::vector<std::string>;

/// The dimensions that a chart shows.
struct Plane {
  std::optional<std::size_t> x, y;
  bool is_map = false;  ///< otherwise there is a curve for each value of y
};

std::size_t length(const Selection& selection, std::size_t dimension) {
  return selection.dimensions()[dimension].values.size();
}

/// A job that recorded series at a few points was run for their sake.
bool wants_series(const ResultReader& result, const ViewRequest& request) {
  const auto cuts_time = [](const std::string& at) { return trim(split(at, '=')[0]) == "t"; };
  if (request.x == "t" || request.y == "t") return true;
  if (std::any_of(request.at.begin(), request.at.end(), cuts_time)) return true;
  const auto has_series = [&](const std::string& name) { return result.has(name + "_series"); };
  if (request.x || request.y || !result.has("t") ||
      !std::all_of(request.observables.begin(), request.observables.end(), has_series)) {
    return false;
  }
  const Selection grid(result, request.at);
  return std::all_of(grid.dimensions().begin(), grid.dimensions().end(),
                     [](const Dimension& axis) { return axis.values.size() <= curve_colours; });
}

/// The longest dimension that varies and is not in the plane yet. It has at most so many numbers,
/// or so many words.
std::optional<std::size_t> longest_left(const Selection& selection, const Plane& plane,
                                        std::size_t most_numbers, std::size_t most_words) {
  std::optional<std::size_t> longest;
  for (std::size_t i = 0; i < selection.dimensions().size(); ++i) {
    const std::size_t most = selection.dimensions()[i].has_words() ? most_words : most_numbers;
    if (i == plane.x || i == plane.y || length(selection, i) > most) continue;
    if (length(selection, i) > (longest ? length(selection, *longest) : 1)) longest = i;
  }
  return longest;
}

/// A number that tells the rows of [points] apart makes a better side than their order does.
void prefer_coordinate(Selection& selection, std::size_t place) {
  const Dimension& dimension = selection.dimensions()[place];
  for (const Axis& column : dimension.stored.coordinates) {
    std::set<double> distinct;
    for (const std::size_t row : dimension.places) distinct.insert(column.values[row]);
    if (!column.words.empty() || distinct.size() < dimension.places.size()) continue;
    selection.along(column.name);
    return;
  }
}

/// The dimensions that were asked for; otherwise time and the longest axes. Words lie along no
/// side.
Plane choose_plane(Selection& selection, const ViewRequest& request, bool series) {
  constexpr std::size_t any = std::numeric_limits<std::size_t>::max();
  Plane plane;
  if (request.x) plane.x = selection.along(*request.x);
  if (request.y) plane.y = selection.along(*request.y);
  if (plane.x && plane.x == plane.y) throw InputError("--x and --y must name different axes");

  if (series && !plane.x && request.y != "t" && length(selection, selection.find("t")) > 1) {
    plane.x = selection.find("t");
  }
  if (!plane.x) plane.x = longest_left(selection, plane, any, 0);
  if (!plane.y) plane.y = longest_left(selection, plane, any, curve_colours);
  if (request.y && !plane.x) throw InputError("--y makes a heat map, which needs a second axis");
  plane.is_map = request.y || (plane.y && length(selection, *plane.y) > curve_colours);
  if (plane.is_map && !request.x && !request.y && !series && plane.y < plane.x) {
    std::swap(plane.x, plane.y);  // as `plot` has them
  }
  if (plane.x && !request.x) prefer_coordinate(selection, *plane.x);
  if (plane.is_map && !request.y) prefer_coordinate(selection, *plane.y);
  return plane;
}

/// All the states if there is room for `several`, and otherwise the most telling observable.
Names default_observables(const Selection& selection, const NameRoles& roles, const Names& known,
                          const std::string& suffix, bool several) {
  Names names = several ? telling_observables(selection, roles.states, known, suffix) : Names{};
  if (!names.empty() && names.size() <= curve_colours) return names;
  return {most_telling(selection, roles, known, suffix)};
}

/// Cuts every other dimension down to one value, and says to which.
std::string fix_the_rest(Selection& selection, const Plane& plane) {
  Names fixed;
  for (std::size_t i = 0; i < selection.dimensions().size(); ++i) {
    if (i == plane.x || i == plane.y) continue;
    const Dimension& dimension = selection.dimensions()[i];
    fixed.push_back(dimension.label(0));
    if (dimension.values.size() > 1) {
      fixed.back() += fmt::format(" (of {} values; choose with --at)", dimension.values.size());
    }
    selection.keep_first(i);
  }
  return fixed.empty() ? "" : fmt::format("{}\n", fmt::join(fixed, ", "));
}

std::string title(const ResultReader& result, const Selection& selection) {
  const std::string network = result.text("network");
  const std::string job =
      fmt::format("{}: {}{}", result.path().filename().string(), result.text("model"),
                  network.empty() ? "" : " on " + network);
  if (!result.has("replicas")) return job + '\n';
  const std::vector<double> replicas = selection.read("replicas");
  const auto [least, most] = std::minmax_element(replicas.begin(), replicas.end());
  return fmt::format("{}, {}{} replica{}\n", job,
                     *least == *most ? "" : number_text(*least) + " to ", number_text(*most),
                     *least == 1 && *most == 1 ? "" : "s");
}

/// A run of the model `opinion` ends with its last case, though opinions would go on changing.
std::string note_on_freezing(const ResultReader& result, const Names& names) {
  const auto freezes = [](const std::string& name) {
    return name == "magnetization" || name == "active" || name == "reputation_minus";
  };
  const bool frozen = result.text("model") == "opinion" &&
                      result.text("job").find("disease = \"none\"") == std::string::npos &&
                      std::any_of(names.begin(), names.end(), freezes);
  return frozen ? "a run is frozen once its last case recovers\n" : "";
}

std::string table(const ResultReader& result, const Selection& selection, const Names& names,
                  const std::string& suffix, std::size_t point) {
  std::size_t width = 10;
  for (const std::string& name : names) width = std::max(width, name.size());
  std::string text = fmt::format("{:{}}  {:>12}  {:>9}\n", "observable", width, "mean", "stderr");
  for (const std::string& name : names) {
    const std::string dataset = name + suffix;
    const double mean = selection.read(dataset)[point];
    const double error =
        result.has(dataset + "_stderr") ? selection.read(dataset + "_stderr")[point] : NAN;
    text += fmt::format("{:{}}  {:>12}  {:>9}\n", name, width,
                        std::isnan(mean) ? "-" : fmt::format("{:.6g}", mean),
                        std::isnan(error) ? "-" : fmt::format("{:.2g}", error));
  }
  return text;
}

/// One for each value of the axis of words that is left, if there is one.
std::string tables(const ResultReader& result, const Selection& selection, const Plane& plane,
                   const Names& names, const std::string& suffix) {
  if (!plane.y) return table(result, selection, names, suffix, 0);
  std::string text;
  for (std::size_t i = 0; i < length(selection, *plane.y); ++i) {
    text += fmt::format("\n{}\n{}", selection.dimensions()[*plane.y].label(i),
                        table(result, selection, names, suffix, i));
  }
  return text;
}

void warn_of_table(std::string_view option) {
  log_warning("{} has no effect, since a single point is shown as a table", option);
}

/// A reader expects the start of a series to be missing from a logarithmic scale, and no more.
void warn_of_hidden(std::string_view name, std::span<const double> values) {
  const auto hidden = std::count_if(values.begin(), values.end(), [](double v) { return v <= 0; });
  if (hidden == 0 || (name == "t" && values.size() > 1)) return;
  log_warning("--log leaves out the values of {} that are not above 0 ({} of {})", name, hidden,
              values.size());
}

bool asks_for_log(const ViewRequest& request, char letter) {
  return request.log && request.log->find(letter) != std::string::npos;
}

Side side_of(const Dimension& dimension, const ViewRequest& request, char letter) {
  if (asks_for_log(request, letter)) warn_of_hidden(dimension.name, dimension.values);
  return {dimension.name, dimension.values,
          request.log ? asks_for_log(request, letter) : is_logarithmic(dimension.values)};
}

/// A dataset as one row along x for each value of y.
std::vector<Curve> rows_of(const Selection& selection, const Plane& plane,
                           const std::string& dataset) {
  const std::vector<double> values = selection.read(dataset);
  std::vector<Curve> rows(plane.y ? length(selection, *plane.y) : 1);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    std::size_t start = 0;
    if (plane.y) {
      rows[row].label = selection.dimensions()[*plane.y].label(row);
      start = row * selection.stride(*plane.y);
    }
    for (std::size_t i = 0; i < length(selection, *plane.x); ++i) {
      rows[row].values.push_back(values[start + i * selection.stride(*plane.x)]);
    }
  }
  return rows;
}

/// A chart of one observable over two dimensions.
std::string chart_of(const Selection& selection, const Plane& plane, const std::string& name,
                     const std::vector<Curve>& rows, const ViewRequest& request,
                     const Terminal& terminal) {
  const Side x = side_of(selection.dimensions()[*plane.x], request, 'x');
  std::vector<double> values;
  for (const Curve& row : rows) values.insert(values.end(), row.values.begin(), row.values.end());
  if (!plane.is_map) {
    if (asks_for_log(request, 'y')) warn_of_hidden(name, values);
    return curves(x, name, asks_for_log(request, 'y'), rows, terminal);
  }
  return heat_map(x, side_of(selection.dimensions()[*plane.y], request, 'y'), name, values,
                  terminal);
}

/// A histogram of each row, all with the same bins.
std::string histograms_of(const std::string& name, std::vector<Curve> rows,
                          const ViewRequest& request, const Terminal& terminal) {
  const bool logarithmic = asks_for_log(request, 'x');
  std::vector<double> all;
  for (Curve& row : rows) {
    std::erase_if(row.values, [](double value) { return !std::isfinite(value); });
    if (logarithmic) warn_of_hidden(name, row.values);
    if (logarithmic) std::erase_if(row.values, [](double value) { return value <= 0; });
    all.insert(all.end(), row.values.begin(), row.values.end());
  }
  if (all.empty()) return fmt::format("no replica has a value of {} to show\n", name);
  const std::vector<double> edges = bin_edges(all, logarithmic);
  std::string text;
  for (const Curve& row : rows) {
    if (!row.label.empty()) text += '\n' + row.label + '\n';
    text += histogram(name, edges, bin_counts(row.values, edges), logarithmic,
                      asks_for_log(request, 'y'), terminal);
  }
  return text;
}

/// The replicas' own values, at each value of one short axis. Gives the title, and the charts.
std::pair<std::string, std::string> histograms(const ResultReader& result,
                                               const ViewRequest& request,
                                               const Terminal& terminal) {
  if (request.x || request.y) {
    throw InputError(
        "a histogram has its own sides; leave out --x and --y, and choose what it "
        "shows with --observable and --at");
  }
  Names names = choose_observables(result, request.observables, "_samples");
  Selection selection(result, request.at, Names{"replica"});
  Plane plane{.x = selection.find("replica"), .y = {}};
  plane.y = longest_left(selection, plane, curve_colours, curve_colours);
  const std::string fixed = fix_the_rest(selection, plane);
  if (request.observables.empty()) names = {most_telling(selection, roles_of(result), names, "")};
  std::string charts;
  for (const std::string& name : names) {
    charts += histograms_of(name, rows_of(selection, plane, name + "_samples"), request, terminal);
  }
  return {title(result, selection) + fixed, charts};
}

}  // namespace

std::string view(const ResultReader& result, const ViewRequest& request, const Terminal& terminal) {
  if (const std::string log = request.log.value_or("none");
      log != "x" && log != "y" && log != "xy" && log != "none") {
    throw InputError("--log is one of x, y, xy and none, not " + in_quotes(log));
  }
  if (request.histogram) {
    const auto [heading, charts] = histograms(result, request, terminal);
    return heading + charts;
  }
  const bool series = wants_series(result, request);
  const std::string suffix = series ? "_series" : "";
  Names names = choose_observables(result, request.observables, suffix);
  Selection selection(result, request.at, series ? Names{"t"} : Names{});
  const Plane plane = choose_plane(selection, request, series);
  const std::string fixed = fix_the_rest(selection, plane);
  std::string text = title(result, selection) + fixed;
  if (!plane.x) {
    text += tables(result, selection, plane, names, suffix);
    const auto sampled = [&](const std::string& name) { return result.has(name + "_samples"); };
    const Names asked = request.observables.empty() ? Names{names.front()} : names;
    if (!series && !plane.y && std::all_of(asked.begin(), asked.end(), sampled)) {
      return text + histograms(result, request, terminal).second;
    }
    if (request.log.value_or("none") != "none") warn_of_table("--log");
    for (const std::string& option : request.chart_options) warn_of_table(option);
    return text;
  }

  if (request.observables.empty()) {
    names = default_observables(selection, roles_of(result), names, suffix, !plane.y);
  }
  if (series) text += note_on_freezing(result, names);
  if (plane.y || names.size() > curve_colours) {
    for (const std::string& name : names) {
      const std::vector<Curve> rows = rows_of(selection, plane, name + suffix);
      text += chart_of(selection, plane, name, rows, request, terminal);
    }
    return text;
  }
  std::vector<Curve> together;
  for (const std::string& name : names) {
    together.push_back({name, rows_of(selection, plane, name + suffix).front().values});
  }
  return text + chart_of(selection, plane, names.size() == 1 ? names.front() : "mean", together,
                         request, terminal);
}

}  // namespace episweep
