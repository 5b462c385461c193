#pragma once

// The ways in which reading a result can fail, where a caller can do something about them.

#include <stdexcept>

#include "engine/base/error.hpp"

namespace episweep {

/// The file is damaged, or no result at all. Damage can make the one look like the other.
class UnreadableFile : public InputError {
 public:
  using InputError::InputError;
};

/// A run on another node has saved a new version, and NFS has dropped the one that was open.
class ReplacedFile : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Wraps a function that opens results and reads them, so that it is called again if one is
/// replaced meanwhile. It starts over lest two versions be mixed, and so must print nothing until
/// it has read all.
template <class Read>
auto rereading(Read read) {
  return [read](const auto&... arguments) {
    constexpr int attempts = 10;
    for (int attempt = 1;; ++attempt) {
      try {
        return read(arguments...);
      } catch (const ReplacedFile&) {
        if (attempt == attempts) throw;
      }
    }
  };
}

}  // namespace episweep
