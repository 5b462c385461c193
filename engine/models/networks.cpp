#include "engine/models/networks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "engine/base/error.hpp"
#include "engine/base/text.hpp"
#include "engine/network/site_ids.hpp"

namespace episweep {
namespace {

Parameter optional(Parameter parameter, std::string if_absent) {
  parameter.if_absent = std::move(if_absent);
  return parameter;
}

Parameter side(double most) {
  return integer("L", "sites along one side", 1, most);
}

Parameter column(std::string name, const std::string& contents, std::string if_absent) {
  return {.name = std::move(name),
          .meaning = "the number or the title of the column with " + contents,
          .kind = Parameter::Kind::text,
          .if_absent = std::move(if_absent)};
}

std::vector<Parameter> file_parameters() {
  return {{.name = "edges", .meaning = "the network's file", .kind = Parameter::Kind::path},
          optional(integer("N", "number of sites, isolated ones included", 1, max_sites),
                   "the sites that the file names"),
          choice("weights", "what to do with weights and further columns",
                 {"refuse", "ignore", "use", "count"}),
          choice("header", "whether the first row names the columns", {"auto", "yes", "no"}),
          optional(choice("layout", "what the rows of a plain table are",
                          {"edges", "adjacency-list", "adjacency-matrix"}),
                   "edges"),
          column("source_column", "each link's first site", "1"),
          column("target_column", "each link's second site", "2"),
          column("weight_column", "the weights", "the one called weight, or the only further one"),
          optional(choice("directed", "whether only a link's first site can infect the other",
                          {"false", "true"}),
                   "false")};
}

std::vector<NetworkType> declare_types() {
  const Parameter sites = integer("N", "number of sites", 1, max_sites);
  const Parameter mean_degree{
      .name = "mu", .meaning = "mean number of neighbours", .max = max_sites};
  const Parameter seed =
      optional(integer("network_seed", "seed of one network for all replicas", 0, 0x1p53 - 1),
               "each replica draws its own");
  return {
      {NetworkKind::square,
       "square",
       "a periodic square lattice",
       {side(std::sqrt(max_sites)),
        choice("neighbourhood", "the four nearest sites, or the eight around",
               {"von-neumann", "moore"})}},
      {NetworkKind::triangular,
       "triangular",
       "a periodic triangular lattice",
       {side(std::sqrt(max_sites))}},
      {NetworkKind::cubic, "cubic", "a periodic simple cubic lattice", {side(1024)}},
      {NetworkKind::ring, "ring", "a periodic chain", {sites}},
      {NetworkKind::complete, "complete", "every site is linked to every other", {sites}},
      {NetworkKind::erdos_renyi,
       "erdos-renyi",
       "each pair of sites is linked with probability mu / (N - 1)",
       {sites, mean_degree, seed}},
      {NetworkKind::watts_strogatz,
       "watts-strogatz",
       "a ring with links to the mu nearest sites, some of them rewired at random",
       {sites, mean_degree, probability("rewiring", "probability that a link is rewired"), seed}},
      {NetworkKind::barabasi_albert,
       "barabasi-albert",
       "growth by preferential attachment",
       {sites, integer("m", "links that each new site makes", 1, max_sites), seed}},
      {NetworkKind::geometric,
       "geometric",
       "random points on a torus, linked to those nearby",
       {sites, mean_degree, seed}},
      {NetworkKind::random_regular,
       "random-regular",
       "every site has mu random neighbours",
       {sites, integer("mu", "number of neighbours", 0, max_sites), seed}},
      {NetworkKind::scale_free,
       "scale-free",
       "random links between sites whose degrees follow a power law",
       {sites,
        {.name = "exponent", .meaning = "a degree k has the chance k^-exponent", .max = 100},
        integer("k_min", "smallest degree", 1, max_sites, 3),
        optional(integer("k_max", "largest degree", 1, max_sites), "sqrt(N), rounded down"),
        seed}},
      {NetworkKind::file, "file", "your own network", file_parameters()}};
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
  if (kind == NetworkKind::random_regular && point.count("mu") * point.count("N") % 2 == 1) {
    throw ParameterError("mu", fmt::format("mu = {} and N = {} are both odd, which leaves one link "
                                           "without a second end; make one of them even",
                                           mu, others + 1));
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

PowerLawDegrees degrees_of(const Point& point) {
  const Site sites = point.count("N");
  const PowerLawDegrees law{
      point.number("exponent"), point.count("k_min"),
      static_cast<std::uint32_t>(point.find("k_max").value_or(std::sqrt(sites)))};
  if (law.min > law.max) {
    throw ParameterError(
        "k_min", fmt::format("k_min = {} is more than k_max = {}; lower it, or raise {}", law.min,
                             law.max, point.find("k_max") ? "k_max" : "N, whose root k_max is"));
  }
  if (const std::uint32_t most = largest_safe_degree(sites, law.min); law.max > most) {
    throw ParameterError("k_max", fmt::format("k_max = {} is too large for an uncorrelated network "
                                              "of N = {} sites; use at most {}, or raise N",
                                              law.max, sites, most));
  }
  if (law.min == law.max && law.min * sites % 2 == 1) {
    throw ParameterError("k_min", fmt::format("{} sites of degree {} leave one link without a "
                                              "second end; make N even, or raise k_max",
                                              sites, law.min));
  }
  return law;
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
  if (spec.kind == NetworkKind::scale_free && 0.5 * spec.sites * spec.degrees.max <= max_edges) {
    return;  // spares each point of a large grid the sum over the degrees
  }
  const double edges = expected_edges(spec);
  if (edges <= max_edges || spec.kind == NetworkKind::complete) return;
  const std::string key = spec.lattice && spec.kind != NetworkKind::ring ? "L" : "N";
  throw ParameterError(key, fmt::format("the network would have {:.0f} edges, and the limit is {}; "
                                        "lower {} or the number of neighbours",
                                        edges, max_edges, key));
}

}  // namespace

std::span<const NetworkType> network_types() {
  static const std::vector<NetworkType> types = declare_types();
  return types;
}

const NetworkType& network_type(std::string_view name) {
  for (const NetworkType& type : network_types()) {
    if (type.name == name) return type;
  }
  throw std::logic_error(fmt::format("there is no network named '{}'", name));
}

std::vector<std::string> parameter_names(const NetworkType& type) {
  std::vector<std::string> names;
  names.reserve(type.parameters.size());
  for (const Parameter& parameter : type.parameters) names.push_back(parameter.name);
  return names;
}

NetworkSpec network_of(const Point& point) {
  NetworkSpec spec{.kind = network_type(point.settings().network).kind};
  switch (spec.kind) {
    case NetworkKind::square:
      spec.lattice = {point.count("L"), point.count("L"),
                      point.word("neighbourhood") == "moore" ? 8U : 4U};
      break;
    case NetworkKind::triangular:
      spec.lattice = {point.count("L"), point.count("L"), 6};
      break;
    case NetworkKind::cubic:
      spec.lattice = {point.count("L"), point.count("L"), 6, point.count("L")};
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
    case NetworkKind::random_regular:
      spec.mean_degree = mean_degree_of(point, spec.kind);
      break;
    case NetworkKind::barabasi_albert:
      spec.links_per_site = links_per_site_of(point);
      break;
    case NetworkKind::scale_free:
      spec.degrees = degrees_of(point);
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
  if (const std::optional<double> seed = point.find("network_seed"); seed && spec.is_redrawn()) {
    spec.seed = static_cast<std::uint64_t>(*seed);
    spec.shared = point.settings().shared_graphs;
  }
  check_edges(spec);
  return spec;
}

void check_links(const Description& model, const Graph& graph) {
  if (graph.is_weighted() && !model.takes_weights) {
    throw ParameterError("weights", fmt::format("the model {} does not take weighted links; set "
                                                "weights = \"ignore\" to make all links alike",
                                                model.name));
  }
  if (graph.is_directed() && !model.takes_direction) {
    throw ParameterError("directed", fmt::format("the model {} does not take directed links; set "
                                                 "directed = false to let each act both ways",
                                                 model.name));
  }
}

Site site_named(const Point& point, std::string_view id, const std::string& key) {
  if (const auto& list = point.settings().edge_list) {
    if (const std::optional<Site> site = list->ids.find(id)) return *site;
    throw ParameterError(key, fmt::format("{}: the network has no site {}; use the ids of its "
                                          "file, such as {}",
                                          key, in_quotes(id), in_quotes(list->ids.id(0))));
  }
  const Site sites = network_of(point).sites;
  const std::optional<std::uint64_t> number = to_numeric_id(id);
  if (number && *number < sites) return static_cast<Site>(*number);
  throw ParameterError(key, fmt::format("{}: the network has no site {}; use numbers from 0 to {}",
                                        key, in_quotes(id), sites - 1));
}

EdgeListOptions edge_list_options(const Settings& settings) {
  const auto word = [&](std::string_view key) {
    const auto found = settings.words.find(key);
    return found == settings.words.end() ? std::string() : found->second;
  };
  const std::string weights = word("weights");
  EdgeListOptions options{.ignore_weights = weights == "ignore",
                          .source_column = word("source_column"),
                          .target_column = word("target_column"),
                          .weight_column = word("weight_column")};
  if (weights == "count") {
    options.weights = EdgeListOptions::Weights::count;
  } else if (weights == "use" || (weights != "ignore" && !options.weight_column.empty())) {
    options.weights = EdgeListOptions::Weights::use;
  }
  using enum EdgeListOptions::Layout;
  if (word("layout") == "edges") options.layout = edges;
  if (word("layout") == "adjacency-list") options.layout = adjacency_list;
  if (word("layout") == "adjacency-matrix") options.layout = adjacency_matrix;
  if (!word("directed").empty()) options.directed = word("directed") == "true";
  if (const auto sites = settings.numbers.find("N"); sites != settings.numbers.end()) {
    options.sites = static_cast<Site>(sites->second);
  }
  if (word("header") == "yes") options.header = EdgeListOptions::Header::yes;
  if (word("header") == "no") options.header = EdgeListOptions::Header::no;
  return options;
}

}  // namespace episweep
