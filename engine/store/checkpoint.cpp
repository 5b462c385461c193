#include "engine/store/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/job/job_file.hpp"
#include "engine/store/result_file.hpp"
#include "engine/store/snapshots.hpp"
#include "engine/store/unfinished.hpp"
#include "engine/sweep/columns.hpp"

namespace episweep {
namespace {

std::vector<Ledger::Entry> read_sets(const h5::Handle& root) {
  const auto rows = h5::Dataset(root, state_group + "/replica_ranges").read<std::uint64_t>();
  std::vector<ReplicaSet> sets;
  for (std::size_t row = 0; row + 2 < rows.size(); row += 3) {
    const std::uint64_t number = rows[row];
    const std::uint64_t first = rows[row + 1];
    const std::uint64_t end = rows[row + 2];
    if (number > sets.size() || first > end || end > max_replicas) {
      throw h5::Error("a range of replicas makes no sense");
    }
    if (number == sets.size()) sets.emplace_back();
    sets[number].add({static_cast<std::uint32_t>(first), static_cast<std::uint32_t>(end)});
  }
  std::vector<Ledger::Entry> shared;
  shared.reserve(sets.size());
  for (const ReplicaSet& set : sets) shared.push_back(std::make_shared<const ReplicaSet>(set));
  return shared;
}

void read_samples(const h5::Handle& root, const Job& job, const GridBlock& block,
                  const Column::Part& part, Totals& totals) {
  // The file may have room for more replicas than the job, or for fewer.
  const std::size_t replicas =
      std::min<std::size_t>(h5::volume(h5::Dataset(root, "replica").shape()), job.replicas);
  h5::Box box = h5::Box{block.start, block.extent}.times({replicas});
  if (part.series) box = box.times({part.size});
  const auto values = h5::Dataset(root, part.name + "_samples").read<double>(box);
  for (std::size_t row = 0; row < block.points.size * replicas; ++row) {
    const auto replica = static_cast<std::uint32_t>(row % replicas);
    std::copy_n(&values[row * part.size], part.size,
                &totals.sample(block.points.first + row / replicas, replica)[part.first]);
  }
}

void read_samples(const h5::Handle& root, const Job& job, const GridBlock& block, Totals& totals) {
  for (const Column& column : columns_of(job)) {
    for (const Column::Part& part : column.parts()) read_samples(root, job, block, part, totals);
  }
}

/// A crash of a disk can leave a chunk all zeros, and zero is also the Fletcher checksum of that.
void check_not_wiped(const h5::Handle& root, const Job& job, const GridBlock& block,
                     const Totals& totals) {
  const h5::Box box{block.start, block.extent};
  const auto reported = h5::Dataset(root, "replicas").read<std::uint64_t>(box);
  for (const Column& column : columns_of(job)) {
    const auto means = h5::Dataset(root, column.observable->name).read<double>(box);
    for (std::size_t i = 0; i < means.size(); ++i) {
      const std::size_t point = block.points.first + i;
      const bool blank = totals.sums(point)[column.first].count == 0;
      // Where some replicas are not reported, or a function has no value, NaN tells nothing.
      const bool tells = reported[i] == totals.done(point).size() && !column.is_derived();
      const bool agree = tells ? blank == std::isnan(means[i]) : !blank || std::isnan(means[i]);
      if (!agree) throw h5::Error("its sums and its means disagree");
    }
  }
}

}  // namespace

Checkpoint::Checkpoint(const std::filesystem::path& file)
    : file_(std::make_unique<ResultFile>(file)) {
  file_->require_state();
}

Checkpoint::~Checkpoint() = default;

Progress Checkpoint::progress() const {
  return file_->progress();
}

Job Checkpoint::job(const Registry& registry) const {
  return recall_job(file_->text("job"), file_->path(), registry);
}

std::optional<Job> Checkpoint::job_like(const Job& job) const {
  if (file_->text("model") != job.model->description().name) return std::nullopt;
  Registry registry;
  registry.add(job.plain_model ? job.plain_model : job.model);
  return this->job(registry);
}

std::vector<std::string> Checkpoint::differences(const Job& job) const {
  const std::optional<Job> own = job_like(job);
  if (!own) {
    return {fmt::format("model: {} -> {}", file_->text("model"), job.model->description().name)};
  }
  std::vector<std::string> lines = episweep::differences(*own, job);
  if (!lines.empty()) return lines;

  const auto bits = file_->read([](const h5::Handle& root) {
    return h5::Dataset(root, state_group + "/fraction_bits").read<std::int64_t>();
  });
  if (bits != fraction_bits(columns_of(job))) {
    lines.emplace_back("the model now declares other bounds for its observables");
  }
  return lines;
}

void Checkpoint::verify(int part, int parts) const {
  file_->verify(part, parts);
}

Ledger Checkpoint::ledger(const Job& job) const {
  return file_->read([&](const h5::Handle& root) {
    const std::vector<Ledger::Entry> sets = read_sets(root);
    const h5::Dataset numbers(root, state_group + "/replica_set");
    if (numbers.shape() != Partition(job, 1).shape()) throw h5::Error("the grid is not its job's");
    std::vector<Ledger::Entry> entries;
    entries.reserve(job.points());
    for (const std::uint64_t number : numbers.read<std::uint64_t>()) {
      if (number >= sets.size()) throw h5::Error("a set of replicas is missing");
      entries.push_back(sets[number]);
    }
    Ledger done(std::move(entries));
    if (done.total() != progress().done) throw h5::Error("its counts of replicas disagree");
    return done;
  });
}

std::vector<double> Checkpoint::interruptions(const Job& job) const {
  std::vector<double> seconds = file_->read(read_interruptions);
  if (!seconds.empty() && seconds.size() != job.points()) {
    file_->report_damage("the grid is not its job's");
  }
  return seconds;
}

std::vector<std::uint32_t> Checkpoint::first_shards(const Job& job) const {
  const std::vector<std::uint64_t> shards = file_->read(read_first_shards);
  if (shards.empty()) return {};
  if (shards.size() != job.points() ||
      *std::max_element(shards.begin(), shards.end()) >= progress().shard.count) {
    file_->report_damage("its replicas are dealt to no shard");
  }
  return {shards.begin(), shards.end()};
}

void Checkpoint::fill(const Job& job, const GridBlock& block, Totals& totals) const {
  file_->read([&](const h5::Handle& root) {
    const h5::Box box{block.start, block.extent};
    h5::Dataset(root, state_group + "/sums")
        .read(box.times({job.layout().cells(), ExactSum::words}), h5::type_of<std::uint64_t>(),
              totals.sums(block.points.first).data());
    check_not_wiped(root, job, block, totals);
    read_snapshots(root, job, block, totals);
    if (job.record.samples) read_samples(root, job, block, totals);
    read_unfinished(root, job, block, totals);
  });
}

}  // namespace episweep
