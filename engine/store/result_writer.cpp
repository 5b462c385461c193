#include "engine/store/result_writer.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <map>

#include "engine/base/text.hpp"
#include "engine/base/version.hpp"
#include "engine/job/job_file.hpp"
#include "engine/models/compartments/table_checks.hpp"
#include "engine/store/grid_writer.hpp"
#include "engine/store/result_file.hpp"
#include "engine/store/snapshots.hpp"
#include "engine/store/unfinished.hpp"
#include "engine/sweep/columns.hpp"
#include "engine/sweep/derived.hpp"
#include "engine/sweep/footprint.hpp"

namespace episweep {
namespace {

/// The replicas that a point's datasets are made of.
FairSample reported(const Contents& contents, std::size_t point) {
  if (!contents.progress.complete()) return contents.totals.fair_sample(point);
  return {contents.job.replicas, contents.totals.done(point).size()};
}

void set_names(const h5::Handle& root, const std::string& attribute,
               const std::vector<std::string>& names) {
  h5::set_text(root, attribute, fmt::to_string(fmt::join(names, " ")));
}

/// If outbreaks always end, the first state that cases come to and never leave.
std::optional<std::size_t> final_state(const Table& table) {
  if (!always_ends(table)) return std::nullopt;
  StageSet reached = StageSet::of(table.start);
  StageSet left;
  for (std::size_t round = 0; round < table.stages; ++round) {
    for (const Transition& transition : table.transitions) {
      left.add(transition.from);
      if (reached.has(transition.from)) reached.add(transition.to);
    }
  }
  for (const std::size_t state : reached) {
    if (!left.has(state)) return state;
  }
  return std::nullopt;
}

/// What a reader must know of a user's own table to choose and label its pictures.
void describe_table(const h5::Handle& root, const Compartments& compartments) {
  const Table table = compartments.table();
  std::vector<std::string> carriers;
  for (const std::size_t state : table.carriers()) carriers.push_back(compartments.states[state]);
  const std::optional<std::size_t> last = final_state(table);
  set_names(root, "states", compartments.states);
  set_names(root, "carriers", carriers);
  set_names(root, "rates", compartments.parameters());
  h5::set_text(root, "default_observable", last ? compartments.states[*last] : "prevalence");
}

bool has_plain_axes(const Job& job) {
  return std::all_of(job.axes.begin(), job.axes.end(), [](const Axis& axis) {
    return axis.words.empty() && axis.coordinates.empty();
  });
}

void write_attributes(const h5::Handle& root, const Job& job, bool complete) {
  std::vector<std::string> observables;
  for (const Column& column : columns_of(job)) observables.push_back(column.observable->name);
  h5::set_text(root, "format", format_name);
  h5::set_integer(root, "format_version", complete && has_plain_axes(job) ? 1 : format_version);
  h5::set_text(root, "program_version", program_version());
  h5::set_text(root, "model", job.model->description().name);
  h5::set_text(root, "network", job.settings->network);
  set_names(root, "observables", observables);
  h5::set_text(root, "job", to_toml(job));
  if (const auto& table = job.model->description().compartments) describe_table(root, *table);
}

/// Times keep 15 digits, so that three intervals of 0.1 make the 0.3 that a reader would type.
Axis time_axis(const Timeline& timeline) {
  Axis axis{"t", "time", false, {}};
  for (std::size_t step = 0; step <= timeline.steps; ++step) {
    const double time = static_cast<double>(step) * timeline.interval;
    axis.values.push_back(to_number(fmt::format("{:.15g}", time)).value_or(time));
  }
  return axis;
}

void write_part(GridWriter& writer, const Contents& contents, const Column& column,
                const Column::Part& part) {
  const Job& job = contents.job;
  const Totals& totals = contents.totals;
  const std::string& meaning = column.observable->meaning;
  std::vector<std::string> axes;
  if (part.series) axes.emplace_back("t");

  const auto write = [&]<class Statistic>(const char* suffix, const std::string& label,
                                          const Statistic& statistic) {
    using T = std::invoke_result_t<Statistic, ExactSum>;
    writer.labelled<T>(part.name + suffix, label, axes, [&](std::size_t point, std::span<T> out) {
      const FairSample sample = reported(contents, point);
      for (std::size_t i = 0; i < part.size; ++i) {
        out[i] = statistic(totals.sum_over(sample, point, part.first + i));
      }
    });
  };
  write("", meaning, [&](const ExactSum& sum) { return sum.mean(column.bits); });
  write("_stderr", "standard error of " + meaning,
        [&](const ExactSum& sum) { return sum.standard_error(column.bits); });
  if (column.observable->conditional) {
    write("_count", "replicas that have " + column.observable->name,
          [](const ExactSum& sum) { return static_cast<std::int64_t>(sum.count); });
  }

  if (!job.record.samples) return;
  axes.insert(axes.begin(), "replica");
  writer.labelled<double>(
      part.name + "_samples", meaning, axes, [&](std::size_t point, std::span<double> out) {
        const std::uint32_t end = reported(contents, point).end;
        std::fill(out.begin(), out.end(), std::numeric_limits<double>::quiet_NaN());
        for (std::uint32_t replica = 0; replica < end; ++replica) {
          std::copy_n(&totals.sample(point, replica)[part.first], part.size,
                      &out[replica * part.size]);
        }
      });
}

void write_derived(GridWriter& writer, const Contents& contents, const Column& column) {
  const Observable& observable = *column.observable;
  std::vector<ExactSum> sums(column.size);
  const auto write = [&](const char* suffix, const std::string& label, const auto& statistic) {
    writer.labelled<double>(observable.name + suffix, label, {},
                            [&](std::size_t point, std::span<double> out) {
                              const FairSample sample = reported(contents, point);
                              for (std::size_t i = 0; i < sums.size(); ++i) {
                                sums[i] = contents.totals.sum_over(sample, point, column.first + i);
                              }
                              out[0] = statistic(observable.derived, sums);
                            });
  };
  write("", observable.meaning, derived_value);
  write("_stderr", "standard error of " + observable.meaning, derived_error);
}

void write_observables(GridWriter& writer, const Contents& contents) {
  const Job& job = contents.job;
  const std::vector<Column> columns = columns_of(job);
  if (job.layout().series_cells() > 0) writer.add_axis(time_axis(job.timeline));
  if (job.record.samples) writer.add_index("replica", "replica", job.replicas);
  for (const Column& column : columns) {
    for (const Column::Part& part : column.parts()) write_part(writer, contents, column, part);
    if (column.is_derived()) write_derived(writer, contents, column);
  }
  writer.labelled<std::int64_t>(
      "replicas", contents.progress.complete() ? "replicas finished" : "replicas in the means", {},
      [&](std::size_t point, std::span<std::int64_t> out) {
        out[0] = reported(contents, point).size;
      });
}

void write_sums(GridWriter& writer, const Job& job, const Totals& totals) {
  writer.plain<std::uint64_t>(state_group + "/sums", {job.layout().cells(), ExactSum::words},
                              [&](std::size_t point, std::span<std::uint64_t> out) {
                                std::memcpy(out.data(), totals.sums(point).data(),
                                            out.size_bytes());
                              });
  const std::vector<std::int64_t> bits = fraction_bits(columns_of(job));
  writer.table(state_group + "/fraction_bits", {bits.size()}, bits);
}

/// Lists each different set of replicas once, and gives each point the number of its set.
void write_ledger(GridWriter& writer, const Totals& totals, const Inventory& inventory) {
  std::map<ReplicaSet, std::int64_t> numbers;
  std::vector<std::int64_t> rows;
  for (const ReplicaSet& set : inventory.sets) {
    const auto number = static_cast<std::int64_t>(numbers.size());
    numbers.emplace(set, number);
    if (set.empty()) rows.insert(rows.end(), {number, 0, 0});
    for (const auto [first, end] : set.ranges()) rows.insert(rows.end(), {number, first, end});
  }
  writer.table(state_group + "/replica_ranges", {rows.size() / 3, 3}, rows);
  writer.plain<std::int64_t>(state_group + "/replica_set", {},
                             [&](std::size_t point, std::span<std::int64_t> out) {
                               out[0] = numbers.at(totals.done(point));
                             });
}

}  // namespace

void write_result(const std::filesystem::path& file, const Contents& contents,
                  std::optional<MPI_Comm> ranks) {
  h5::Handle root = h5::create_file(file, ranks);
  write_attributes(root, contents.job, contents.progress.complete());
  write_progress(root, h5::create_group(root, state_group), contents.progress);
  {
    GridWriter writer(root, contents.job, contents.partition, contents.rank, ranks.has_value());
    write_observables(writer, contents);
    write_snapshots(writer, contents.job, contents.totals, contents.inventory);
    write_sums(writer, contents.job, contents.totals);
    write_ledger(writer, contents.totals, contents.inventory);
    write_unfinished(writer, contents);
  }
  root.close();
}

double result_bytes(const Job& job) {
  constexpr double word = 8;
  constexpr double per_dataset = 1500;
  const double samples = job.record.samples ? job.replicas : 0;
  double per_point = 2 * word + snapshot_bytes(job);
  double overhead = 8 * per_dataset;
  for (const Column& column : columns_of(job)) {
    const double statistics = column.observable->conditional ? 3 : 2;
    per_point += static_cast<double>(column.size) * (ExactSum::words + statistics + samples) * word;
    overhead += static_cast<double>(column.parts().size()) * statistics * per_dataset;
  }
  return static_cast<double>(job.points()) * per_point + overhead;
}

}  // namespace episweep
