#include "engine/job/job_compartments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job_values.hpp"
#include "engine/models/networks.hpp"

namespace episweep {
namespace {

using Kind = Entry::Value::Kind;
using Names = std::vector<std::string>;

constexpr std::string_view sample_transition =
    R"({ from = "susceptible", to = "infected", by = "infected", rate = "b" })";

const Entry& required(const JobKeys& keys, std::string_view key) {
  if (const Entry* entry = keys.find(key)) return *entry;
  throw InputError(fmt::format(
      "{}: {} is missing; give it under [compartments], as in the job that 'episweep models "
      "compartments' prints",
      keys.file, key));
}

Names states_of(const Entry& entry) {
  Names states;
  for (const std::string& typed : texts_of(entry)) {
    const std::optional<std::string> name = plain_name(typed);
    if (!name) {
      throw error_at(entry, fmt::format("{} cannot name a state; use up to 64 letters, digits and "
                                        "underscores, starting with a letter",
                                        in_quotes(typed)));
    }
    if (std::find(states.begin(), states.end(), *name) != states.end()) {
      throw error_at(entry, fmt::format("the state {} is listed twice; keep one", *name));
    }
    states.push_back(*name);
    if (states.size() > max_stages) break;
  }
  if (states.size() >= 2 && states.size() <= max_stages) return states;
  throw error_at(entry, fmt::format("states must list from 2 to {} names", max_stages));
}

std::size_t state_in(const Entry& entry, const Names& states) {
  if (entry.value.kind != Kind::text) {
    throw error_at(entry, fmt::format("{} takes the name of one state{}", entry.key,
                                      entry.key == "start" ? "" : "; write a transition for each"));
  }
  return word_in(entry, entry.value.text, states, "state");
}

Expression rate_in(const Entry& entry) {
  if (entry.value.kind == Kind::list || entry.value.kind == Kind::table) {
    throw error_at(entry,
                   "a rate is a number or a formula; to sweep it, give it a name here and "
                   "its values under [parameters]");
  }
  const bool is_number = entry.value.kind == Kind::number;
  if (is_number && !std::isfinite(entry.value.number))
    throw error_at(entry, "a rate must be finite");
  const std::string text = is_number ? number_text(entry.value.number) : entry.value.text;
  try {
    return Expression(text);
  } catch (const InputError& error) {
    throw error_at(entry,
                   fmt::format("cannot read the rate {}: {}", in_quotes(text), error.what()));
  }
}

/// `entry` is one item of the list of transitions.
Compartments::Rule rule_of(const Entry& entry, const Names& states) {
  const std::array<std::string, 4> names{"from", "to", "by", "rate"};
  std::array<std::optional<Entry>, 4> given;
  for (std::size_t i = 0; i < entry.value.keys.size(); ++i) {
    const std::size_t place = word_in(entry, entry.value.keys[i], names, "key of a transition");
    if (given[place]) throw error_at(entry, names[place] + " is given twice; keep one");
    const Entry::Value& value = entry.value.items[i];
    given[place] = Entry{.key = names[place], .value = value, .where = value.where};
  }
  const auto& [from, to, by, rate] = given;
  if (!from || !to || !rate) {
    throw error_at(
        entry, fmt::format("a transition needs from, to and rate, as in {}", sample_transition));
  }
  Compartments::Rule rule{state_in(*from, states), state_in(*to, states), {}, rate_in(*rate)};
  if (by) rule.by = state_in(*by, states);
  if (rule.from != rule.to) return rule;
  throw error_at(entry,
                 fmt::format("this transition leads from {0} to {0}; change to, or remove it",
                             states[rule.from]));
}

std::size_t start_of(const JobKeys& keys, const Names& states) {
  const Entry& entry = required(keys, "start");
  if (const std::size_t start = state_in(entry, states); start > 0) return start;
  throw error_at(entry,
                 fmt::format("start is the state of the first cases, and all others start in "
                             "{}, the first in the list; name another, or reorder the states",
                             states[0]));
}

/// The first transition whose rate has this name.
const Entry& first_use(const JobKeys& keys, const std::string& name) {
  const auto& rules = keys.model->description().compartments->rules;
  const auto rule = std::find_if(rules.begin(), rules.end(), [&](const Compartments::Rule& one) {
    return std::count(one.rate.names().begin(), one.rate.names().end(), name) > 0;
  });
  return *keys.find(key_of_rule(rule - rules.begin()));
}

/// What each name means already, apart from the table's own.
std::map<std::string, std::string> taken_names(const JobKeys& keys,
                                               std::span<const std::string> job_keys) {
  const Description& model = keys.model->description();
  std::map<std::string, std::string> taken;
  for (const std::string& key : job_keys) taken.emplace(key, "a key of the job");
  const std::size_t own_parameters = model.compartments->parameters().size();
  for (const Parameter& parameter : std::span(model.parameters).subspan(own_parameters)) {
    taken.emplace(parameter.name, "a parameter of every compartment model");
  }
  for (const NetworkType& type : network_types()) {
    if (type.name != keys.network) continue;
    for (const Parameter& parameter : type.parameters) {
      taken.emplace(parameter.name, "a parameter of the network " + type.name);
    }
  }

  Names observables{"prevalence", "immune", "immune_share"};
  for (const Observable& observable :
       std::span(model.observables).subspan(model.compartments->states.size())) {
    observables.push_back(observable.name);
  }
  for (const std::string& name : observables) taken.emplace(name, "an observable");
  observables.insert(observables.end(), model.compartments->states.begin(),
                     model.compartments->states.end());

  Names datasets{
      "t", "replica", "step", "state", "empty",          "site",           "x",
      "y", "z",       "edge", "end",   "snapshot_state", "snapshot_edges", "edges_digest"};
  for (const std::string& name : observables) {
    for (const char* suffix : {"_stderr", "_count", "_samples", "_series", "_series_stderr",
                               "_series_count", "_series_samples"}) {
      datasets.push_back(name + suffix);
    }
  }
  for (const std::string& name : datasets) taken.emplace(name, "a name in the result file");
  return taken;
}

}  // namespace

Compartments read_compartments(JobKeys& keys) {
  Compartments compartments{.states = states_of(required(keys, "states"))};
  compartments.start = start_of(keys, compartments.states);

  const Entry& list = required(keys, "transitions");
  const std::vector<Entry::Value>& items = list.value.items;
  if (list.value.kind != Kind::list || items.empty() || items.size() > max_transitions) {
    throw error_at(list, fmt::format("transitions must be a list of 1 to {} items, as in [{}]",
                                     max_transitions, sample_transition));
  }
  for (const Entry::Value& item : items) {
    const Entry entry{
        .key = key_of_rule(compartments.rules.size()), .value = item, .where = item.where};
    compartments.rules.push_back(rule_of(entry, compartments.states));
    keys.entries.emplace(entry.key, entry);
  }
  return compartments;
}

void check_own_names(const JobKeys& keys, std::span<const std::string> job_keys) {
  const Compartments& compartments = *keys.model->description().compartments;
  std::map<std::string, std::string> taken = taken_names(keys, job_keys);
  for (const std::string& state : compartments.states) {
    const auto [meaning, is_new] = taken.emplace(state, "a state");
    if (is_new) continue;
    throw error_at(*keys.find("states"),
                   fmt::format("{} is {} already; give the state another name", in_quotes(state),
                               meaning->second));
  }
  for (const std::string& name : compartments.parameters()) {
    const auto meaning = taken.find(name);
    if (meaning == taken.end()) continue;
    const char* fix = meaning->second == "a state"
                          ? "for a transition that a neighbour causes, name its state with by"
                          : "use another name in the rate, and give its value under [parameters]";
    throw error_at(first_use(keys, name), fmt::format("{} is {}, and cannot stand in a rate; {}",
                                                      in_quotes(name), meaning->second, fix));
  }
}

void check_values_given(const JobKeys& keys, std::span<const Entry> unknown) {
  const Names names = keys.model->description().compartments->parameters();
  Names given;
  for (const Entry& entry : unknown) given.push_back(entry.key);
  std::copy_if(names.begin(), names.end(), std::back_inserter(given),
               [&](const std::string& name) { return keys.find(name) != nullptr; });

  for (const std::string& name : names) {
    if (keys.find(name)) continue;
    const std::optional<std::string> near = closest_name(name, given);
    if (near == name) continue;  // it is in the wrong section, which is reported next
    throw error_at(
        first_use(keys, name),
        fmt::format("the rate has the unknown name {}; {}give its value under "
                    "[parameters]",
                    in_quotes(name),
                    near ? fmt::format("did you mean {}? If not, ", in_quotes(*near)) : ""));
  }
}

std::vector<Description::Example::Setting> spell_compartments(const Compartments& compartments) {
  const Names& states = compartments.states;
  std::string transitions = "[\n";
  for (const auto& [from, to, by, rate] : compartments.rules) {
    transitions +=
        fmt::format("  {{ from = \"{}\", to = \"{}\", {}rate = \"{}\" }},\n", states[from],
                    states[to], by ? fmt::format("by = \"{}\", ", states[*by]) : "", rate.text());
  }
  return {{"states", fmt::format("[\"{}\"]", fmt::join(states, "\", \""))},
          {"start", fmt::format("\"{}\"", states[compartments.start])},
          {"transitions", transitions + "]"}};
}

}  // namespace episweep
