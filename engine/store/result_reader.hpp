#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/job/job.hpp"
#include "engine/store/progress.hpp"

namespace episweep {

class ResultFile;

/// A dataset with named dimensions. The last runs fastest.
struct Array {
  std::string name;
  std::string meaning;
  std::vector<std::string> dimensions;
  std::vector<std::size_t> shape;
  std::vector<double> values;
};

/// Reads a result file, without knowing its model and without locking it.
/// Throws InputError for a file that is missing, foreign, damaged or of a newer format.
class ResultReader {
 public:
  explicit ResultReader(const std::filesystem::path& file);
  ~ResultReader();
  ResultReader(ResultReader&&) noexcept;
  ResultReader& operator=(ResultReader&&) noexcept;

  const std::filesystem::path& path() const;

  /// A text attribute of the file: "model", "network", "job", "program_version".
  std::string text(std::string_view attribute) const;

  /// An attribute that lists names, such as "states". Empty if the file does not have it.
  std::vector<std::string> names(std::string_view attribute) const;

  /// Throws InputError for a file that another program has saved again, such as xarray.
  Progress progress() const;

  /// What a user must know before trusting the means of an unfinished file. Often nothing.
  std::optional<std::string> caution() const;

  /// The grid's axes, in the job's order. In a file that was saved again, a dataset may have them
  /// in another order, and may lack one of which a single value was chosen.
  std::vector<Axis> axes() const;

  /// The recorded observables, in the model's order.
  std::vector<std::string> observables() const;

  /// Whether there is such a dataset at the root: "t", "infected_series", ...
  bool has(std::string_view dataset) const;
  Array read(std::string_view dataset) const;

 private:
  std::unique_ptr<ResultFile> file_;
};

}  // namespace episweep
