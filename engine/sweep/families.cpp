#include "engine/sweep/families.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <stdexcept>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace episweep {
namespace {

/// Distances in the numbering of the grid's points.
using Offsets = std::vector<std::uint32_t>;

/// Groups after the first are thinned to keep a thread's sums within this many cells.
constexpr std::size_t most_cells = 1 << 20;

/// Every sum of an inner and an outer offset, the inner running fastest.
Offsets product(std::span<const std::uint32_t> inner, std::span<const std::uint32_t> outer) {
  Offsets sums;
  sums.reserve(inner.size() * outer.size());
  for (const std::uint32_t o : outer) {
    for (const std::uint32_t i : inner) sums.push_back(i + o);
  }
  return sums;
}

std::logic_error contradiction() {
  return std::logic_error("the model's sharing differs between points that it would batch");
}

bool shares(const Sharing& group, const Axis& axis) {
  return std::count(group.parameters.begin(), group.parameters.end(), axis.name) > 0;
}

/// Points with one label, which are the product of some offsets for each group of parameters.
struct Box {
  std::uint64_t label;
  std::vector<Offsets> sides;

  bool operator<(const Box& other) const {
    return std::tie(label, sides) < std::tie(other.label, other.sides);
  }
};

/// Cuts the product of `sides` into boxes. The boxes of each layer along the last side are stacked
/// on those that have the same shape in other layers.
std::vector<Box> boxes_of(std::uint32_t first, std::span<const Offsets> sides, const Label& label) {
  if (sides.empty()) return {{label(first), {}}};
  std::map<Box, Offsets> stacks;
  for (const std::uint32_t offset : sides.back()) {
    for (Box& box : boxes_of(first + offset, sides.first(sides.size() - 1), label)) {
      stacks[std::move(box)].push_back(offset);
    }
  }
  std::vector<Box> boxes;
  for (const auto& [layer, offsets] : stacks) boxes.emplace_back(layer).sides.push_back(offsets);
  return boxes;
}

struct Draft {
  Offsets points;
  std::size_t width;
};

/// Cuts each side of a box into equal parts that are no longer than its group allows.
std::vector<Draft> drafts_of(std::uint32_t first, const Box& box, std::span<const Sharing> groups,
                             std::size_t most_points) {
  std::vector<Draft> drafts{{.points = {first}, .width = 1}};
  std::size_t largest = 1;
  for (std::size_t g = 0; g < groups.size(); ++g) {
    const Offsets& all = box.sides[g];
    const std::size_t room =
        g == 0 ? groups[g].most : std::min(groups[g].most, most_points / largest);
    const std::size_t most = std::clamp<std::size_t>(room, 1, all.size());
    const std::size_t chunks = (all.size() + most - 1) / most;

    std::vector<Draft> grown;
    for (std::size_t i = 0; i < chunks; ++i) {
      const std::size_t begin = i * all.size() / chunks;
      const auto chunk = std::span(all).subspan(begin, (i + 1) * all.size() / chunks - begin);
      for (const Draft& draft : drafts) {
        grown.push_back({product(draft.points, chunk), g == 0 ? chunk.size() : draft.width});
      }
    }
    drafts = std::move(grown);
    largest *= most;
  }
  return drafts;
}

/// A family is a point and those that differ from it only in shared parameters.
class Families {
 public:
  Families(const Job& job, bool in_shards, const Label& label)
      : job_(job),
        in_shards_(in_shards),
        label_(label),
        points_(job.points()),
        most_points_(most_cells / std::max<std::size_t>(job.layout().cells(), 1)) {}

  /// The batches of the family whose lowest point is `first`.
  std::vector<Draft> batches(std::uint32_t first) {
    const std::vector<Sharing> groups = sharing_at(first);
    if (groups.empty()) return {{.points = {first}, .width = 1}};

    std::vector<Draft> drafts;
    std::vector<Offsets> sides = sides_of(first, groups);
    if (groups.front().kind.empty()) {
      cut(first, sides, groups, drafts);
      return drafts;
    }
    std::map<std::vector<double>, Offsets> by_kind;
    for (const std::uint32_t offset : sides.front()) {
      by_kind[sharing_at(first + offset).at(0).kind].push_back(offset);
    }
    for (const auto& [kind, alike] : by_kind) {
      const std::vector<Sharing> own = sharing_at(first + alike.front());
      sides = sides_of(first, own);
      sides.front() = alike;
      cut(first, sides, own, drafts);
    }
    return drafts;
  }

