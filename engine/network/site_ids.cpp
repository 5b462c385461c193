#include "engine/network/site_ids.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <unordered_set>

#include "engine/base/text.hpp"
#include "engine/base/unicode.hpp"

namespace episweep {
namespace {

/// "1.000" is a thousand in much of the world, and "1.23457E+11" is what a spreadsheet leaves of a
/// long id.
bool may_be_garbled(std::string_view text, double value) {
  return text.ends_with(".000") || (value >= 1e11 && text.find("E+") != std::string_view::npos);
}

template <class Ids, class Id>
std::optional<Site> place_of(const Ids& ids, const Id& id) {
  const auto found = std::lower_bound(ids.begin(), ids.end(), id);
  if (found == ids.end() || *found != id) return std::nullopt;
  return static_cast<Site>(found - ids.begin());
}

}  // namespace

std::optional<std::uint64_t> to_numeric_id(std::string_view text) {
  std::uint64_t id = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), id);
  if (error == std::errc{} && end == text.data() + text.size()) return id;
  const std::optional<double> value = to_number(text);
  if (!value || *value < 0 || *value >= 0x1p53 || *value != std::floor(*value)) return std::nullopt;
  if (may_be_garbled(text, *value)) return std::nullopt;
  return static_cast<std::uint64_t>(*value);
}

std::string SiteIds::id(Site site) const {
  return names_.empty() ? std::to_string(numbers_[site]) : names_[site];
}

std::optional<Site> SiteIds::find(std::string_view id) const {
  if (names_.empty()) {
    const std::optional<std::uint64_t> number = to_numeric_id(id);
    return number ? place_of(numbers_, *number) : std::nullopt;
  }
  if (const std::optional<Site> site = place_of(names_, id)) return site;
  const std::string normal = normal_form(id);
  for (const auto& [alias, site] : aliases_) {
    if (alias == normal) return site;
  }
  for (Site site = 0; site < names_.size(); ++site) {
    if (normal_form(names_[site]) == normal) return site;
  }
  return std::nullopt;
}

bool SiteIds::has_twins() const {
  std::unordered_set<std::string> changed;
  for (const std::string& name : names_) {
    if (is_ascii(name)) continue;
    std::string normal = normal_form(name);
    if (normal == name) continue;
    if (place_of(names_, normal) || !changed.insert(std::move(normal)).second) return true;
  }
  return false;
}

}  // namespace episweep
