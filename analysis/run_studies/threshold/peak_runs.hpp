#pragma once

// What the rules that seek a peak ask of a job, and what they run.

#include <optional>

#include "analysis/run_studies/threshold/search.hpp"
#include "engine/job/job.hpp"
#include "engine/store/result_reader.hpp"

namespace episweep {

/// `variability` if the job's outbreaks always end, and else `susceptibility`. Nothing for a model
/// that is no table of transitions.
std::optional<Method::Rule> peak_rule_of(const Job& job);

/// Throws InputError if the rule does not suit some point of the job.
void check_peak_rule(const Job& job, Method::Rule rule);

/// Changes the length, the start, the sampling and the record of a round's job to suit the rule.
void set_peak_runs(Job& job, const Round& round, Method::Rule rule);

/// From that job's finished result.
Spreading read_moments(const ResultReader& result, const Round& round);

double expected_agents(const Point& point);

/// Whether the rule `susceptibility` samples the quasi-stationary state at this point.
bool can_be_quasi_stationary(const Point& point);

}  // namespace episweep
