#include "engine/run/checkpoint_writer.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "engine/base/error.hpp"
#include "engine/base/log.hpp"
#include "engine/base/quantities.hpp"
#include "engine/cluster/protocol.hpp"
#include "engine/run/write_watch.hpp"
#include "engine/store/checkpoint.hpp"
#include "engine/store/mpi_file_name.hpp"

namespace episweep {
namespace {

std::runtime_error write_error(const std::filesystem::path& output, std::string_view reason) {
  std::error_code unknown;
  return std::runtime_error(fmt::format(
      "{}: cannot write it: {}{}", output.string(), reason,
      std::filesystem::exists(output, unknown)
          ? "; the file is as it was last saved, and the same command goes on from there"
          : ""));
}

Inventory inventory_of_all(const Ranks& ranks, const Totals& totals) {
  Message own;
  ranks.together([&] { put(own, inventory_of(totals)); });
  Inventory inventory;
  for (Message& message : ranks.all_gather(own)) inventory.add(take_inventory(message));
  return inventory;
}

}  // namespace

InputError with_ways_out(const InputError& refusal) {
  return InputError{fmt::format("{}; choose another output with -o, or replace it with --overwrite",
                                refusal.what())};
}

CheckpointWriter::CheckpointWriter(const Ranks& ranks, const std::filesystem::path& output)
    : ranks_(ranks), output_(output) {
  Message news;
  ranks_.together([&] {
    if (!ranks_.is_master()) return;
    destination_.emplace(output);
    news.put_text(destination_->path().string()).put_text(destination_->draft().string());
    news.put(std::filesystem::exists(output));
  });
  news = ranks_.broadcast(news);
  if (const std::string path = news.take_text(); !ranks_.is_master()) output_ = path;
  draft_ = news.take_text();
  found_ = news.take<bool>();
}

void CheckpointWriter::check_room(const Job& job) const {
  ranks_.together([&] {
    try {
      if (destination_) destination_->prepare_draft(result_bytes(job));
    } catch (const std::runtime_error& error) {
      throw InputError(
          fmt::format("{}: cannot write {} there: {}; make room, or choose another output with -o",
                      output_.string(), bytes_text(result_bytes(job)), error.what()));
    }
  });
}

Progress CheckpointWriter::save(const Job& job, const Partition& partition, const Totals& totals,
                                Progress progress,
                                std::span<const std::uint32_t> first_shards) const {
  const Inventory inventory = inventory_of_all(ranks_, totals);
  progress = ranks_.broadcast(Message().put(progress)).take<Progress>();
  progress.done = inventory.done;
  try {
    ranks_.together([&] {
      if (destination_) destination_->prepare_draft(result_bytes(job));
    });
    write_draft({job, partition, ranks_.rank(), totals, inventory, progress, first_shards});
    ranks_.together([&] {
      if (destination_) destination_->publish();
    });
  } catch (const std::runtime_error& error) {
    throw write_error(output_, error.what());
  }
  return progress;
}

void CheckpointWriter::write_draft(const Contents& contents) const {
  if (ranks_.size() == 1 || contents.job.points() == 1) {
    ranks_.together([&] {
      if (!ranks_.is_master()) return;
      write_result(draft_, contents, std::nullopt);
      sync_to_disk(draft_);
    });
    return;
  }

  write_in_parallel(contents);
  ranks_.together([&] { sync_to_disk(draft_); });
  // MPI-IO does not report every write that fails, so the draft is read back.
  ranks_.together([&] {
    try {
      Checkpoint(draft_).verify(ranks_.rank(), ranks_.size());
    } catch (const InputError&) {
      throw std::runtime_error("what was written does not read back; is the disk full?");
    }
  });
}

/// A failure here cannot be shared, since the other ranks may be waiting inside HDF5.
void CheckpointWriter::write_in_parallel(const Contents& contents) const {
  const auto give_up = [this](std::string_view reason) {
    std::error_code ignored;
    std::filesystem::remove(draft_, ignored);
    return write_error(output_, reason);
  };
  try {
    std::optional<WriteWatch> watch;
    if (ranks_.is_master()) {
      watch.emplace(draft_,
                    [&](std::string_view reason) { log_error("{}", give_up(reason).what()); });
    }
    write_result(MpiFileName(draft_).path(), contents, ranks_.communicator());
  } catch (const std::exception& error) {
    ranks_.abort(std::make_exception_ptr(give_up(error.what())));
  }
}

}  // namespace episweep
