#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/quarantine/game.hpp"
#include "engine/network/graph.hpp"
#include "engine/random/exponentials.hpp"
#include "engine/random/stream.hpp"

namespace episweep::quarantine {

struct Rules {
  Game game;
  bool neighbourhood_game = false;
  std::array<Chance, 5> transmission{};  ///< by the state of the site that it would reach
  Chance gamma;
  bool well_mixed = false;
  std::uint32_t partners = 4;  ///< met in each attempt, if well mixed
};

/// The random numbers of one replica's steps.
struct StepStreams {
  explicit StepStreams(ReplicaKey key)
      : stream(key, Purpose::update), waits(key, Purpose::waiting) {}

  Stream stream;
  Exponentials waits;
};

/// The states of all sites, and the sequential steps that change them.
///
/// A step is one attempt per site, each at a random site. Only a case, or a susceptible with a
/// rival beside it, can change anything, so these sites are kept in a list. The number of attempts
/// that miss the list before one hits it is geometric, and is drawn in their place: the process is
/// the same, at a cost that follows the activity. The list may hold idle sites too, whose attempts
/// do nothing as they should; a site leaves it when an attempt finds or makes it idle.
class Dynamics {
 public:
  explicit Dynamics(const Rules& rules) : rules_(rules) {}

  /// For placing or moving agents, after which `survey` must be called.
  std::vector<std::uint8_t>& states() { return states_; }

  /// Takes stock of the states on this graph, which must outlive the steps.
  void survey(const Graph& graph);

  void step(StepStreams& streams);

  const Census& census() const { return census_; }

  /// Per agent; 0 if there is none.
  double density(std::uint32_t count) const {
    return agents_ > 0 ? count / static_cast<double>(agents_) : 0;
  }

 private:
  void step_on_network(StepStreams& streams);
  void delist_if_idle(std::uint32_t place);  // never called for a case
  void spread(Site site, Stream& stream);
  bool copies_neighbour(Site site, std::uint32_t draw, Stream& stream);
  Census around(Site site) const;
  void change(Site site, std::uint8_t state);

  // On a complete graph each attempt meets a few partners, drawn afresh.
  void step_well_mixed(Stream& stream);
  void attempt_well_mixed(Site site, Stream& stream);
  Site partner_of(Site site, Stream& stream) const;
  Census meet(Site site, std::uint32_t partners, Stream& stream) const;

  void set(Site site, std::uint8_t state);
  Chance pair_adoption(std::uint8_t own);
  void extend_adoptions();
  Chance neighbourhood_adoption(std::uint8_t own, const Census& own_around, std::uint8_t other,
                                const Census& other_around) const;

  Rules rules_;
  const Graph* graph_ = nullptr;
  std::vector<std::uint8_t> states_;
  Census census_{};
  std::uint32_t agents_ = 0;

  std::vector<std::uint32_t> rivals_;  // among each site's neighbours
  std::vector<std::uint8_t> listed_;
  std::vector<Site> list_;  // has room for every site and a spare
  std::uint32_t list_size_ = 0;

  std::vector<double> miss_scale_;                // of the geometric law, by the list's size
  std::vector<std::array<Chance, 2>> adoptions_;  // in the pair game, by the number of cases
};

}  // namespace episweep::quarantine
