// Guards that hold only while one variable has one value, as those of a state machine's transitions do. Of many such
// events a firing needs to refresh only those that wait for the present value, and for the one before.
#pragma once

#include <optional>
#include <vector>

#include "analysis/interval.hpp"
#include "model/model.hpp"

namespace sdesc::analysis {

/// A conjunct `variable == value` of a guard. Nothing before it can fail, so a shut gate hides no error.
struct Gate {
  model::VarId variable{};
  model::ExprPtr value;  ///< It cannot change or fail, and tells the members of a family apart.
};

/// The gate whose variable can take the most values. `ranges` is by variable.
std::optional<Gate> gate_of(const model::Model& model, const model::Event& event, const std::vector<Interval>& ranges);

}  // namespace sdesc::analysis
