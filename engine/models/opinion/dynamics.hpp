#pragma once

// The mobile agents of Silva and Mata, "Influência da dinâmica de opinião e da mobilidade urbana na
// propagação de epidemias".

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/network/cell_list.hpp"
#include "engine/network/graph.hpp"
#include "engine/random/chance.hpp"
#include "engine/random/philox.hpp"

namespace episweep::opinion {

enum class Health : std::uint8_t { susceptible, infected, recovered };
enum class Opinion : std::uint8_t { minus, plus };
enum class Activity : std::uint8_t { inactive, active };
enum class Disease { sir, sis, none };

struct Rules {
  Site agents = 1;
  Site plus_agents = 0;  ///< at the start
  double radius = 0;     ///< as a fraction of the box's side
  double stride = 0;     ///< likewise
  Chance q;
  bool reputable_yields = false;  ///< the paper's eq. 1 as it is printed
  Disease disease = Disease::none;
  std::array<Chance, 2> recovery{};  ///< by opinion
};

/// One array for each trait, indexed by agent.
struct Agents {
  std::vector<Position> position;
  std::vector<std::uint32_t> attractiveness;  ///< in units of 2^-32
  std::vector<Activity> activity;
  std::vector<Opinion> opinion;
  std::vector<Health> health;
};

class Dynamics {
 public:
  explicit Dynamics(const Rules& rules);

  void start(ReplicaKey key);

  /// Plays step 1, 2, ...: persuasion, the epidemic, motion, and then the links for the next step.
  void advance(ReplicaKey key, std::uint32_t step);

  const Agents& agents() const { return agents_; }
  std::span<const Edge> links() const { return links_; }

 private:
  /// A random agent and a random neighbour of it: itself, if it has none.
  struct Meeting {
    Site agent, partner;
    std::uint32_t draw;  ///< uniform, and independent of the two
  };

  void link();
  void persuade(ReplicaKey key, std::uint32_t step);
  void infect(ReplicaKey key, std::uint32_t step);
  void move(ReplicaKey key, std::uint32_t step);

  /// Two random words for each agent.
  std::span<const std::uint32_t> draw(ReplicaKey key, Purpose purpose, std::uint32_t step);
  Meeting meet(std::uint32_t high, std::uint32_t low) const;

  Rules rules_;
  std::vector<Position> strides_;  // one for each direction
  Agents agents_;
  std::vector<Edge> links_;
  Graph graph_;

  CellList cells_;
  std::vector<Site> active_;
  std::vector<Position> active_positions_;
  std::vector<std::uint32_t> pull_;  // the largest attractiveness among each agent's neighbours
  std::vector<std::uint32_t> words_;
};

}  // namespace episweep::opinion
