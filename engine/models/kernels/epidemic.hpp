#pragma once

// The rules of a compartment model, in the form that every kernel reads.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "engine/models/population.hpp"
#include "engine/network/network.hpp"

namespace episweep {

inline constexpr std::size_t max_stages = 4;

/// The table of transitions. Agents pass round a cycle of stages, of which stage 0 is susceptible.
/// A model whose last stage is final, such as SIR, gives that stage no chance of being left.
struct Cycle {
  std::size_t stages = 2;
  std::size_t infectious = 1;  ///< the stages from 1 to this one carry the disease

  /// The probability of passing from each stage to the next. Stage 0 also needs a contact.
  std::array<double, max_stages> leave{};

  std::size_t next(std::size_t stage) const { return stage + 1 == stages ? 0 : stage + 1; }
};

enum class Update {
  synchronous,  ///< every site reads the state at the step's start
  sequential    ///< a step is one attempt per site, each at a uniformly random site
};

/// How a susceptible with n infectious neighbours out of k catches the disease.
enum class Contact {
  fraction,  ///< with probability b n / k
  per_edge   ///< with probability 1 - (1 - b)^n
};

/// One point of a compartment model.
struct Epidemic {
  NetworkSpec network;
  PopulationSpec population;
  Cycle cycle;
  Update update = Update::synchronous;
  Contact contact = Contact::fraction;

  /// The share of the first susceptibles who kill infectious neighbours. Sequential updates only.
  double exterminators = 0;

  std::optional<std::uint32_t> steps{};  ///< if absent, the run lasts as long as the disease
  std::uint32_t average_last = 1;
};

/// What a site holds, in snapshots. `empty_site` is 0, and the stages follow it.
constexpr std::uint8_t code_of_stage(std::size_t stage) {
  return static_cast<std::uint8_t>(1 + stage);
}
inline constexpr std::uint8_t dead_code = code_of_stage(2);  // exterminators go with two stages
inline constexpr std::uint8_t exterminator_code = dead_code + 1;
inline constexpr std::uint8_t undrawn_code = 255;  ///< either empty or susceptible: see Kernel

}  // namespace episweep
