#pragma once

// Reads a network from a file. docs/network-files.md has the forms.

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/network/graph.hpp"
#include "engine/network/site_ids.hpp"

namespace episweep {

/// The largest file: some 250 million links.
inline constexpr std::size_t max_edge_list_bytes = std::size_t{4} << 30;

struct EdgeListOptions {
  enum class Header { automatic, yes, no };
  enum class Layout { edges, adjacency_list, adjacency_matrix };
  enum class Weights { none, use, count };

  std::optional<Site> sites{};  ///< adds isolated sites up to this many
  bool ignore_weights = false;  ///< otherwise weights that are not used are an error
  Header header = Header::automatic;

  /// Of a plain table. If it is not given, edges, unless the table is plainly something else.
  std::optional<Layout> layout{};

  /// A number from 1, or a title. Empty, for the usual column.
  std::string source_column{};
  std::string target_column{};
  std::string weight_column{};  ///< or the name of an attribute

  Weights weights = Weights::none;

  /// If it is not given, false, with a warning if the file says otherwise.
  std::optional<bool> directed{};

  bool chooses_ends() const { return !source_column.empty() || !target_column.empty(); }
};

struct EdgeList {
  /// Sites are numbered in the order of their ids, and each site's neighbours ascend, so the graph
  /// does not depend on the order of the lines or on how the file was saved.
  std::shared_ptr<const Graph> graph;

  std::string digest;  ///< 16 hexadecimal digits that identify the graph

  std::uint64_t repeats = 0;  ///< lines dropped because the link, either way round, came before
  std::uint64_t loops = 0;    ///< lines dropped because they link a site to itself

  std::vector<std::string> warnings{};  ///< about what may not have been read as meant

  SiteIds ids{};
  std::string form{};            ///< as in "edge list" or "GraphML"
  std::uint64_t weightless = 0;  ///< lines dropped because their weight is 0

  /// "3 repeated links and 1 self-loop".
  std::string dropped() const;
};

/// Logs what it read and dropped. Throws InputError, naming the file and the line.
EdgeList read_edge_list(const std::filesystem::path& path, const EdgeListOptions& options = {});

/// The same for UTF-8 text in memory, without the log. `name` stands for the file in messages.
EdgeList parse_edge_list(std::string_view text, std::string_view name,
                         const EdgeListOptions& options = {});

}  // namespace episweep
