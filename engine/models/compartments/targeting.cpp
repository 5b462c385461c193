#include "engine/models/compartments/targeting.hpp"

#include <fmt/format.h>

#include <string>
#include <string_view>

#include "engine/base/error.hpp"

namespace episweep {
namespace {

/// Empty if the job leaves the parameter out.
std::string_view word_if_given(const Point& point, std::string_view name) {
  const auto& words = point.settings().words;
  const auto found = words.find(name);
  return found == words.end() ? std::string_view() : found->second;
}

void add_initial_sites(const Point& point, const NamedSites& sites, Epidemic& rules) {
  for (const char* other : {"initial_count", "initial_fraction", "seeding"}) {
    if (!point.find(other) && word_if_given(point, other).empty()) continue;
    throw ParameterError(
        "initial_sites",
        fmt::format("initial_sites and {} both set the start; keep one of them", other));
  }
  if (sites.sites && sites.sites->back() >= rules.network.sites) {
    throw ParameterError("initial_sites",
                         fmt::format("initial_sites: the network has no site {}; use numbers from "
                                     "0 to {}",
                                     sites.sites->back(), rules.network.sites - 1));
  }
  rules.targeting.initial_sites = sites.sites;
  rules.population.initial_fraction.reset();
  rules.population.initial_count = 0;
}

}  // namespace

std::vector<Parameter> targeting_parameters() {
  std::vector<Parameter> all{
      {.name = "initial_sites",
       .meaning = "a list of the first cases, by their ids in the network's file or by number",
       .kind = Parameter::Kind::sites,
       .if_absent = "seeding chooses them"},
      choice("seeding", "the first cases: at random, or the agents with the most links",
             {"random", "hubs"}),
      probability("immune", "share of the agents who can never catch the disease"),
      choice("immunization", "the immune: at random, by their links, or as random neighbours",
             {"random", "hubs", "acquaintance"})};
  all[1].if_absent = all[3].if_absent = "random";
  all[2].if_absent = "no one is";
  return all;
}

void add_targeting(const Point& point, Epidemic& rules) {
  const auto& lists = point.settings().site_lists;
  if (const auto found = lists.find("initial_sites"); found != lists.end()) {
    add_initial_sites(point, found->second, rules);
  }
  Targeting& targeting = rules.targeting;
  targeting.seeds_hubs = word_if_given(point, "seeding") == "hubs";
  targeting.immune = point.find("immune").value_or(0);

  const std::string_view rule = word_if_given(point, "immunization");
  if (rule == "hubs") targeting.immunization = Immunization::hubs;
  if (rule == "acquaintance") targeting.immunization = Immunization::acquaintance;
  if (targeting.immunization != Immunization::random && !point.find("immune")) {
    throw ParameterError("immunization",
                         "immunization has no one to choose; give immune, the share of the agents");
  }
}

}  // namespace episweep
