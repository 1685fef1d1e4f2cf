// Code for the members of families.
#pragma once

#include <vector>

#include "codegen/dispatch.hpp"

namespace sdesc::codegen {

std::vector<Value> indices_of(Builder& code, const model::Family& family, Value member);
void bind_member(Emitter& code, const model::Family& family, Value member);

/// Runs `body` for each member, with its indices bound, in which `patterns[k] == values[k]` for all patterns that are
/// not null. An index that a pattern gives away is solved for, and not searched.
void for_matching(Emitter& code, const model::Family& family, const std::vector<model::ExprPtr>& patterns,
                  const std::vector<Value>& values, Callback<void(Value member)> body);

struct EventMember {
  const model::Event& event;
  const analysis::EventPlan& plan;
  std::size_t family;
  Value member, number;
};
/// As `define_by_member` over the events, with the member's indices and bindings in scope.
llvm::Function* define_by_event(Variant& variant, const std::string& name, Signature signature,
                                Callback<bool(const model::Event&)> wanted,
                                Callback<Value(Emitter&, const EventMember&)> body);
/// Binds the member's indices, and makes it the event that errors name.
EventMember enter_event(Emitter& code, std::size_t family, Value member);

}  // namespace sdesc::codegen
