#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/network/clusters.hpp"
#include "engine/network/graph.hpp"
#include "engine/random/stream.hpp"

namespace episweep {

struct Move {
  Site from, to;
};

/// Moves agents to vacant sites, in rounds.
///
/// In a round every agent, with probability `mobility`, claims one of the neighbouring sites that
/// were empty when the round began. Each site goes to one of its claimants, uniformly at random,
/// and the others stay: no site or direction is favoured, and no agent is lost.
class Motion {
 public:
  /// Plays the round of `step`. Agents in the state `immobile` never move. The moves that were made
  /// are returned, for a model that knows more of an agent than its state.
  std::span<const Move> move(const Graph& graph, Chance mobility, ReplicaKey key,
                             std::uint32_t step, std::span<std::uint8_t> states,
                             std::uint8_t immobile = empty_site);

 private:
  void list_vacancies(const Graph& graph, Site site, std::span<const std::uint8_t> states);

  std::vector<Site> vacancies_;
  std::vector<Move> moves_;
};

}  // namespace episweep
