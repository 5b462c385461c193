#pragma once

#include <cstddef>
#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "engine/network/edge_table.hpp"
#include "engine/network/formats/source.hpp"

namespace episweep {

/// Collects a network whose file lists its sites as well as its links, in any order.
///
/// If all sites have labels, no two alike, these are the sites' ids.
class DeclaredNetwork {
 public:
  explicit DeclaredNetwork(const Source& source) : source_(source) {}

  /// The provisional number of the site with this id, which must be declared sooner or later.
  Site site(std::string_view id, std::uint64_t line);

  /// Throws InputError if the id has been declared before.
  Site declare(std::string_view id, std::uint64_t line);

  /// The same for formats in which to name a site is to declare it, any number of times.
  Site mention(std::string_view id);

  void label(Site site, std::string_view label);

  void link(Site a, Site b, Direction direction, std::uint64_t line);

  /// Of the last link. Its weight is the attribute that `weight_column` names, or else the one
  /// called weight, or else the one called value. A link without that attribute weighs 1.
  void attribute(std::string_view name, std::string_view value);

  /// Of the last link, in formats whose weights have no name.
  void weight(std::string_view value);

  /// For formats that say once, anywhere in the file, what all links are.
  void direct_all(Direction direction);

  EdgeTable finish(std::string form) &&;

 private:
  struct Node {
    std::string id;
    std::uint64_t line = 0;  // where it first occurs
    bool declared = false;
    std::string label{};
  };

  struct Link {
    Edge edge;
    Direction direction;
    std::uint64_t line;
    std::string weight{};
  };

  std::size_t rank_as_weight(std::string_view attribute) const;
  std::vector<Site> number_sites(EdgeTable& table) const;
  void add_links(const std::vector<Site>& numbers, EdgeTable& table) const;
  InputError no_weights() const;

  const Source& source_;
  std::unordered_map<std::string, Site> places_;
  std::vector<Node> nodes_;
  std::vector<Link> links_;
  std::set<std::string, std::less<>> attributes_;
  std::size_t weight_rank_ = 0;  // of the attribute in `Link::weight`; 0 if there is none
  std::string weight_holder_ = "the link's weight";
};

}  // namespace episweep
