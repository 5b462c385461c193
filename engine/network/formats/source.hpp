#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "engine/base/error.hpp"
#include "engine/network/edge_table.hpp"

namespace episweep {

/// A network's file, and how the job wants it read.
struct Source {
  std::string_view text;
  std::string_view name;  ///< stands for the file in messages
  EdgeListOptions options;

  InputError error(std::string_view problem_and_fix) const;
  InputError error(std::uint64_t line, std::string_view problem_and_fix) const;

  /// Whether the numbers beside a link become its weight.
  bool uses_weights() const { return options.weights == EdgeListOptions::Weights::use; }

  /// Whether the job has not said what to do with those numbers, so that only ones are let through.
  bool refuses_weights() const {
    return options.weights == EdgeListOptions::Weights::none && !options.ignore_weights;
  }

  /// The weight in a cell, or 1 if weights are ignored. Throws ParameterError for `weights` if they
  /// are refused and this is not 1. `holder` says where the cell is, as in "a third column".
  double weight(std::string_view cell, std::uint64_t line, std::string_view holder) const;

  /// For a job that asks for weights which the file does not have.
  InputError no_weights() const;

  /// The number of sites that a cell declares.
  Site declared_sites(std::string_view cell, std::uint64_t line) const;
};

/// Adds a link whose direction the file declares. In a directed job, an undirected link acts both
/// ways.
void add_link(Edge edge, double weight, Direction direction, const Source& source,
              EdgeTable& table);

/// A number, also with a decimal comma. Nothing for "1,000", which may be one or a thousand.
std::optional<double> to_weight(std::string_view cell);

}  // namespace episweep
