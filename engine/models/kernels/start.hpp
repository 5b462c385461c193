#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/population.hpp"

namespace episweep {

/// Who is where when a replica begins. The first cases are chosen before the immune.
class InitialState {
 public:
  /// `most_immune` is the greatest share for which `immune` will be asked. Where the first cases
  /// start among susceptibles on every site, this takes a time that follows their number.
  void draw(const Epidemic& rules, const Graph& graph, ReplicaKey key, double most_immune);

  /// Whether `agents` and `immune` are empty, because all but the first cases are susceptible.
  bool is_sparse() const { return sparse_; }

  /// Calls `visit` with each agent's site, sparse or not.
  template <class Visit>
  void for_each_agent(const Visit& visit) const {
    for (Site site = 0; site < (sparse_ ? agent_count_ : 0); ++site) visit(site);
    for (const Site site : agents()) visit(site);
  }

  std::uint32_t agent_count() const { return agent_count_; }
  std::span<const Site> agents() const {
    return sparse_ ? std::span<const Site>() : population_.agents();
  }
  std::span<const Site> first_cases() const { return sparse_ ? cases_ : population_.first_cases(); }
  std::span<const Site> exterminators() const { return exterminators_; }

  /// Those of a smaller share come first.
  std::span<const Site> immune(double share) const;

 private:
  void draw_cases_alone(const Epidemic& rules, ReplicaKey key);
  void choose_immune(Immunization rule, const Graph& graph, ReplicaKey key, double share);

  Population population_;
  bool sparse_ = false;
  std::uint32_t agent_count_ = 0;
  std::vector<Site> all_sites_;  // in order, between draws
  std::vector<Site> cases_;
  std::vector<Site> exterminators_;
  std::vector<Site> immune_;
};

}  // namespace episweep
