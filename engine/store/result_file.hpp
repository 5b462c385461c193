#pragma once

// What the writer and the readers of result files have in common. docs/format.md has the layout.

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "engine/base/error.hpp"
#include "engine/store/hdf5.hpp"
#include "engine/store/progress.hpp"

namespace episweep {

inline constexpr std::string_view format_name = "episweep";

/// The newest, which only an unfinished file needs. A complete one is written in format 1.
inline constexpr std::int64_t format_version = 2;

/// The group with what a run needs to resume.
inline const std::string state_group = "state";

/// Pads the codes of a snapshot that is smaller than the grid's largest.
inline constexpr std::uint8_t no_code = 255;

/// A result file of a format that we can read. Throws InputError for anything else.
class ResultFile {
 public:
  explicit ResultFile(std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }

  /// What `reader` makes of the root group. A failure in HDF5 is reported as damage to the file.
  template <class Reader>
  auto read(const Reader& reader) const {
    try {
      return reader(root_);
    } catch (const h5::Error& error) {
      report_damage(error.what());
    }
  }

  std::string text(const std::string& attribute) const;
  Progress progress() const;

  /// Throws InputError for a file that another program has saved again, without the state of its
  /// run.
  void require_state() const {
    if (read([](const h5::Handle& root) { return h5::has_member(root, state_group); })) return;
    throw InputError(path_.string() +
                     ": not resumable, since it was saved again without its group 'state', as "
                     "xarray does; show, plot, export and fit can read it");
  }

  /// Tests the checksums of one of `parts` shares of the datasets.
  void verify(std::size_t part, std::size_t parts) const;

  [[noreturn]] void report_damage(std::string_view reason) const;

 private:
  h5::Handle open() const;

  std::filesystem::path path_;
  h5::Handle root_;
};

void write_progress(const h5::Handle& root, const h5::Handle& state, const Progress& progress);

}  // namespace episweep
