#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/network/graph.hpp"

namespace episweep {

/// An id that is a whole number. Also takes "7.0" and "1e+05", as NumPy and R write them.
std::optional<std::uint64_t> to_numeric_id(std::string_view text);

/// What a file calls its sites: site i has the i-th id. The ids ascend, names by their bytes.
class SiteIds {
 public:
  SiteIds() = default;
  explicit SiteIds(std::vector<std::uint64_t> numbers) : numbers_(std::move(numbers)) {}
  explicit SiteIds(std::vector<std::string> names) : names_(std::move(names)) {}

  /// The sites that have an id. Those that `N` adds come after them.
  Site size() const { return static_cast<Site>(numbers_.size() + names_.size()); }

  /// For site < size().
  std::string id(Site site) const;

  /// A name may be in any of Unicode's normal forms.
  std::optional<Site> find(std::string_view id) const;

  /// Lets `find` know the site by a second id too.
  void add_alias(std::string id, Site site) { aliases_.emplace_back(std::move(id), site); }

  /// Whether two names differ only in Unicode's normal form.
  bool has_twins() const;

 private:
  // One of the two is empty.
  std::vector<std::uint64_t> numbers_;
  std::vector<std::string> names_;

  std::vector<std::pair<std::string, Site>> aliases_;
};

}  // namespace episweep
