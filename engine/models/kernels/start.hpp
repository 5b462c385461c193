#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/models/population.hpp"

namespace episweep {

/// Who is where when a replica begins. The first cases are chosen before the immune.
class Start {
 public:
  /// `most_immune` is the greatest share for which `immune` will be asked.
  void draw(const Epidemic& rules, const Graph& graph, ReplicaKey key, double most_immune);

  /// The same, but where a few cases start among susceptibles on every site, it takes a time that
  /// follows their number, and lists no other agent.
  void draw_sparsely(const Epidemic& rules, const Graph& graph, ReplicaKey key);

  /// Whether `agents` and `immune` are empty, because all but the first cases are susceptible.
  bool is_sparse() const { return sparse_; }

  std::uint32_t agent_count() const { return agent_count_; }
  std::span<const Site> agents() const { return population_.agents(); }
  std::span<const Site> first_cases() const { return sparse_ ? cases_ : population_.first_cases(); }
  std::span<const Site> exterminators() const { return exterminators_; }

  /// Those of a smaller share come first.
  std::span<const Site> immune(double share) const;

 private:
  void choose_immune(Immunization rule, const Graph& graph, ReplicaKey key, double share);

  Population population_;
  bool sparse_ = false;
  std::uint32_t agent_count_ = 0;
  std::vector<Site> cases_;
  std::vector<Site> exterminators_;
  std::vector<Site> immune_;
};

}  // namespace episweep
