#pragma once

#include <cstdint>
#include <vector>

#include "engine/models/kernels/epidemic.hpp"
#include "engine/network/graph.hpp"

namespace episweep {

/// A graph's links as an infectious site sees them, each with the factor on the rate of a contact
/// along it. That is its weight, and by the fraction rule its share of the weight into its target.
class LinkRates {
 public:
  explicit LinkRates(Contact contact) : fraction_(contact == Contact::fraction) {}

  /// The graph must stay as it is until the next call.
  void assign(const Graph& graph);

  const Graph& graph() const { return *graph_; }

  /// In this graph a site's neighbours are those that it can infect.
  const Graph& outward() const { return *outward_; }

  /// Whether all links have one factor, which is then `common_factor`.
  bool are_alike() const { return common_factor_ > 0; }
  double common_factor() const { return common_factor_; }

  /// Of the link from `site` to its outward neighbour number `n`.
  double factor(Site site, std::uint32_t n) const {
    if (are_alike()) return common_factor_;
    const double weight = outward_->weight(site, n);
    if (!fraction_) return weight;
    const Site target = outward_->neighbour(site, n);
    return weight / (weights_in_.empty() ? graph_->degree(target) : weights_in_[target]);
  }

 private:
  bool fraction_;
  const Graph* graph_ = nullptr;
  const Graph* outward_ = nullptr;
  double common_factor_ = 0;
  std::vector<double> weights_in_;
};

}  // namespace episweep
