#include "engine/models/compartments/table_checks.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/models/compartments/table_model.hpp"
#include "engine/models/kernels/kernel.hpp"

namespace episweep {
namespace {

/// What rounding may add to a sum of probabilities, or take from one like 1 - 0.9 - 0.1. It is far
/// less than a chance can resolve.
constexpr double rounding = 1e-12;

/// Without a set length, how many steps and how many units of time a case may last on average.
constexpr double longest_case = 1e5;

/// `duration` is summed with a resolution of about 1e-9, which must be small beside a case.
constexpr double shortest_case = 1e-6;

/// How many events an agent may have in a step, or while a case lasts. Rare events are chosen from
/// among them with 32 random bits.
constexpr double most_events = 1e6;

constexpr std::string_view change_unit = "choose a unit of time in which the rates are nearer to 1";

}  // namespace

bool always_ends(const Table& table) {
  const StageSet carriers = table.carriers();
  const StageSet recurrent = table.recurrent();
  StageSet can_leave;
  for (const Transition& transition : table.transitions) {
    if (!transition.by) can_leave.add(transition.from);
  }
  for (const std::size_t stage : carriers) {
    if (recurrent.has(stage) || !can_leave.has(stage)) return false;
  }
  return carriers.has(table.start);
}

TableChecks::TableChecks(const Description& model, const Compartments& compartments,
                         const Point& point, Values value_of)
    : model_(model), compartments_(compartments), point_(point), value_of_(std::move(value_of)) {}

double TableChecks::rate(std::size_t place) const {
  const Expression& formula = compartments_.rules[place].rate;
  std::vector<double> values(formula.names().size());
  std::transform(formula.names().begin(), formula.names().end(), values.begin(), value_of_);
  const std::optional<double> rate = formula.evaluate(values);
  if (rate && *rate >= -rounding && *rate <= max_rate) return *rate > 0 ? *rate : 0;

  const std::string what = rate ? fmt::format("is {}", *rate) : "divides by zero";
  const std::string at = values.empty() ? "" : " at " + values_text({place});
  throw error({place}, fmt::format("the rate {} {}{}; change the rate or those values, to keep it "
                                   "from 0 to {:g}",
                                   in_quotes(formula.text()), what, at, max_rate));
}

void TableChecks::check(const Epidemic& rules) const {
  if (rules.quasi_stationary) check_sampling(rules);
  if (!rules.is_continuous()) {
    check_discrete_keys(rules);
    check_probabilities(rules);
  }
  if (!rules.steps) check_that_it_ends(rules);
  if (rules.is_continuous()) check_time_scales(rules);
}

void TableChecks::check_sampling(const Epidemic& rules) const {
  if (always_ends(rules.table)) {
    throw ParameterError(
        "sampling", fmt::format("in {} every outbreak ends, so there is no quasi-stationary state; "
                                "remove sampling, and find the threshold from variability",
                                model_.name));
  }
  if (!rules.is_continuous()) {
    throw ParameterError("sampling",
                         "quasi-stationary sampling needs update = \"continuous\"; set that, or "
                         "remove sampling");
  }
}

void TableChecks::check_discrete_keys(const Epidemic& rules) const {
  if (point_.find("step_length")) {
    throw ParameterError("step_length",
                         "step_length needs update = \"continuous\"; set that, or "
                         "remove step_length");
  }
  if (rules.network.given && rules.network.given->is_weighted()) {
    throw ParameterError("weights",
                         fmt::format("weights multiply rates, and the update \"{}\" has none; set "
                                     "update = \"continuous\", or weights = \"ignore\"",
                                     point_.word("update")));
  }
}

void TableChecks::check_probabilities(const Epidemic& rules) const {
  const Table& table = rules.table;
  const std::vector<std::string>& states = compartments_.states;
  const bool per_edge = rules.contact == Contact::per_edge;
  for (std::size_t place = 0; place < table.transitions.size(); ++place) {
    const auto& [from, to, by, rate] = table.transitions[place];
    for (const Transition& earlier : std::span(table.transitions).first(place)) {
      if (!per_edge || !by || !earlier.by || earlier.from != from || earlier.to == to) continue;
      throw error({place},
                  fmt::format("by the per-edge rule, contacts could take one {} agent to both {} "
                              "and {} in one step; set update = \"continuous\", or contact = "
                              "\"fraction\"",
                              states[from], states[earlier.to], states[to]));
    }

    const bool with_spontaneous = by && !per_edge;
    const double total =
        table.total_rate(from, by) + (with_spontaneous ? table.total_rate(from) : 0);
    if (total <= 1 + rounding) continue;
    Places places = rules_from(from, by);
    for (const std::size_t other : with_spontaneous ? rules_from(from) : Places{}) {
      places.push_back(other);
    }
    const std::string values = values_text(places);
    throw error(
        places,
        fmt::format("the probability of leaving {} is {} = {:.12g}{}, which is more "
                    "than 1; lower it, or use rates with update = \"continuous\"",
                    states[from], sum_text(places), total, values.empty() ? "" : " at " + values));
  }
}

void TableChecks::check_that_it_ends(const Epidemic& rules) const {
  if (!always_ends(rules.table)) {
    throw ParameterError(
        "steps", fmt::format("in {} the disease may last for ever; set steps", model_.name));
  }
  for (const std::size_t stage : rules.table.carriers()) {
    const double rate = rules.table.total_rate(stage);
    if (rules.is_continuous() ? rate > 0 : Chance(std::min(rate, 1.0)).possible()) continue;
    const Places places = rules_from(stage);
    const std::string values = values_text(places);
    throw error(places, fmt::format("with {} the run would never end; raise {}, or set steps",
                                    values.empty() ? "this rate" : values, sum_text(places)));
  }
  if (rules.average_last > 1) {
    throw ParameterError("average_last",
                         "average_last needs a run of fixed length; set steps, or remove it");
  }
}

void TableChecks::check_time_scales(const Epidemic& rules) const {
  const double run = rules.steps ? *rules.steps * rules.step_length : max_steps;
  if (run > max_steps) {
    throw ParameterError("steps",
                         fmt::format("steps * step_length = {:g} is more than {:g} units of "
                                     "time; {}",
                                     run, max_steps, change_unit));
  }

  // The carriers' stage that lasts longest sets the scale of the outbreak.
  double longest = 0;
  std::size_t slowest = 0;
  for (const std::size_t stage : rules.table.carriers()) {
    const double mean = 1 / rules.table.total_rate(stage);
    if (mean > longest) slowest = stage;
    longest = std::max(longest, mean);
  }
  const auto refuse = [&](std::string_view fix) {
    const Places places = rules_from(slowest);
    return error(places,
                 fmt::format("an agent stays {} for about 1 / ({}) = {:.3g} units of time; {}",
                             compartments_.states[slowest], sum_text(places), longest, fix));
  };
  if (longest > 0 && longest < shortest_case) throw refuse(change_unit);
  if (!rules.steps && longest > longest_case) {
    throw refuse(fmt::format("set steps, or {}", change_unit));
  }
  if (!rules.steps && longest > longest_case * rules.step_length) {
    throw refuse("that is too many steps, so raise step_length");
  }
  if (kernel_for(rules) != KernelKind::percolation) {
    check_idle_events(rules, std::max(rules.step_length, std::min(longest, run)));
  }
}

/// Contacts and hops go on though they change nothing, and so does a loop of quick transitions.
void TableChecks::check_idle_events(const Epidemic& rules, double longest) const {
  const auto too_fast = [&](std::string_view what, double rate) {
    return fmt::format(
        "{} would give each agent about {:.3g} events in {:g} units of time, and the "
        "limit is {:g}; lower it",
        what, rate * longest, longest, most_events);
  };
  if (rules.moves() && rules.hop_rate * longest > most_events) {
    throw ParameterError("mobility",
                         too_fast(fmt::format("mobility = {:g}", rules.hop_rate), rules.hop_rate));
  }

  const double links = rules.contact == Contact::per_edge ? contacts_per_site(rules) : 1;
  Table quick = rules.table;
  std::erase_if(quick.transitions,
                [&](const Transition& one) { return one.by || one.rate * longest <= most_events; });
  const StageSet looping = quick.recurrent();
  for (std::size_t place = 0; place < rules.table.transitions.size(); ++place) {
    const auto& [from, to, by, rate] = rules.table.transitions[place];
    const double events = by ? rate * links : rate;
    if (events * longest <= most_events || !(by || looping.has(from))) continue;
    throw error({place}, too_fast(fmt::format("{} = {:g}", sum_text({place}), rate), events));
  }
}

TableChecks::Places TableChecks::rules_from(std::size_t stage,
                                            std::optional<std::size_t> by) const {
  Places places;
  for (std::size_t place = 0; place < compartments_.rules.size(); ++place) {
    const Compartments::Rule& rule = compartments_.rules[place];
    if (rule.from == stage && rule.by == by) places.push_back(place);
  }
  return places;
}

std::string TableChecks::values_text(const Places& places) const {
  std::vector<std::string> values;
  for (const std::size_t place : places) {
    for (const std::string& name : compartments_.rules[place].rate.names()) {
      const std::string text = fmt::format("{} = {}", name, value_of_(name));
      if (std::find(values.begin(), values.end(), text) == values.end()) values.push_back(text);
    }
  }
  return fmt::to_string(fmt::join(values, ", "));
}

std::string TableChecks::sum_text(const Places& places) const {
  std::string text;
  for (const std::size_t place : places) {
    text += (text.empty() ? "" : " + ") + compartments_.rules[place].rate.text();
  }
  return text;
}

// A built-in table is not in the job, so there the line to change is that of the parameter.
ParameterError TableChecks::error(const Places& places, std::string_view problem_and_fix) const {
  const std::size_t first = places.front();
  return {model_.compartments ? key_of_rule(first) : compartments_.rules[first].rate.text(),
          std::string(problem_and_fix)};
}

}  // namespace episweep
