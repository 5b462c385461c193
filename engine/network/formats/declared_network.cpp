#include "engine/network/formats/declared_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/base/text_names.hpp"
#include "engine/base/unicode.hpp"

namespace episweep {
namespace {

struct Ordered {
  SiteIds ids;
  std::vector<Site> ranks;  ///< of the ids as they were given
};

/// Nothing, if two ids are alike.
template <class Id>
std::optional<Ordered> in_order(std::vector<Id> ids) {
  std::vector<Site> order(ids.size());
  std::iota(order.begin(), order.end(), Site{0});
  std::sort(order.begin(), order.end(), [&](Site a, Site b) { return ids[a] < ids[b]; });
  std::vector<Id> sorted;
  std::vector<Site> ranks(ids.size());
  for (const Site place : order) {
    if (!sorted.empty() && sorted.back() == ids[place]) return std::nullopt;
    ranks[place] = static_cast<Site>(sorted.size());
    sorted.push_back(std::move(ids[place]));
  }
  return Ordered{SiteIds(std::move(sorted)), std::move(ranks)};
}

/// By value if all are numbers, as in an edge list.
std::optional<Ordered> in_natural_order(std::vector<std::string> names) {
  std::vector<std::uint64_t> numbers;
  for (const std::string& name : names) {
    const std::optional<std::uint64_t> number = to_numeric_id(name);
    if (!number) return in_order(std::move(names));
    numbers.push_back(*number);
  }
  std::optional<Ordered> ordered = in_order(std::move(numbers));
  return ordered ? std::move(ordered) : in_order(std::move(names));
}

}  // namespace

Site DeclaredNetwork::site(std::string_view id, std::uint64_t line) {
  const auto [place, is_new] =
      places_.try_emplace(normal_form(id), static_cast<Site>(nodes_.size()));
  if (is_new) nodes_.push_back({place->first, line});
  return place->second;
}

Site DeclaredNetwork::declare(std::string_view id, std::uint64_t line) {
  const Site place = site(id, line);
  if (std::exchange(nodes_[place].declared, true)) {
    throw source_.error(line,
                        fmt::format("two sites have the id {}; give each its own", in_quotes(id)));
  }
  return place;
}

Site DeclaredNetwork::mention(std::string_view id) {
  const Site place = site(id, 0);
  nodes_[place].declared = true;
  return place;
}

void DeclaredNetwork::label(Site site, std::string_view label) {
  nodes_[site].label = normal_form(label);
}

void DeclaredNetwork::link(Site a, Site b, Direction direction, std::uint64_t line) {
  links_.push_back({{a, b}, direction, line});
}

std::size_t DeclaredNetwork::rank_as_weight(std::string_view attribute) const {
  const std::string folded = fold_name(attribute);
  const std::string& chosen = source_.options.weight_column;
  if (!chosen.empty()) return folded == fold_name(chosen) ? 1 : 0;
  if (folded == "weight") return 2;
  return folded == "value" ? 1 : 0;
}

void DeclaredNetwork::attribute(std::string_view name, std::string_view value) {
  if (!attributes_.contains(name)) attributes_.emplace(name);
  const std::size_t rank = rank_as_weight(name);
  if (rank == 0 || rank < weight_rank_) return;
  if (rank > std::exchange(weight_rank_, rank)) {
    for (Link& link : links_) link.weight.clear();
    weight_holder_ = "the attribute " + in_quotes(name);
  }
  links_.back().weight = trim(value);
}

void DeclaredNetwork::weight(std::string_view value) {
  weight_rank_ = 1;
  links_.back().weight = value;
}

void DeclaredNetwork::direct_all(Direction direction) {
  for (Link& link : links_) link.direction = direction;
}

EdgeTable DeclaredNetwork::finish(std::string form) && {
  for (const Node& node : nodes_) {
    if (node.declared) continue;
    throw source_.error(node.line, fmt::format("a link ends at {}, which is not among the sites; "
                                               "add that site, or remove the link",
                                               in_quotes(node.id)));
  }
  if (source_.uses_weights() && weight_rank_ == 0 && !links_.empty()) throw no_weights();
  EdgeTable table{.sites = static_cast<Site>(nodes_.size()), .form = std::move(form)};
  add_links(number_sites(table), table);
  return table;
}

std::vector<Site> DeclaredNetwork::number_sites(EdgeTable& table) const {
  std::vector<std::string> ids;
  std::vector<std::string> labels;
  for (const Node& node : nodes_) {
    ids.push_back(node.id);
    if (!node.label.empty()) labels.push_back(node.label);
  }
  // A site keeps its id beside its label, unless the two could be confused.
  const bool confusable = std::any_of(labels.begin(), labels.end(), [&](const std::string& label) {
    return places_.contains(label) || to_numeric_id(label);
  });
  std::optional<Ordered> ordered;
  if (labels.size() == ids.size()) ordered = in_natural_order(std::move(labels));
  for (Site place = 0; ordered && !confusable && place < ids.size(); ++place) {
    ordered->ids.add_alias(ids[place], ordered->ranks[place]);
  }
  if (!ordered) ordered = in_natural_order(std::move(ids));
  table.ids = std::move(ordered.value().ids);
  return std::move(ordered.value().ranks);
}

void DeclaredNetwork::add_links(const std::vector<Site>& numbers, EdgeTable& table) const {
  for (const Link& link : links_) {
    const double weight =
        link.weight.empty() ? 1 : source_.weight(link.weight, link.line, weight_holder_);
    add_link({numbers[link.edge.a], numbers[link.edge.b]}, weight, link.direction, source_, table);
  }
}

InputError DeclaredNetwork::no_weights() const {
  if (attributes_.empty()) return source_.no_weights();
  const std::string& chosen = source_.options.weight_column;
  const std::vector<std::string> names(attributes_.begin(), attributes_.end());
  return source_.error(fmt::format("no link has the attribute {}; with weight_column, {}",
                                   in_quotes(chosen.empty() ? "weight" : chosen),
                                   did_you_mean(chosen, names)));
}

}  // namespace episweep
