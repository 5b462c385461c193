#include "engine/network/simple_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace episweep {
namespace {

using Weights = EdgeListOptions::Weights;

struct WeightedEdge : Edge {
  double weight;
  bool turned;  ///< the file has it as {b, a}
};

std::uint64_t packed(Edge edge) {
  return std::uint64_t{edge.a} << 32 | edge.b;
}

/// The mixer of SplitMix64.
std::uint64_t scrambled(std::uint64_t word) {
  word += 0x9e37'79b9'7f4a'7c15;
  word = (word ^ word >> 30) * 0xbf58'476d'1ce4'e5b9;
  word = (word ^ word >> 27) * 0x94d0'49bb'1331'11eb;
  return word ^ word >> 31;
}

Edge ascending(Edge edge) {
  return {std::min(edge.a, edge.b), std::max(edge.a, edge.b)};
}

constexpr int digit_bits = 11;

/// Copies the links in the order of one digit of their keys. Returns where each digit's links end.
template <class Link, class Key>
auto distribute(std::span<Link> links, std::span<Link> sorted, const Key& key_of, int shift) {
  std::array<std::uint32_t, 1U << digit_bits> places{};
  const auto digit = [&](Edge edge) { return (key_of(edge) >> shift) % places.size(); };
  for (const Link& link : links) ++places[digit(link)];
  std::exclusive_scan(places.begin(), places.end(), places.begin(), 0U);
  for (const Link& link : links) sorted[places[digit(link)]++] = link;
  return places;
}

/// By a and then b. A radix sort, which is several times as fast as std::sort on millions of links.
/// The highest digit comes first, so that the other passes work on pieces that fit in the cache.
template <class Link>
void sort_links(std::vector<Link>& links, Site sites) {
  constexpr std::size_t few = 256;
  const auto site_bits = static_cast<int>(std::bit_width(sites));
  const auto key_of = [=](Edge edge) { return std::uint64_t{edge.a} << site_bits | edge.b; };
  const int top = std::max(2 * site_bits - digit_bits, 0);
  std::vector<Link> spare(links.size());
  const auto ends = distribute<Link>(links, spare, key_of, top);
  std::size_t first = 0;
  for (const std::size_t end : ends) {
    std::span<Link> piece = std::span(spare).subspan(first, end - first);
    std::span<Link> other = std::span(links).subspan(first, end - first);
    if (piece.size() <= few) {
      std::sort(piece.begin(), piece.end(), [&](Edge x, Edge y) { return key_of(x) < key_of(y); });
    }
    for (int shift = 0; shift < top && piece.size() > few; shift += digit_bits) {
      distribute(piece, other, key_of, shift);
      std::swap(piece, other);
    }
    if (piece.data() != links.data() + first) std::copy(piece.begin(), piece.end(), other.begin());
    first = end;
  }
}

/// Whether some link is listed more often one way than the other.
bool has_one_way_links(const std::vector<Edge>& edges) {
  std::uint64_t balance = 0;
  for (const auto [a, b] : edges) balance += scrambled(packed({a, b})) - scrambled(packed({b, a}));
  return balance != 0;
}

void merge_plain(EdgeTable& table, bool directed, EdgeList& list) {
  std::vector<Edge>& edges = table.edges;
  list.loops = std::erase_if(edges, [](Edge edge) { return edge.a == edge.b; });
  if (!directed) std::transform(edges.begin(), edges.end(), edges.begin(), ascending);
  sort_links(edges, table.sites);
  const auto repeats = std::unique(edges.begin(), edges.end());
  list.repeats = edges.end() - repeats;
  edges.erase(repeats, edges.end());
}

std::vector<WeightedEdge> take_weighted(EdgeTable& table, bool directed, EdgeList& list) {
  std::vector<WeightedEdge> links;
  links.reserve(table.edges.size());
  for (std::size_t n = 0; n < table.edges.size(); ++n) {
    const Edge edge = table.edges[n];
    const double weight = table.weights.empty() ? 1 : table.weights[n];
    if (edge.a == edge.b) {
      ++list.loops;
    } else if (weight == 0) {
      ++list.weightless;
    } else {
      links.push_back({directed ? edge : ascending(edge), weight, !directed && edge.a > edge.b});
    }
  }
  table.edges.clear();
  table.weights.clear();
  sort_links(links, table.sites);
  return links;
}

/// The rows of one link add up. But a file that has every link both ways, with one weight, has only
/// said everything twice.
void merge_weighted(EdgeTable& table, const EdgeListOptions& options, EdgeList& list) {
  std::vector<WeightedEdge> links = take_weighted(table, options.directed == true, list);
  bool said_twice = options.weights == Weights::use || table.lists_both_ways;
  for (auto first = links.begin(); first != links.end();) {
    const Edge edge = *first;
    const auto end = std::find_if(first, links.end(), [&](Edge other) { return other != edge; });
    // Rounding must not make the sum depend on the order of the rows.
    std::sort(first, end, [](auto& x, auto& y) { return x.weight < y.weight; });
    double as_sorted = 0;
    double turned = 0;
    double total = 0;
    for (; first != end; ++first) {
      (first->turned ? turned : as_sorted) += first->weight;
      total += first->weight;
    }
    said_twice = said_twice && as_sorted == turned;
    table.edges.push_back(edge);
    table.weights.push_back(total);
  }
  list.repeats = links.size() - table.edges.size();
  for (double& weight : table.weights) weight /= said_twice ? 2 : 1;

  const std::uint64_t added = list.repeats - (said_twice ? table.edges.size() : 0);
  if (options.weights == Weights::use && added > 0) {
    list.warnings.emplace_back("some links occur more than once, and their weights were added up");
  }
  if (std::all_of(table.weights.begin(), table.weights.end(), [](double w) { return w == 1; })) {
    table.weights.clear();
  }
}

}  // namespace

std::string digest_of(Site sites, const EdgeTable& table, Direction direction) {
  std::uint64_t hash = 0;
  const auto absorb = [&hash](std::uint64_t word) { hash = scrambled(hash ^ word); };
  absorb(sites);
  for (const Edge edge : table.edges) absorb(packed(edge));
  // No link looks like these two marks.
  if (direction == Direction::directed) absorb(~std::uint64_t{0});
  if (!table.weights.empty()) absorb(~std::uint64_t{1});
  for (const double weight : table.weights) absorb(std::bit_cast<std::uint64_t>(weight));
  return fmt::format("{:016x}", hash);
}

void simplify(EdgeTable& table, const EdgeListOptions& options, EdgeList& list) {
  if (table.declares_direction && !options.directed && has_one_way_links(table.edges)) {
    list.warnings.emplace_back(
        "the file gives its links a direction, but each now acts both ways; set directed = true to "
        "keep the direction, or directed = false if this is what you want");
  }
  if (options.weights == Weights::none) {
    merge_plain(table, options.directed == true, list);
  } else {
    merge_weighted(table, options, list);
  }
}

}  // namespace episweep
