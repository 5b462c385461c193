#include "engine/network/formats/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "engine/base/text.hpp"
#include "engine/network/edge_rows.hpp"

namespace episweep {
namespace {

/// Sums and squares of weights must stay finite.
constexpr double max_weight = 1e30;

}  // namespace

std::optional<double> to_weight(std::string_view cell) {
  if (const std::optional<double> value = to_number(cell)) return value;
  const std::size_t comma = cell.find(',');
  if (!has_decimal_comma(cell)) return std::nullopt;
  if (comma <= 3 && cell.size() == comma + 4 && cell.front() != '0') return std::nullopt;
  std::string with_point(cell);
  with_point[comma] = '.';
  return to_number(with_point);
}

void add_link(Edge edge, double weight, Direction direction, const Source& source,
              EdgeTable& table) {
  table.declares_direction |= direction == Direction::directed;
  const bool mirrored =
      direction == Direction::undirected && source.options.directed == true && edge.a != edge.b;
  table.edges.push_back(edge);
  if (mirrored) table.edges.push_back({edge.b, edge.a});
  if (source.uses_weights()) table.weights.resize(table.edges.size(), weight);
}

InputError Source::error(std::string_view problem_and_fix) const {
  return InputError{fmt::format("{}: {}", name, problem_and_fix)};
}

InputError Source::error(std::uint64_t line, std::string_view problem_and_fix) const {
  return InputError{fmt::format("{}:{}: {}", name, line, problem_and_fix)};
}

double Source::weight(std::string_view cell, std::uint64_t line, std::string_view holder) const {
  if (!uses_weights() && !refuses_weights()) return 1;
  const std::optional<double> value = to_weight(cell);
  if (refuses_weights() && value != 1) {
    throw ParameterError(
        "weights",
        error(line, fmt::format("{} holds {}, and the job does not say what to do with it; set "
                                "weights = \"ignore\" to make all links alike, \"use\" to take "
                                "weights from the file, or \"count\" to weigh a link by its rows",
                                holder, in_quotes(cell)))
            .what());
  }
  if (!value || *value < 0 || *value > max_weight) {
    throw error(line, fmt::format("{} holds {}, which is no weight; write a number from 0 to {:g}, "
                                  "with no separator of thousands, or set weights = \"ignore\"",
                                  holder, in_quotes(cell), max_weight));
  }
  return *value;
}

InputError Source::no_weights() const {
  return error(
      "the links have no weights; remove the keys weights and weight_column, or set "
      "weights = \"count\" to weigh a link by its rows");
}

Site Source::declared_sites(std::string_view cell, std::uint64_t line) const {
  // A slip in this one number should not fill the memory.
  const std::uint64_t most = std::min<std::uint64_t>(max_sites, 1'000'000 + 10 * text.size());
  const std::optional<std::uint64_t> sites = to_numeric_id(cell);
  if (sites && *sites <= std::max<std::uint64_t>(most, options.sites.value_or(0))) {
    return static_cast<Site>(*sites);
  }
  throw error(line, fmt::format("{} should be the number of sites; write a whole number, and if it "
                                "is above {}, give it as N too",
                                in_quotes(cell), most));
}

}  // namespace episweep
