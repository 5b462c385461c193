#include "engine/models/networks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>

#include "engine/base/error.hpp"

namespace episweep {
namespace {

std::vector<NetworkType> declare_types() {
  const Parameter sites = integer("N", "number of sites", 1, max_sites);
  const Parameter mean_degree{
      .name = "mu", .meaning = "mean number of neighbours", .max = max_sites};
  Parameter all_sites = integer("N", "number of sites, isolated ones included", 1, max_sites);
  all_sites.if_absent = "the sites that the file names";
  return {{NetworkKind::square,
           "square",
           "a periodic square lattice",
           {integer("L", "sites along one side", 1, std::sqrt(max_sites)),
            choice("neighbourhood", "the four nearest sites, or the eight around",
                   {"von-neumann", "moore"})}},
          {NetworkKind::ring, "ring", "a periodic chain", {sites}},
          {NetworkKind::complete, "complete", "every site is linked to every other", {sites}},
          {NetworkKind::erdos_renyi,
           "erdos-renyi",
           "each pair of sites is linked with probability mu / (N - 1)",
           {sites, mean_degree}},
          {NetworkKind::watts_strogatz,
           "watts-strogatz",
           "a ring with links to the mu nearest sites, some of them rewired at random",
           {sites, mean_degree, probability("rewiring", "probability that a link is rewired")}},
          {NetworkKind::barabasi_albert,
           "barabasi-albert",
           "growth by preferential attachment",
           {sites, integer("m", "links that each new site makes", 1, max_sites)}},
          {NetworkKind::geometric,
           "geometric",
           "random points on a torus, linked to those nearby",
           {sites, mean_degree}},
          {NetworkKind::file,
           "file",
           "an edge list",
           {{.name = "edges",
             .meaning = "a file with one link on each line",
             .kind = Parameter::Kind::path},
            all_sites,
            choice("weights", "what to do with columns after the second", {"refuse", "ignore"}),
            choice("header", "whether the first row names the columns", {"auto", "yes", "no"})}}};
}

NetworkKind kind_named(const std::string& name) {
  for (const NetworkType& type : network_types()) {
    if (type.name == name) return type.kind;
  }
  throw std::logic_error("there is no network named '" + name + "'");
}

double mean_degree_of(const Point& point, NetworkKind kind) {
  const double mu = point.number("mu");
  const double others = point.number("N") - 1;
  if (mu > others) {
    throw ParameterError("mu", fmt::format("mu = {} is more than the N - 1 = {} other sites; "
                                           "lower mu or raise N",
                                           mu, others));
  }
  if (kind == NetworkKind::watts_strogatz && std::fmod(mu, 2) != 0) {
    throw ParameterError("mu", fmt::format("mu = {} is not even, but watts-strogatz starts with "
                                           "mu / 2 neighbours on each side; use 2, 4, 6, ...",
                                           mu));
  }
  if (const double most = std::numbers::pi / 4 * others;
      kind == NetworkKind::geometric && mu > most) {
    throw ParameterError("mu", fmt::format("mu = {} needs a radius of more than half the torus; "
                                           "use at most pi (N - 1) / 4 = {:.6g}, or raise N",
                                           mu, most));
  }
  return mu;
}

std::uint32_t links_per_site_of(const Point& point) {
  const std::uint32_t m = point.count("m");
  if (m >= point.count("N")) {
    throw ParameterError("m", fmt::format("m = {} is more than the N - 1 = {} other sites; "
                                          "lower m or raise N",
                                          m, point.count("N") - 1));
  }
  return m;
}

std::shared_ptr<const Graph> given_graph_of(const Point& point) {
  const Settings& settings = point.settings();
  if (std::find(settings.axes.begin(), settings.axes.end(), "N") != settings.axes.end()) {
    throw ParameterError("N", "N cannot be swept on an edge list; give a single number");
  }
  if (!settings.graph) throw std::logic_error("the edge list has not been read");
  return settings.graph;
}

void check_edges(const NetworkSpec& spec) {
  const double edges = expected_edges(spec);
  if (edges <= max_edges || spec.kind == NetworkKind::complete) return;
  const std::string key = spec.kind == NetworkKind::square ? "L" : "N";
  throw ParameterError(key, fmt::format("the network would have {:.0f} edges, and the limit is {}; "
                                        "lower {} or the number of neighbours",
                                        edges, max_edges, key));
}

}  // namespace

std::span<const NetworkType> network_types() {
  static const std::vector<NetworkType> types = declare_types();
  return types;
}

NetworkSpec network_of(const Point& point) {
  NetworkSpec spec{.kind = kind_named(point.settings().network)};
  switch (spec.kind) {
    case NetworkKind::square:
      spec.lattice = {point.count("L"), point.count("L"),
                      point.word("neighbourhood") == "moore" ? 8U : 4U};
      break;
    case NetworkKind::ring:
      spec.lattice = {point.count("N"), 1, 2};
      break;
    case NetworkKind::complete:
      break;
    case NetworkKind::watts_strogatz:
      spec.rewiring = point.number("rewiring");
      [[fallthrough]];
    case NetworkKind::erdos_renyi:
    case NetworkKind::geometric:
      spec.mean_degree = mean_degree_of(point, spec.kind);
      break;
    case NetworkKind::barabasi_albert:
      spec.links_per_site = links_per_site_of(point);
      break;
    case NetworkKind::file:
      spec.given = given_graph_of(point);
      break;
  }
  if (spec.given) {
    spec.sites = spec.given->sites();
  } else {
    spec.sites = spec.lattice ? spec.lattice->sites() : point.count("N");
  }
  check_edges(spec);
  return spec;
}

EdgeListOptions edge_list_options(const Settings& settings) {
  EdgeListOptions options{.ignore_weights = settings.words.at("weights") == "ignore"};
  if (const auto sites = settings.numbers.find("N"); sites != settings.numbers.end()) {
    options.sites = static_cast<Site>(sites->second);
  }
  if (const std::string& header = settings.words.at("header"); header != "auto") {
    options.header = header == "yes" ? EdgeListOptions::Header::yes : EdgeListOptions::Header::no;
  }
  return options;
}

}  // namespace episweep
