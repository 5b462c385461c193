#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>
#include <vector>

#include "engine/network/numbering.hpp"

namespace episweep {

/// Numbers the sites as `Numbering` does, for ids that are numbers.
///
/// As long as the ids are small, a bit for each possible one says whether it occurs, and a site's
/// number is the count of the bits before its own. Unlike a hash table, the bits stay in the cache.
class NumericIds {
 public:
  /// The bits will take no more memory than the links.
  explicit NumericIds(std::size_t likely_links)
      : limit_(std::clamp<std::uint64_t>(32 * likely_links, 1 << 16,
                                         std::numeric_limits<Site>::max())) {
    links_.reserve(likely_links);
  }

  void add_link(std::uint64_t a, std::uint64_t b) {
    if (!table_ && std::max(a, b) < limit_) {
      links_.push_back({static_cast<Site>(a), static_cast<Site>(b)});
      largest_ = std::max({largest_, a, b});
      return;
    }
    if (!table_) {
      table_.emplace().reserve(links_.capacity());
      for (const Edge link : std::exchange(links_, {})) table_->add_link(link.a, link.b);
    }
    table_->add_link(a, b);
  }

  EdgeTable finish() && {
    if (table_) return std::move(*table_).finish();
    std::vector<Word> words(largest_ / 32 + 1);
    for (const Edge link : links_) {
      for (const Site id : {link.a, link.b}) words[id / 32].bits |= 1U << id % 32;
    }
    std::vector<std::uint64_t> ids;
    for (std::size_t w = 0; w < words.size(); ++w) {
      words[w].before = static_cast<Site>(ids.size());
      for (std::uint32_t bits = words[w].bits; bits != 0; bits &= bits - 1) {
        ids.push_back(32 * w + std::countr_zero(bits));
      }
    }
    const auto site_of = [&](Site id) -> Site {
      const Word word = words[id / 32];
      return word.before + std::popcount(word.bits & ((1U << id % 32) - 1));
    };
    for (Edge& link : links_) link = {site_of(link.a), site_of(link.b)};
    const auto sites = static_cast<Site>(ids.size());
    return {.sites = sites, .edges = std::move(links_), .ids = SiteIds(std::move(ids))};
  }

 private:
  struct Word {
    std::uint32_t bits = 0;
    Site before = 0;  ///< the bits that are set in earlier words
  };

  std::uint64_t limit_;
  std::uint64_t largest_ = 0;
  std::vector<Edge> links_;                        // between ids, until there is a table
  std::optional<Numbering<std::uint64_t>> table_;  // from the first large id on
};

}  // namespace episweep
