#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace episweep {

/// Something the user gave us is wrong (exit status 2). The message says where, what and the fix.
/// Every other exception is a failure of the run (exit status 1).
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A parameter's value cannot be used. Whoever read the job adds the file and line of `key`.
class ParameterError : public InputError {
 public:
  ParameterError(std::string key, const std::string& problem_and_fix)
      : InputError(problem_and_fix), key_(std::move(key)) {}

  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

}  // namespace episweep
