#pragma once

// The networks as a job names them.

#include <span>
#include <string>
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

/// The network of a point. Throws ParameterError for values that do not go together.
NetworkSpec network_of(const Point& point);

/// How to read the edge list of a `file` network, whose graph then goes into `settings.graph`.
EdgeListOptions edge_list_options(const Settings& settings);

}  // namespace episweep
