#pragma once

#include <map>

#include "tests/models/kernels/twin.hpp"

namespace episweep::test {

using Distribution = std::map<States, double>;

/// The exact probability of every state after `rules.steps`, worked out from the rules as the
/// manual states them. The graph must not be random, and must have only a few sites.
Distribution solve_master_equation(const Epidemic& rules, const Graph& graph);

}  // namespace episweep::test
