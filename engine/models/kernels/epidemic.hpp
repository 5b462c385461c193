#pragma once

// The rules of a compartment model, in the form that every kernel reads.

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "engine/models/kernels/table.hpp"
#include "engine/models/population.hpp"
#include "engine/network/network.hpp"

namespace episweep {

enum class Update {
  synchronous,  ///< every site reads the state at the step's start
  sequential,   ///< a step is one attempt per site, each at a uniformly random site
  continuous    ///< each transition is a Poisson process, and a step is a stretch of time
};

/// How n neighbours out of k act on an agent, where the table gives their contact the rate b.
enum class Contact {
  fraction,  ///< with probability, or at the rate, b n / k
  per_edge   ///< with probability 1 - (1 - b)^n, or at the rate b n
};

enum class Immunization {
  random,
  hubs,         ///< the agents with the most links
  acquaintance  ///< random neighbours of random agents
};

/// Who the first cases are, where they are not left to chance, and who is immune.
struct Targeting {
  std::shared_ptr<const std::vector<Site>> initial_sites{};  ///< ascending
  bool seeds_hubs = false;
  double immune = 0;  ///< a share of the agents
  Immunization immunization = Immunization::random;

  bool chooses_cases() const { return initial_sites != nullptr || seeds_hubs; }
};

/// One point of a compartment model.
struct Epidemic {
  NetworkSpec network;
  PopulationSpec population;
  Table table;
  Update update = Update::synchronous;
  Contact contact = Contact::fraction;

  /// The share of the first susceptibles who kill infectious neighbours. Sequential updates only.
  double exterminators = 0;

  std::optional<std::uint32_t> steps{};  ///< if absent, the run lasts as long as the carriers
  std::uint32_t average_last = 1;

  // In continuous time.
  double step_length = 1;
  double hop_rate = 0;  ///< in place of the population's mobility

  Targeting targeting{};

  /// In continuous time: a run that would die goes back to one of its own earlier states.
  bool quasi_stationary = false;

  /// For such a run: all but the immune are first cases, and the population has no others.
  bool starts_full = false;

  bool is_continuous() const { return update == Update::continuous; }

  /// One first case: at a lattice's centre, or on a random site of another network.
  bool single_seed() const { return population.single_seed() && !targeting.chooses_cases(); }

  /// The numbers that decide nothing but who is where at the start, apart from the immune.
  std::array<double, 4> start_parameters() const {
    return {population.dilution, population.initial_fraction.value_or(-1),
            static_cast<double>(population.initial_count), exterminators};
  }

  /// Whether anyone can ever move.
  bool moves() const {
    return is_continuous() ? hop_rate > 0 && Chance(population.dilution).possible()
                           : population.moves();
  }
};

/// About how many neighbours a site has, and at least 1. It is the same in every replica.
double contacts_per_site(const Epidemic& point);

/// What a site holds, in snapshots. `empty_site` is 0, and the stages follow it.
constexpr std::uint8_t code_of_stage(std::size_t stage) {
  return static_cast<std::uint8_t>(1 + stage);
}
inline constexpr std::uint8_t dead_code = code_of_stage(2);  // exterminators go with two stages
inline constexpr std::uint8_t exterminator_code = dead_code + 1;
inline constexpr std::uint8_t immune_code = 254;   ///< a snapshot has the last label instead
inline constexpr std::uint8_t undrawn_code = 255;  ///< either empty or susceptible: see Kernel

}  // namespace episweep
