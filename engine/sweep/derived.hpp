#pragma once

// Observables that are functions of means.
//
// Their cells hold each term's sums, and then those of term i plus term j, for (i, j) = (1, 0),
// (2, 0), (2, 1), ... The terms are added as integers, so the squares in these cells give the
// covariances exactly, and merge like any other sums.

#include <span>

#include "engine/models/description.hpp"
#include "engine/sweep/exact_sum.hpp"

namespace episweep {

/// Adds one replica's terms, unless one is NaN. Both spans start at the observable's first cell.
/// Throws std::range_error for a term beyond its bound.
void add_terms(const Observable& observable, std::span<const double> row, std::span<ExactSum> sums);

double derived_value(const FunctionOfMeans& function, std::span<const ExactSum> sums);

/// NaN with fewer than two replicas, or where the function has no value.
double derived_error(const FunctionOfMeans& function, std::span<const ExactSum> sums);

}  // namespace episweep
