#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/network/graph.hpp"

namespace episweep {

struct EdgeList;
class SharedGraphs;

/// Some of a network's sites, as a job lists them.
struct NamedSites {
  std::vector<std::string> ids{};  ///< sorted

  /// Ascending, and not empty. Null while the network's file has not been read.
  std::shared_ptr<const std::vector<Site>> sites{};
};

/// What all the points of a job have in common, with the defaults filled in.
struct Settings {
  std::string network{};  ///< empty for a model that has none
  std::map<std::string, double, std::less<>> numbers{};
  std::map<std::string, std::string, std::less<>> words{};
  std::shared_ptr<const Graph> graph{};  ///< the edge list of a `file` network
  std::vector<std::string> axes{};       ///< the parameters in which the points differ

  std::shared_ptr<const EdgeList> edge_list{};    ///< how `graph` was read, and its sites' ids
  std::shared_ptr<SharedGraphs> shared_graphs{};  ///< those that `network_seed` has drawn
  std::map<std::string, NamedSites, std::less<>> site_lists{};
};

/// One point of a grid: a value for each parameter.
///
/// Look-ups go by name, so a model reads what it needs once, before its replicas run.
class Point {
 public:
  /// `coordinates` has a value for each of the settings' axes.
  explicit Point(std::shared_ptr<const Settings> settings, std::vector<double> coordinates = {});

  /// Nothing, if the job left out a parameter that has no default.
  std::optional<double> find(std::string_view name) const;

  /// These three throw std::logic_error for a parameter that the point does not have.
  double number(std::string_view name) const;
  std::uint32_t count(std::string_view name) const;
  const std::string& word(std::string_view name) const;

  const Settings& settings() const { return *settings_; }

 private:
  std::shared_ptr<const Settings> settings_;
  std::vector<double> coordinates_;
};

}  // namespace episweep
