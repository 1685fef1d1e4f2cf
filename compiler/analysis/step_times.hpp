// Rough nanoseconds for a firing in either kernel, to choose between them. They were fitted with AVX2.
#pragma once

#include "analysis/plan.hpp"

namespace sdesc::analysis {

double firing_time_in_lanes(const model::Model& model, const Plan& plan, int vector_bits);
/// The plan must be one for the sparse kernel.
double sparse_firing_time(const model::Model& model, const Plan& plan, EffectFinder& effects);

}  // namespace sdesc::analysis
