#include "analysis/run_studies/threshold/threshold_job.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/run_studies/threshold/peak_runs.hpp"
#include "engine/base/error.hpp"
#include "engine/base/portable_math.hpp"
#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job_file.hpp"
#include "engine/job/job_record.hpp"
#include "engine/models/compartments/compartment_model.hpp"
#include "engine/models/networks.hpp"
#include "engine/random/philox.hpp"

namespace episweep {
namespace {

constexpr std::uint32_t min_replicas = 10 * threshold_blocks;
constexpr double largest_seed = 0.02;  // as a density

Parameter parameter_to_search(const Job& job, std::string_view typed) {
  std::vector<Parameter> continuous = job.parameters();
  std::erase_if(continuous, [](const auto& one) { return one.kind != Parameter::Kind::real; });
  std::vector<std::string> names;
  names.reserve(continuous.size());
  for (const Parameter& parameter : continuous) names.push_back(parameter.name);
  if (const std::optional<std::size_t> place = match_name(typed, names)) return continuous[*place];
  throw InputError(fmt::format("--over {} is no continuous parameter of this job; {}",
                               in_quotes(typed), did_you_mean(typed, names)));
}

void check_brackets(const GridLines& lines, const std::string& name, const Method& method) {
  for (std::size_t line = 0; line < lines.rest().points(); ++line) {
    const std::size_t values = lines.values(line).size();
    if (!method.search && values < 3) {
      throw InputError(fmt::format(
          "without a search, {0} needs three or more values, as in --set {0}=0.1:0.3:0.01", name));
    }
    if (values < 2) {
      throw InputError(fmt::format("{0} needs a bracket, as in {0} = [0.1, 0.3]", name));
    }
  }
}

bool is_on_a_lattice(const Job& job) {
  return !job.settings->network.empty() && network_of(job.point(0)).lattice;
}

bool is_quasi_stationary(const Job& job) {
  for (std::size_t index = 0; index < job.points(); ++index) {
    if (is_quasi_stationary(job.point(index).settings())) return true;
  }
  return false;
}

/// Power laws need room, which only a lattice has: on other networks a few steps lead everywhere.
Method suited_to(const Job& job, Method method) {
  const bool quasi_stationary = is_quasi_stationary(job);
  if (method.rule == Method::Rule::automatic) {
    const bool spreads = is_on_a_lattice(job) && !quasi_stationary;
    method.rule = (spreads ? std::nullopt : peak_rule_of(job)).value_or(Method::Rule::local_slope);
  }
  if (method.seeks_a_peak()) {
    check_peak_rule(job, method.rule);
  } else if (quasi_stationary) {
    throw InputError(
        "this rule follows runs that may die, and quasi-stationary ones never do; remove "
        "sampling, or leave out --rule, --theta and --no-search");
  }
  return method;
}

/// The series that a search reads, of those that the job's model and network have.
Request request_for(const Job& job, std::string_view typed, std::string& density) {
  const Description& model = job.model->description();
  std::vector<std::string> series;
  for (const Observable& observable : model.observables) {
    if (observable.has_series && !observable.conditional) series.push_back(observable.name);
  }
  if (!match_name("survival", series)) {
    throw InputError(fmt::format(
        "the model {} has no series of survival, which a search needs; sweep it with run instead",
        model.name));
  }
  if (typed.empty()) typed = model.compartments ? "prevalence" : "infected";
  const std::optional<std::size_t> place = match_name(typed, series);
  if (!place) {
    throw InputError(fmt::format("the model {} has no series {}; with --observable, {}", model.name,
                                 in_quotes(typed), did_you_mean(typed, series)));
  }
  density = series[*place];

  Request request{.series = true};
  for (std::size_t i = 0; i < model.observables.size(); ++i) {
    const Observable& observable = model.observables[i];
    const std::string& name = observable.name;
    const bool read =
        name == density || name == "survival" || name == "spread" || name == "reached_edge";
    if ((read || !observable.warning.empty()) && exists_on(observable, job.settings->network)) {
      request.observables.push_back(i);
    }
  }
  return request;
}

void check_effort(const Job& job, Method::Rule rule) {
  bool long_samples = rule == Method::Rule::susceptibility;
  for (std::size_t index = 0; index < job.points() && rule != Method::Rule::variability; ++index) {
    const Point point = job.point(index);
    if (point.find("steps").value_or(0) < min_threshold_steps) {
      throw InputError(fmt::format(
          "a search needs steps, the length of its longest runs; give {} or more, such as 1000",
          min_threshold_steps));
    }
    long_samples = long_samples && can_be_quasi_stationary(point);
  }
  const std::uint32_t fewest = long_samples ? threshold_blocks : min_replicas;
  if (job.replicas < fewest) {
    throw InputError(fmt::format("replicas = {} is too few for errors; give {} or more, such as {}",
                                 job.replicas, fewest, 20 * fewest));
  }
}

/// A lattice's edge tells sooner when outbreaks run out of room. On another network a critical
/// outbreak has at most about N^(1/3) cases at a time.
double capacity_of(const Job& job, const Point& point) {
  constexpr double crowded = 0.05;
  const std::vector<Observable>& observables = job.model->description().observables;
  for (const std::size_t place : job.record.observables) {
    if (observables[place].name == "reached_edge") return INFINITY;
  }
  if (job.settings->network.empty() || network_of(point).lattice) return crowded;
  return portable::exp(-2 * portable::log(network_of(point).sites) / 3);
}

/// Seeds that no other round, and no job with a nearby seed, will have.
std::vector<double> block_seeds(double seed, const Round& round) {
  const Block bits = draw_block({static_cast<std::uint64_t>(seed), round.number},
                                {.purpose = Purpose::resampling, .step = 1});
  const std::uint64_t first = std::uint64_t{bits[0]} << 20 | bits[1] >> 12;
  std::vector<double> seeds(round.blocks);
  for (std::uint32_t i = 0; i < round.blocks; ++i) seeds[i] = static_cast<double>(first + i);
  return seeds;
}

/// FNV-1a, by Fowler, Noll and Vo.
std::uint64_t digest(std::string_view text) {
  std::uint64_t hash = 0xcbf2'9ce4'8422'2325;
  for (const char letter : text) {
    hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100'0000'01b3;
  }
  return hash;
}

}  // namespace

ThresholdJob::ThresholdJob(const Job& job, std::string_view over, std::string_view observable,
                           const Method& method, const std::string& where)
    : where_(where) {
  try {
    const Parameter parameter = parameter_to_search(job, over);
    const GridLines& lines = lines_.emplace(job, parameter.name);
    check_brackets(lines, parameter.name, method);
    over_ = {parameter.name, parameter.meaning, false, lines.values(0)};
    rest_ = lines.rest();
    method_ = suited_to(job, method);
    if (!method_.seeks_a_peak()) rest_.record = request_for(job, observable, observable_);
    check_effort(job, method_.rule);
    if (!method_.seeks_a_peak() && !is_on_a_lattice(job) && peak_rule_of(job)) {
      peak_advice_ = "; on this network, leave out --rule, --theta and --no-search instead";
    }
  } catch (const InputError& error) {
    throw InputError(where + ": " + error.what());
  }
}

std::string ThresholdJob::label(std::size_t point) const {
  std::string text;
  for (const Axis* axis : rest_.swept()) {
    if (!text.empty()) text += ',';
    text += axis->name + '=' + value_text(rest_.point(point), axis->name);
  }
  return text;
}

Question ThresholdJob::question(std::size_t point) const {
  Question question{.values = lines_->values(point), .replicas = rest_.replicas, .method = method_};
  Settings settings = rest_.fixed_at(point);
  settings.numbers[over_.name] = question.values.front();
  const Point at(std::make_shared<const Settings>(std::move(settings)));
  if (method_.rule != Method::Rule::variability) question.steps = at.count("steps");
  if (method_.seeks_a_peak()) {
    question.agents = expected_agents(at);
    question.quasi_stationary = can_be_quasi_stationary(at);
  } else {
    question.capacity = capacity_of(rest_, at);
  }
  return question;
}

Job ThresholdJob::round_job(std::size_t point, const Round& round) const {
  const Point at = rest_.point(point);
  Settings settings = rest_.fixed_at(point);
  settings.numbers.erase("seed");
  settings.numbers["steps"] = round.steps();
  if (at.find("average_last")) settings.numbers["average_last"] = 1;
  settings.axes = {over_.name, "seed"};

  Job job = rest_;
  job.settings = std::make_shared<const Settings>(std::move(settings));
  job.axes = {
      {over_.name, over_.meaning, false, round.values},
      {"seed", job.parameters().back().meaning, true, block_seeds(at.number("seed"), round)}};
  job.replicas = round.replicas;
  job.timeline = job.model->timeline(job.point(0)).value();
  if (method_.seeks_a_peak()) set_peak_runs(job, round, method_.rule);
  return job;
}

std::filesystem::path ThresholdJob::file_name(std::size_t point, const Round& round) const {
  return std::filesystem::path(label(point)) /
         fmt::format("round-{:02}-{:016x}.h5", round.number,
                     digest(to_toml(round_job(point, round))));
}

Spreading ThresholdJob::read(const ResultReader& result, const Round& round) const {
  if (method_.seeks_a_peak()) return read_moments(result, round);
  const std::size_t length = std::size_t{round.steps()} + 1;
  const auto series = [&](const std::string& dataset) {
    std::vector<double> values(round.values.size() * round.blocks * length);
    if (result.has(dataset)) values = result.read(dataset).values;
    return values;
  };
  const std::vector<double> infected = series(observable_ + "_series");
  const std::vector<double> survival = series("survival_series");
  const std::vector<double> spread = series("spread_series");
  const std::vector<double> located = series("spread_series_count");
  const std::vector<double> edge = series("reached_edge_series");
  if (infected.front() <= 0 || infected.front() > largest_seed) {
    throw InputError(fmt::format(
        "{}: the runs start with {} = {:.3g}, but a search follows outbreaks from a small seed; "
        "start with initial_count = 1, among {} agents or more{}",
        where_, observable_, infected.front(), 1 / largest_seed, peak_advice_));
  }

  Spreading spreading{round, std::vector<Curves>(round.blocks, Curves(round.values.size()))};
  for (std::size_t value = 0; value < round.values.size(); ++value) {
    for (std::size_t block = 0; block < round.blocks; ++block) {
      for (const std::uint32_t time : round.times) {
        const std::size_t i = (value * round.blocks + block) * length + time;
        const double share = located.at(i) / round.replicas;
        spreading.blocks[block][value].push_back({infected.at(i), survival.at(i), share,
                                                  share > 0 ? share * spread.at(i) : 0,
                                                  edge.at(i)});
      }
    }
  }
  return spreading;
}

}  // namespace episweep
