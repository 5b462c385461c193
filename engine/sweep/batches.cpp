#include "engine/sweep/batches.hpp"

#include <algorithm>
#include <map>
#include <numbers>
#include <numeric>
#include <stdexcept>
#include <utility>

#include "engine/sweep/system_size.hpp"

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

/// The offsets to every combination of the values of a group's parameters.
Offsets combinations(const Job& job, const Sharing& group) {
  Offsets all{0};
  std::size_t stride = 1;
  for (std::size_t place = job.axes.size(); place-- > 0;) {
    const Axis& axis = job.axes[place];
    if (std::count(group.parameters.begin(), group.parameters.end(), axis.name) > 0) {
      Offsets along(axis.values.size());
      for (std::size_t i = 0; i < along.size(); ++i) {
        along[i] = static_cast<std::uint32_t>(i * stride);
      }
      all = product(all, along);
    }
    stride *= axis.values.size();
  }
  return all;
}

struct Draft {
  Offsets points;
  std::size_t width;
};

/// The batches of the points that differ from `first` by the offsets `along` in the first group's
/// parameters, and in any way in those of the other groups.
std::vector<Draft> drafts_of(const Job& job, std::uint32_t first, std::span<const Sharing> groups,
                             const Offsets& along, std::size_t most_points) {
  std::vector<Draft> drafts{{.points = {first}, .width = 1}};
  bool first_group = true;
  std::size_t largest = 1;
  for (const Sharing& group : groups) {
    const Offsets all = first_group ? along : combinations(job, group);
    const std::size_t room = first_group ? group.most : std::min(group.most, most_points / largest);
    const std::size_t most = std::clamp<std::size_t>(room, 1, all.size());
    const std::size_t chunks = (all.size() + most - 1) / most;

    std::vector<Draft> grown;
    for (std::size_t i = 0; i < chunks; ++i) {
      const std::size_t begin = i * all.size() / chunks;
      const auto chunk = std::span(all).subspan(begin, (i + 1) * all.size() / chunks - begin);
      for (const Draft& draft : drafts) {
        grown.push_back({product(draft.points, chunk), first_group ? chunk.size() : draft.width});
      }
    }
    drafts = std::move(grown);
    largest *= most;
    first_group = false;
  }
  return drafts;
}

/// The batches of `first` and of the points that differ from it only in shared parameters.
std::vector<Draft> family(const Job& job, std::uint32_t first, std::size_t most_points) {
  const std::vector<Sharing> groups =
      job.independent ? std::vector<Sharing>{} : job.model->sharing(job.point(first));
  if (groups.empty()) return {{.points = {first}, .width = 1}};
  const Offsets along = combinations(job, groups.front());
  if (groups.front().kind.empty()) return drafts_of(job, first, groups, along, most_points);

  std::map<std::vector<double>, Offsets> by_kind;
  for (const std::uint32_t offset : along) {
    by_kind[job.model->sharing(job.point(first + offset)).at(0).kind].push_back(offset);
  }
  std::vector<Draft> drafts;
  for (const auto& [kind, alike] : by_kind) {
    const std::vector<Sharing> own = job.model->sharing(job.point(first + alike.front()));
    for (Draft& draft : drafts_of(job, first, own, alike, most_points)) {
      drafts.push_back(std::move(draft));
    }
  }
  return drafts;
}

/// Steps of the golden section stay evenly spread however few are taken. A step with no factor in
/// common with `count` reaches every place once.
std::size_t golden_stride(std::size_t count) {
  auto stride = static_cast<std::size_t>(static_cast<double>(count) / std::numbers::phi);
  while (std::gcd(stride, count) != 1) ++stride;
  return stride;
}

}  // namespace

Batches::Batches(const Job& job) {
  const std::size_t most_points = most_cells / std::max<std::size_t>(job.layout().cells(), 1);
  std::vector<bool> taken(job.points());
  points_.reserve(taken.size());
  for (std::uint32_t first = 0; first < taken.size(); ++first) {
    if (taken[first]) continue;
    for (const Draft& draft : family(job, first, most_points)) {
      for (const std::uint32_t point : draft.points) {
        if (point >= taken.size() || taken[point]) {
          throw std::logic_error("the model's sharing differs between points that it would batch");
        }
        taken[point] = true;
      }
      add(draft.points, draft.width, sites_at(job, draft.points.front()));
    }
  }
  turns_ = size();
  stride_ = golden_stride(size());
}

void Batches::add(std::span<const std::uint32_t> points, std::size_t width, double sites) {
  entries_.push_back({.first = static_cast<std::uint32_t>(points_.size()),
                      .size = static_cast<std::uint32_t>(points.size()),
                      .width = static_cast<std::uint32_t>(width),
                      .turn = static_cast<std::uint32_t>(size()),
                      .sites = static_cast<float>(sites)});
  points_.insert(points_.end(), points.begin(), points.end());
}

void Batches::split_uneven(const Ledger& done) {
  std::vector<Entry> even;
  for (std::size_t batch = 0; batch < size(); ++batch) {
    const Entry entry = entries_[batch];
    const auto members = points(batch);
    if (std::all_of(members.begin(), members.end(),
                    [&](std::uint32_t point) { return done[point] == done[members.front()]; })) {
      even.push_back(entry);
      continue;
    }
    for (std::uint32_t i = 0; i < entry.size; ++i) {
      even.push_back({.first = entry.first + i,
                      .size = 1,
                      .width = 1,
                      .turn = entry.turn,
                      .sites = entry.sites});
    }
  }
  entries_ = std::move(even);
  stride_ = golden_stride(size());
}

Batch Batches::make(const Job& job, std::size_t batch) const {
  Batch result{.points = {}, .width = entries_[batch].width};
  result.points.reserve(entries_[batch].size);
  for (const std::uint32_t point : points(batch)) result.points.push_back(job.point(point));
  return result;
}

}  // namespace episweep
