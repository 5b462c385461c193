#pragma once

// What a model declares about itself. Checking a job, `episweep models` and the labels in a result
// file all come from here.

#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace episweep {

struct Parameter {
  enum class Kind {
    real,
    integer,
    word,  ///< one of `words`; the first is the default, unless there is an `if_absent`
    path,  ///< a file, relative to the job file
    text,  ///< any one text or number, kept among the words as it was typed
    sites  ///< a set of the network's sites, kept among the site lists
  };

  std::string name;
  std::string meaning;
  Kind kind = Kind::real;
  double min = 0;
  double max = std::numeric_limits<double>::max();
  std::optional<double> fallback{};  ///< the default

  /// What leaving out a parameter with no default means, as in "1 - c". If this is empty too, a job
  /// must give the parameter.
  std::string if_absent{};

  std::vector<std::string> words{};
  std::string hint{};  ///< added to the message about a value out of range
};

Parameter probability(std::string name, std::string meaning, std::optional<double> fallback = {});
Parameter integer(std::string name, std::string meaning, double min, double max,
                  std::optional<double> fallback = {});
Parameter choice(std::string name, std::string meaning, std::vector<std::string> words);

/// The longest run, in steps.
inline constexpr double max_steps = 1e9;

/// Makes an observable a function of several means over the replicas, such as <x^2> / <x>^2. Each
/// replica gives the terms, here x and x^2, to `Recorder::set_terms`. The standard error follows
/// from their covariance, to first order.
struct FunctionOfMeans {
  /// For each term, as `Observable::bound`.
  std::vector<double> bounds{};

  /// A value that is not finite is stored as NaN.
  double (*value)(std::span<const double> means) = nullptr;
};

struct Observable {
  std::string name;
  std::string meaning;

  /// No replica's value is larger in magnitude. Values are summed in fixed point, with a
  /// resolution of at most `bound` / 2^61.
  double bound = 1;

  bool has_series = false;   ///< it has a value at every step as well
  bool conditional = false;  ///< only some replicas have it; the result says how many
  bool on_request = false;   ///< recorded only if the job lists it

  std::vector<std::string> networks{};  ///< the networks on which it exists; empty for all

  /// If not empty, the observable is always recorded, and a run in which it is ever positive logs
  /// this warning.
  std::string warning{};

  /// If true, a value may exceed `bound` by a factor of up to 65,536. Such values are slower to
  /// add.
  bool elastic = false;

  /// If this has terms, the observable has neither a series nor samples.
  FunctionOfMeans derived{};

  /// If not empty, a job cannot record the observable, for want of this setting.
  std::string needs{};
};

/// One array of a snapshot, stored as `snapshot_NAME`.
struct Field {
  std::string name;
  std::string meaning;

  /// If not empty, the values are the codes 0, 1, ... of these states, and are stored as bytes.
  std::vector<std::string> labels{};
};

struct Compartments;

struct Description {
  std::string name;
  std::string summary;

  /// Whether a job names a `network`, whose parameters then join the model's own.
  bool on_network = false;

  /// Whether all replicas would be equal, so that one is run.
  bool deterministic = false;

  std::vector<Parameter> parameters{};
  std::vector<Observable> observables{};
  std::vector<Field> fields{};

  /// A small job that runs in seconds: its network, and values spelt as a job file spells them.
  struct Example {
    struct Setting {
      std::string key, value;
    };
    std::string network{};
    std::vector<Setting> parameters{};
  } example{};

  /// Whether the model heeds the weights, and the direction, of a graph's links. If it does not, a
  /// job whose network has them is refused.
  bool takes_weights = false;
  bool takes_direction = false;

  /// For the model `compartments`: the table, which is part of the job.
  std::shared_ptr<const Compartments> compartments{};
};

}  // namespace episweep
