#pragma once

// A subcommand is a declaration and a function. Only command_line.cpp knows the flag parser.

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "engine/models/registry.hpp"

namespace episweep {

enum class ExitStatus { complete = 0, failure = 1, bad_input = 2, stopped_early = 3 };

struct Option {
  enum class Kind {
    flag,  ///< takes no value
    one,   ///< takes one value
    many   ///< may be repeated; as an operand, takes all that are left
  };

  std::string name;  ///< "--threads", or "JOB" for an operand
  std::string help;
  Kind kind = Kind::one;
  std::string value_name{};  ///< "N", in the help
  std::string short_name{};  ///< "-o"
  bool required = false;
};

/// What the user typed, by option name. Values that do not parse throw InputError.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;

  explicit Arguments(Values values);

  bool has(std::string_view name) const;
  std::optional<std::string> text(std::string_view name) const;
  std::vector<std::string> list(std::string_view name) const;
  std::optional<std::int64_t> integer(std::string_view name, std::int64_t min,
                                      std::int64_t max) const;
  std::optional<double> number(std::string_view name) const;

  /// In seconds, from "90s", "5m", "1h30m", "2d" or SLURM's "8:00:00" and "1-12:00:00".
  std::optional<double> duration(std::string_view name) const;

 private:
  Values values_;
};

struct Command {
  std::string name;
  std::string summary;
  std::string example;  ///< a command line, shown by --help
  std::vector<Option> options;

  /// An InputError becomes exit status 2 and any other exception 1, with its message logged.
  std::function<ExitStatus(const Arguments&, const Registry&)> run;
};

}  // namespace episweep