 private:
  std::vector<Sharing> sharing_at(std::uint32_t place) const {
    if (job_.independent) return {};
    const Point point = job_.point(place);
    return in_shards_ ? job_.model->sharing_in_shards(point) : job_.model->sharing(point);
  }

  void cut(std::uint32_t first, std::span<const Offsets> sides, std::span<const Sharing> groups,
           std::vector<Draft>& drafts) const {
    std::size_t last = first;
    for (const Offsets& side : sides) last += *std::max_element(side.begin(), side.end());
    if (last >= points_) throw contradiction();
    for (const Box& box : boxes_of(first, sides, label_)) {
      for (Draft& draft : drafts_of(first, box, groups, most_points_)) {
        drafts.push_back(std::move(draft));
      }
    }
  }

  /// For each group, the offsets to every combination of the values of its parameters. The axis
  /// `point` can be the side of only one: the first that has a column in it.
  std::vector<Offsets> sides_of(std::uint32_t first, std::span<const Sharing> groups) {
    std::vector<Offsets> sides(groups.size(), Offsets{0});
    std::size_t stride = 1;
    for (std::size_t place = job_.axes.size(); place-- > 0;) {
      const Axis& axis = job_.axes[place];
      const auto has_axis = [&](const Sharing& group) {
        return shares(group, axis) ||
               std::any_of(axis.coordinates.begin(), axis.coordinates.end(),
                           [&](const Axis& column) { return shares(group, column); });
      };
      const auto group = std::find_if(groups.begin(), groups.end(), has_axis);
      if (group != groups.end()) {
        Offsets along = steps_along(axis, *group, first / stride % axis.values.size());
        for (std::uint32_t& step : along) step *= static_cast<std::uint32_t>(stride);
        Offsets& side = sides[group - groups.begin()];
        side = product(side, along);
      }
      stride *= axis.values.size();
    }
    return sides;
  }

  /// From one place on an axis to those that differ from it only in the group's parameters.
  Offsets steps_along(const Axis& axis, const Sharing& group, std::size_t from) {
    Offsets steps;
    if (axis.coordinates.empty()) {
      steps.resize(axis.values.size());
      std::iota(steps.begin(), steps.end(), 0);
      return steps;
    }
    const auto [known, is_new] = next_rows_.try_emplace(group.parameters);
    if (is_new) known->second = next_rows(axis, group);
    for (std::size_t row = from; row < axis.values.size(); row = known->second[row]) {
      steps.push_back(static_cast<std::uint32_t>(row - from));
    }
    return steps;
  }

  /// For each row of [points], the next that differs only in the group's parameters, or the end.
  static std::vector<std::size_t> next_rows(Axis table, const Sharing& group) {
    std::erase_if(table.coordinates, [&](const Axis& column) { return shares(group, column); });
    std::vector<std::size_t> next(table.values.size());
    std::map<std::vector<double>, std::size_t> seen;
    for (std::size_t row = next.size(); row-- > 0;) {
      next[row] = std::exchange(seen.try_emplace(table.row(row), next.size()).first->second, row);
    }
    return next;
  }

  const Job& job_;
  bool in_shards_;
  const Label& label_;
  std::size_t points_;
  std::size_t most_points_;
  std::map<std::vector<std::string>, std::vector<std::size_t>> next_rows_;  ///< by the group
};

}  // namespace

void form_batches(const Job& job, bool in_shards, const Label& label, const BatchSink& take) {
  Families families(job, in_shards, label);
  std::vector<bool> taken(job.points());
  for (std::uint32_t first = 0; first < taken.size(); ++first) {
    if (taken[first]) continue;
    for (const Draft& draft : families.batches(first)) {
      for (const std::uint32_t point : draft.points) {
        if (taken[point]) throw contradiction();
        taken[point] = true;
      }
      take(draft.points, draft.width);
    }
  }
}

}  // namespace episweep
