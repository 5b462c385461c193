#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "engine/models/registry.hpp"
#include "engine/store/progress.hpp"
#include "engine/sweep/ledger.hpp"
#include "engine/sweep/partition.hpp"
#include "engine/sweep/totals.hpp"

namespace episweep {

class ResultFile;

/// A result file, read in order to add to it. Throws InputError for one that cannot be used.
class Checkpoint {
 public:
  explicit Checkpoint(const std::filesystem::path& file);
  ~Checkpoint();

  Progress progress() const;

  /// The file's own job, which can be compared and written but not run.
  Job job(const Registry& registry) const;

  /// The same, for a file of the model that `job` has. Nothing for any other.
  std::optional<Job> job_like(const Job& job) const;

  /// A line for each thing that makes `job` another than the file's, leaving `replicas` aside.
  /// The functions below need a job with none.
  std::vector<std::string> differences(const Job& job) const;

  /// Tests the checksums of one of `parts` shares of the file.
  void verify(int part, int parts) const;

  /// What is done at every point of the grid.
  Ledger ledger(const Job& job) const;

  /// `Totals::interrupted_seconds` at every point of the grid; empty if the file does not say.
  std::vector<double> interruptions(const Job& job) const;

  /// `Contents::first_shards`; empty if the file does not say.
  std::vector<std::uint32_t> first_shards(const Job& job) const;

  /// Fills in the sums, samples and frames of a block. `totals` was made from the file's ledger.
  void fill(const Job& job, const GridBlock& block, Totals& totals) const;

 private:
  std::unique_ptr<ResultFile> file_;
};

}  // namespace episweep
