#pragma once

// The networks as a job names them.

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "engine/models/description.hpp"
#include "engine/models/point.hpp"
#include "engine/network/edge_list.hpp"
#include "engine/network/network.hpp"

namespace episweep {

struct NetworkType {
  NetworkKind kind;
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
};

std::span<const NetworkType> network_types();

/// Throws std::logic_error for a name that no type has.
const NetworkType& network_type(std::string_view name);

std::vector<std::string> parameter_names(const NetworkType& type);

/// The network of a point. Throws ParameterError for values that do not go together.
NetworkSpec network_of(const Point& point);

/// Throws ParameterError if the graph has weights or a direction that the model does not take.
void check_links(const Description& model, const Graph& graph);

/// The site that the file of a `file` network calls `id`. On other networks, the id is the site's
/// number, from 0. Throws ParameterError for `key` if there is no such site.
Site site_named(const Point& point, std::string_view id, const std::string& key);

/// How to read the edge list of a `file` network, whose graph then goes into `settings.graph`.
EdgeListOptions edge_list_options(const Settings& settings);

}  // namespace episweep
