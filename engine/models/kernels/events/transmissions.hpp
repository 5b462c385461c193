#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engine/models/kernels/events/link_rates.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

/// The random numbers of the percolation kernel, drawn for many cases at once.
///
/// Site i reads block (contact, 0, i): words 0 and 1 give its infectious period, and words 2 and 3
/// its latent one. Its outward link number n reads words 0 and 1 of block (contact, n + 1, i). So
/// no draw depends on the order in which an outbreak is explored.
class Transmissions {
 public:
  /// As many cases as keep the working space in the fastest cache, on a sparse network.
  static constexpr std::size_t most_cases = 128;

  struct Link {
    std::uint32_t from;  ///< a place among the cases
    Site to;
  };

  /// Draws for the cases, and for those of their links for which `matters(link)` holds.
  template <class Matters>
  void draw(const LinkRates& rates, ReplicaKey key, std::span<const Site> cases,
            const Matters& matters) {
    const Graph& outward = rates.outward();
    std::size_t size = list_cases(cases, count_links(outward, cases));
    for (std::uint32_t from = 0; from < cases.size(); ++from) {
      const Site site = cases[from];
      for (std::uint32_t n = 0, degree = outward.degree(site); n < degree; ++n) {
        const Link link{from, outward.neighbour(site, n)};
        links_[size] = link;
        sites_[size] = site;
        numbers_[size] = n + 1;
        size += static_cast<std::size_t>(matters(link));
      }
    }
    draw_listed(key, size);
    apply_factors(rates);
  }

  /// Draws for the cases alone.
  void draw(ReplicaKey key, std::span<const Site> cases) { draw_listed(key, list_cases(cases, 0)); }

  /// Draws the latent periods of the cases too.
  void add_latent_periods();

  // The periods of a case, at a rate of 1.
  double infectious_period(std::size_t place) const { return values_[place]; }
  double latent_period(std::size_t place) const { return latent_[place]; }

  std::span<const Link> links() const { return std::span(links_).subspan(cases_, size_ - cases_); }

  /// The time until the first contact along link number n of `links`, at b = 1.
  double delay(std::size_t n) const { return values_[cases_ + n]; }

  /// That link transmits if this is less than b / c.
  double resistance(std::size_t n) const {
    return delay(n) / infectious_period(links_[cases_ + n].from);
  }

 private:
  static std::size_t count_links(const Graph& outward, std::span<const Site> cases);
  std::size_t list_cases(std::span<const Site> cases, std::size_t links);
  void draw_listed(ReplicaKey key, std::size_t size);
  void apply_factors(const LinkRates& rates);

  // The cases come first in each list, and then the links.
  std::size_t cases_ = 0;
  std::size_t size_ = 0;
  std::vector<Link> links_;
  std::vector<Site> sites_;
  std::vector<std::uint32_t> numbers_;
  std::vector<std::uint32_t> words_;
  std::vector<double> values_;
  std::vector<double> latent_;
};

}  // namespace episweep
