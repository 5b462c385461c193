#include "engine/job/job_record.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "engine/job/job_values.hpp"

namespace episweep {
namespace {

constexpr std::size_t max_snapshots = 100'000;

/// For each of the model's observables, whether the entry lists it.
std::vector<bool> listed_observables(const Entry& entry, const JobKeys& keys) {
  const std::vector<Observable>& declared = keys.model->description().observables;
  std::vector<std::string> names;
  names.reserve(declared.size());
  for (const Observable& observable : declared) names.push_back(observable.name);

  const std::vector<std::string> typed = texts_of(entry);
  if (typed.empty()) {
    throw error_at(entry,
                   "observables is an empty list; name some, or remove it for the usual ones");
  }
  std::vector<bool> listed(declared.size());
  for (const std::string& name : typed) {
    const std::size_t place = word_in(entry, name, names, "observable");
    if (!exists_on(declared[place], keys.network)) {
      throw error_at(entry, fmt::format("{} exists only on the networks {}; remove it",
                                        names[place], fmt::join(declared[place].networks, ", ")));
    }
    if (const std::string& needs = declared[place].needs; !needs.empty()) {
      throw error_at(entry, fmt::format("{0} needs {1}; set that under [parameters], or remove {0}",
                                        names[place], needs));
    }
    listed[place] = true;
  }
  return listed;
}

std::vector<std::size_t> observables_of(const JobKeys& keys) {
  const std::vector<Observable>& declared = keys.model->description().observables;
  const Entry* entry = keys.find("observables");
  const std::vector<bool> listed = entry ? listed_observables(*entry, keys) : std::vector<bool>{};
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < declared.size(); ++place) {
    const Observable& observable = declared[place];
    const bool wanted = entry ? listed[place] : !observable.on_request;
    if ((wanted || !observable.warning.empty()) && exists_on(observable, keys.network)) {
      places.push_back(place);
    }
  }
  return places;
}

std::vector<std::uint32_t> snapshots_of(const Entry& entry, const Description& model) {
  if (entry.value.kind == Entry::Value::Kind::list && entry.value.items.empty()) return {};
  if (model.fields.empty()) {
    throw error_at(entry,
                   fmt::format("the model {} has no snapshots; remove this key", model.name));
  }
  std::vector<double> steps = numbers_of(entry, integer("snapshots", "", 0, max_steps)).values;
  if (steps.size() > max_snapshots) {
    throw error_at(entry, fmt::format("{} snapshots are more than the limit of {}; keep fewer",
                                      steps.size(), max_snapshots));
  }
  std::sort(steps.begin(), steps.end());
  return {steps.begin(), steps.end()};
}

}  // namespace

bool exists_on(const Observable& observable, const std::string& network) {
  const std::vector<std::string>& networks = observable.networks;
  return networks.empty() || std::find(networks.begin(), networks.end(), network) != networks.end();
}

Request request_of(const JobKeys& keys) {
  const Description& model = keys.model->description();
  Request request{.observables = observables_of(keys)};
  if (const Entry* entry = keys.find("samples")) request.samples = truth_of(*entry);
  if (const Entry* entry = keys.find("snapshots")) request.snapshots = snapshots_of(*entry, model);
  if (const Entry* entry = keys.find("series")) {
    request.series = truth_of(*entry);
    const auto has_series = [&](std::size_t place) { return model.observables[place].has_series; };
    if (request.series &&
        std::none_of(request.observables.begin(), request.observables.end(), has_series)) {
      throw error_at(
          *entry,
          "none of the recorded observables has a series; add one that has, or remove this key");
    }
  }
  return request;
}

Timeline timeline_of(const Job& job, const JobKeys& keys) {
  const Request& record = job.record;
  if (!record.series && record.snapshots.empty()) return {};
  Timeline longest;
  for (std::size_t index = 0, points = job.points(); index < points; ++index) {
    const std::optional<Timeline> timeline = job.model->timeline(job.point(index));
    if (!timeline && !record.series) return {};  // a run with no set length may reach any step
    if (!timeline) {
      throw InputError(keys.where("series") +
                       ": a series needs runs of a set length; give steps under [parameters]");
    }
    if (record.series && index > 0 && timeline->interval != longest.interval) {
      throw InputError(fmt::format(
          "{}: the points' series have different intervals ({} and {}); run them as separate jobs",
          keys.where("series"), longest.interval, timeline->interval));
    }
    longest = {std::max(longest.steps, timeline->steps), timeline->interval};
  }
  if (!record.snapshots.empty() && record.snapshots.back() > longest.steps) {
    throw InputError(fmt::format(
        "{}: the snapshot at step {} comes after the last step, {}; remove it or run for longer",
        keys.where("snapshots"), record.snapshots.back(), longest.steps));
  }
  return record.series ? longest : Timeline{};
}

}  // namespace episweep
