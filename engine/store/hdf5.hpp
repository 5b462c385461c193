#pragma once

// The part of HDF5 that result files need, with handles that close themselves and errors that
// throw. Only engine/store includes this.

#include <hdf5.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace episweep::h5 {

/// The message is the innermost reason that HDF5 gave.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

class Handle {
 public:
  /// Takes what an HDF5 call returned, and throws if that is a failure.
  explicit Handle(hid_t id);
  Handle(Handle&& other) noexcept : id_(std::exchange(other.id_, H5I_INVALID_HID)) {}
  Handle& operator=(Handle&&) = delete;
  ~Handle();

  hid_t id() const { return id_; }

  /// Closing writes what was cached, so a writer must hear of its failure.
  void close();

 private:
  hid_t id_;
};

using Shape = std::vector<std::size_t>;

/// The number of elements.
std::size_t volume(const Shape& shape);

struct Box {
  Shape start, extent;

  /// With further dimensions, each from 0.
  Box times(const Shape& more) const;
};

template <class T>
hid_t type_of() {
  if constexpr (std::is_same_v<T, double>) {
    return H5T_NATIVE_DOUBLE;
  } else if constexpr (std::is_same_v<T, std::int64_t>) {
    return H5T_NATIVE_INT64;
  } else if constexpr (std::is_same_v<T, std::uint64_t>) {
    return H5T_NATIVE_UINT64;
  } else {
    static_assert(std::is_same_v<T, std::uint8_t>);
    return H5T_NATIVE_UINT8;
  }
}

/// UTF-8 texts that are padded with zeros to this many bytes. Those of variable length could have
/// no checksum, and could not be written in parallel.
Handle text_type(std::size_t bytes);

/// For reading, by one process and without a lock.
Handle open_file(const std::filesystem::path& path);

/// With `ranks`, this and every change to the file is collective.
Handle create_file(const std::filesystem::path& path, std::optional<MPI_Comm> ranks);

Handle open_group(const Handle& parent, const std::string& name);
Handle create_group(const Handle& parent, const std::string& name);
bool has_member(const Handle& group, const std::string& name);
std::vector<std::string> members(const Handle& group);

// Attributes. Texts have a fixed length, which keeps them among the checksummed metadata.

bool has_attribute(const Handle& object, const std::string& name);
void set_text(const Handle& object, const std::string& name, std::string_view text);
void set_integer(const Handle& object, const std::string& name, std::int64_t value);
void set_real(const Handle& object, const std::string& name, double value);
std::string text(const Handle& object, const std::string& name);
std::int64_t integer(const Handle& object, const std::string& name);
double real(const Handle& object, const std::string& name);

class Dataset {
 public:
  /// Opens one that exists.
  Dataset(const Handle& group, const std::string& name);

  /// Creates one whose data have checksums.
  Dataset(const Handle& group, const std::string& name, hid_t type, const Shape& shape,
          const Shape& chunk);

  const Handle& handle() const { return handle_; }
  void close() { handle_.close(); }

  Shape shape() const;
  bool holds_integers() const;
  bool holds_texts() const;

  void make_scale(const std::string& name);
  void attach(const Dataset& scale, std::size_t dimension);

  /// For each dimension the name of the scale that is attached to it, or "" if none is.
  std::vector<std::string> scale_names() const;

  template <class T>
  std::vector<T> read(const Box& box) const {
    std::vector<T> values(volume(box.extent));
    read(box, type_of<T>(), values.data());
    return values;
  }

  template <class T>
  std::vector<T> read() const {
    return read<T>(Box{}.times(shape()));
  }

  void read(const Box& box, hid_t type, void* values) const;

  /// Of fixed or of variable length, or as netCDF's rows of characters.
  std::vector<std::string> read_texts() const;

  /// In a collective write, a rank with nothing to add passes no box.
  void write(const std::optional<Box>& box, hid_t type, const void* values, bool collective);

  /// Reads every chunk, which tests its checksum.
  void verify() const;

 private:
  Handle select(const Box& box) const;

  Handle handle_;
};

}  // namespace episweep::h5
