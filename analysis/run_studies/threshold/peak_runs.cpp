#include "analysis/run_studies/threshold/peak_runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/models/compartments/compartment_model.hpp"
#include "engine/models/compartments/table_checks.hpp"
#include "engine/models/networks.hpp"

namespace episweep {
namespace {

using Rule = Method::Rule;

Epidemic epidemic_of(const Job& job, const Point& point) {
  return dynamic_cast<const CompartmentModel&>(*job.model).epidemic(point);
}

bool carriers_can_recover(const Table& table) {
  const StageSet carriers = table.carriers();
  return std::any_of(table.transitions.begin(), table.transitions.end(), [&](const auto& step) {
    return carriers.has(step.from) && !carriers.has(step.to);
  });
}

void set_start(Settings& settings, const std::string& key, double value) {
  settings.numbers.erase("initial_count");
  settings.numbers.erase("initial_fraction");
  settings.words.erase("seeding");
  settings.site_lists.erase("initial_sites");
  settings.numbers[key] = value;
}

void check_outbreak(const Job& job, const Point& point) {
  const Epidemic rules = epidemic_of(job, point);
  const auto agents = static_cast<std::size_t>(expected_agents(point));
  const auto& named = rules.targeting.initial_sites;
  const std::size_t cases = named ? named->size() : rules.population.first_cases_among(agents);
  // The outbreaks of more cases average out, and their peak has no bearing on the threshold.
  if (cases == 0 || (cases > 1 && std::pow(2 * cases, 3) > static_cast<double>(agents))) {
    throw InputError(fmt::format(
        "the runs start with {} cases among {} agents, but the rule variability follows outbreaks "
        "from a small seed; remove the keys that set the start, for a single one",
        cases, agents));
  }
  for (const std::size_t stage : rules.table.carriers()) {
    if (rules.table.total_rate(stage) > 0) continue;
    throw InputError(
        "the rule variability follows each outbreak to its end, and with a rate of 0 out of a "
        "carrier's state some never end; keep such rates above 0");
  }
}

}  // namespace

std::optional<Rule> peak_rule_of(const Job& job) {
  if (dynamic_cast<const CompartmentModel*>(job.model.get()) == nullptr) return std::nullopt;
  const bool ends = always_ends(epidemic_of(job, job.point(0)).table);
  return ends ? Rule::variability : Rule::susceptibility;
}

void check_peak_rule(const Job& job, Rule rule) {
  const std::string& model = job.model->description().name;
  const std::optional<Rule> own = peak_rule_of(job);
  if (!own) {
    throw InputError(
        fmt::format("the model {} has no order parameter for that rule; leave out --rule", model));
  }
  if (rule != own) {
    throw InputError(fmt::format("in {} {}", model,
                                 own == Rule::variability
                                     ? "every outbreak ends; use --rule variability"
                                     : "the disease may last; use --rule susceptibility"));
  }
  if (!carriers_can_recover(epidemic_of(job, job.point(0)).table)) {
    throw InputError(fmt::format(
        "in {} no one recovers, so there is no threshold; sweep it with run instead", model));
  }
  for (std::size_t index = 0; rule == Rule::variability && index < job.points(); ++index) {
    check_outbreak(job, job.point(index));
  }
}

void set_peak_runs(Job& job, const Round& round, Rule rule) {
  const Point first = job.point(0);
  Settings settings = *job.settings;
  std::vector<std::string> recorded{"order_parameter", "order_parameter_squared"};
  job.record = {};
  if (rule == Rule::variability) {
    settings.numbers.erase("steps");
  } else if (can_be_quasi_stationary(first)) {
    settings.words["sampling"] = "quasi-stationary";
    settings.numbers["average_last"] = std::floor(round.steps() / 2.0);
    set_start(settings, "initial_fraction", 1);
  } else {
    // A critical state has about sqrt(agents) cases, so from there it is reached soonest. But the
    // start also decides who can be immune, or an exterminator.
    const double agents = expected_agents(first);
    const bool has_exterminators = epidemic_of(job, job.point(job.points() - 1)).exterminators > 0;
    if (!first.find("immune") && !has_exterminators) {
      set_start(settings, "initial_count", std::ceil(std::min(2 * std::sqrt(agents), agents / 2)));
    }
    recorded.emplace_back("survival");
    job.record.series = true;
  }
  job.settings = std::make_shared<const Settings>(std::move(settings));
  if (!job.record.series) job.timeline = {};

  const std::vector<Observable>& observables = job.model->description().observables;
  for (std::size_t place = 0; place < observables.size(); ++place) {
    if (std::count(recorded.begin(), recorded.end(), observables[place].name) == 0) continue;
    job.record.observables.push_back(place);
  }
  try {
    for (std::size_t index = 0; index < job.points(); index += round.blocks) {
      job.model->check(job.point(index));
    }
  } catch (const ParameterError& error) {
    throw InputError(fmt::format("a round of the search cannot be run: {}", error.what()));
  }
}

Spreading read_moments(const ResultReader& result, const Round& round) {
  const bool series = round.times.size() > 1;
  const std::string suffix = series ? "_series" : "";
  const std::vector<double> density = result.read("order_parameter" + suffix).values;
  const std::vector<double> square = result.read("order_parameter_squared" + suffix).values;
  const std::vector<double> survival =
      series ? result.read("survival_series").values : std::vector<double>(density.size(), 1);

  Spreading spreading{round, std::vector<Curves>(round.blocks, Curves(round.values.size()))};
  std::size_t i = 0;
  for (std::size_t value = 0; value < round.values.size(); ++value) {
    for (Curves& block : spreading.blocks) {
      for (std::size_t t = 0; t < round.times.size(); ++t, ++i) {
        block[value].push_back({.infected = density.at(i),
                                .survival = survival.at(i),
                                .infected_squared = square.at(i)});
      }
    }
  }
  return spreading;
}

double expected_agents(const Point& point) {
  return network_of(point).sites * (1 - point.number("dilution"));
}

bool can_be_quasi_stationary(const Point& point) {
  return value_text(point, "update") == "continuous";
}

}  // namespace episweep
