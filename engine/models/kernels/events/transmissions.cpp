#include "engine/models/kernels/events/transmissions.hpp"

#include <algorithm>

#include "engine/random/exponentials.hpp"

namespace episweep {

// The rows of the cases lie all over the memory, so they are all asked for before any is read.
std::size_t Transmissions::count_links(const Graph& outward, std::span<const Site> cases) {
  std::size_t links = 0;
  for (const Site site : cases) {
    links += outward.degree(site);
    if (outward.is_stored()) __builtin_prefetch(&outward.targets()[outward.offsets()[site]]);
  }
  return links;
}

std::size_t Transmissions::list_cases(std::span<const Site> cases, std::size_t links) {
  if (const std::size_t room = whole_groups(cases.size() + links + 1); room > sites_.size()) {
    links_.resize(room);
    sites_.resize(room);
    numbers_.resize(room);
    words_.resize(4 * room);
    values_.resize(room);
  }
  cases_ = cases.size();
  std::copy(cases.begin(), cases.end(), sites_.begin());
  std::fill_n(numbers_.begin(), cases_, 0);
  return cases_;
}

void Transmissions::draw_listed(ReplicaKey key, std::size_t size) {
  size_ = size;
  const std::size_t count = whole_groups(size);
  draw_scattered_blocks(key, Purpose::contact, numbers_.data(), sites_.data(), count,
                        words_.data());
  to_exponentials(words_.data(), words_.data() + count, count, values_.data());
}

void Transmissions::add_latent_periods() {
  const std::size_t count = whole_groups(size_);
  latent_.resize(whole_groups(cases_));
  to_exponentials(words_.data() + 2 * count, words_.data() + 3 * count, latent_.size(),
                  latent_.data());
}

void Transmissions::apply_factors(const LinkRates& rates) {
  if (rates.common_factor() == 1) return;
  for (std::size_t n = cases_; n < size_; ++n)
    values_[n] /= rates.factor(sites_[n], numbers_[n] - 1);
}

}  // namespace episweep
