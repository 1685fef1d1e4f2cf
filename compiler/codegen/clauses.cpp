#include "codegen/clauses.hpp"

#include <fmt/format.h>

#include "analysis/walk.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

/// A rate, a bound or a weight.
Value finite_amount(Emitter& code, const ExprPtr& expr, std::string_view noun) {
  const Value amount = code.value(expr);
  const Value bad =
      code.negation(code.both(code.at_most(code.real(0), amount), code.less(amount, code.real(sdes::abi::never))));
  const Failure failure{expr->where, fmt::format("the {} is {{}}; it must be finite and not negative", noun), amount};
  if (code.lanes > 1 && !bad.never() && code.unit.effects.of({expr}).unchanging()) {
    code.check_unchanging(bad, failure);
  } else {
    code.check(bad, failure);
  }
  return amount;
}

}  // namespace

Value guard_of(Emitter& code, const Event& event) { return event.guard ? code.value(event.guard) : code.boolean(true); }

Value servers_of(Emitter& code, const Event& event) {
  if (!event.servers) return code.integer(1);
  const Value servers = code.value(event.servers);
  code.check(code.less(servers, code.integer(0)),
             {event.servers->where, "the number of servers is {}; it must not be negative", servers});
  return code.narrowed(servers, {0, INT64_MAX});
}

Value servers_if(Emitter& code, const Event& event, Value enabled) {
  const Value servers = code.where(enabled, [&] { return servers_of(code, event); }, code.skip_rule(event.servers));
  return code.select(enabled, servers, code.integer(0));
}

Value racing_rate(Emitter& code, const Event& event) {
  return event.bound ? finite_amount(code, event.bound, "bound") : finite_amount(code, event.rate, "rate");
}

Value total_rate_if(Emitter& code, const Event& event, Value enabled) {
  const auto total = [&] {
    const Value rate = racing_rate(code, event);
    return event.servers ? code.times(rate, code.to_real(servers_of(code, event))) : rate;
  };
  analysis::Cost cost = code.unit.costs.of(event.bound ? event.bound : event.rate);
  return code.where(enabled, total, code.skip_rule(cost += code.unit.costs.of(event.servers)));
}

Value present_rate(Emitter& code, const Event& event) {
  const Value rate = finite_amount(code, event.rate, "rate"), bound = racing_rate(code, event);
  const Value tolerant = code.times(bound, code.real(1 + sdes::abi::time_tolerance));
  code.check(code.less(tolerant, rate), {event.bound->where, "the rate is {}, which is above its bound", rate});
  return rate;
}

Value accepted(Emitter& code, const Event& event) {
  const Value rate = present_rate(code, event);
  return code.less(code.times(code.uniform(), racing_rate(code, event)), rate);
}

Value priority_of(Emitter& code, const Event& event) {
  if (!event.priority) return code.real(0);
  const Value priority = code.value(event.priority);
  code.check(code.compare(Op::not_equal, priority, priority), {event.priority->where, "the priority is not a number"});
  return priority;
}

Value weight_of(Emitter& code, const Event& event) {
  return event.weight ? finite_amount(code, event.weight, "weight") : code.real(1);
}

std::pair<llvm::Function*, llvm::Function*> define_tie_code(Variant& variant, const std::string& prefix) {
  return {define_by_event(
              variant, prefix + "priority", "r:i", [](const Event& event) { return event.priority != nullptr; },
              [](Emitter& code, const EventMember& tied) { return priority_of(code, tied.event); }),
          define_by_event(
              variant, prefix + "weight", "r:i", [](const Event& event) { return !event.rate; },
              [](Emitter& code, const EventMember& tied) { return weight_of(code, tied.event); })};
}

Failure negative_delay(const ExprPtr& dist, Value delay) {
  return {dist->where, "the delay is {}; it must not be negative", delay};
}

Value checked_delay(Emitter& code, const ExprPtr& dist, Value delay) {
  code.check(code.negation(code.at_most(code.real(0), delay)), negative_delay(dist, delay));
  return code.binary(Op::min, code.real(sdes::abi::never), delay, {});
}

Value draw_delay(Emitter& code, const Event& event) {
  return checked_delay(code, event.delay, code.draw(event.delay, Drawn::as_delay));
}

void for_impulses(Emitter& code, const EventMember& firing, Callback<void(Value, Value)> earn) {
  const std::vector<Value> indices = indices_of(code, firing.event, firing.member);
  for (const auto& [position, impulse] : firing.plan.impulses) {
    const Value first = code.integer(code.unit.plan.reward_numbers[static_cast<std::size_t>(position)]);
    for_matching(code, code.unit.model.rewards[position], impulse->on.members, indices,
                 [&](Value member) { earn(code.plus(first, member), code.value(impulse->value)); });
    bind_member(code, firing.event, firing.member);
  }
}

Value recorded_reward(Emitter& code, const Watch& watch, Value member) {
  const Value first = code.integer(code.unit.plan.reward_numbers[static_cast<std::size_t>(*watch.reward)]);
  return code.unit.model.rewards[*watch.reward].indices.empty() ? first : code.plus(first, member);
}

Failure broken_invariant(const Invariant& invariant) { return {invariant.condition->where, "the invariant is broken"}; }

void check_invariant(Emitter& code, const Invariant& invariant) {
  code.check(code.negation(code.value(invariant.condition)), broken_invariant(invariant));
}

void check_invariants(Emitter& code) {
  const std::vector<Invariant>& invariants = code.unit.model.invariants;
  run_each(code, "invariant", invariants.size(), [&](Emitter& inner, std::size_t k) {
    inner.count(invariants[k].size(), [&](Value member) {
      bind_member(inner, invariants[k], member);
      check_invariant(inner, invariants[k]);
    });
  });
}

void initialise_state(Emitter& code) {
  run_each(code, "variable", code.unit.model.variables.size(), [](Emitter& inner, std::size_t id) {
    const Variable& variable = inner.unit.model.variables[static_cast<VarId>(id)];
    if (variable.storage == Storage::state && variable.initial) inner.fill_in(static_cast<VarId>(id));
  });
  code.run(code.unit.model.init);
}

bool has_bindings(const Event& event) { return !event.bindings.empty(); }

bool mentions_bindings(const Event& event, const ExprPtr& expr) {
  return std::ranges::any_of(event.bindings, [&](const Binding& binding) { return mentions(expr, binding.local); });
}

llvm::Function* define_bindings(Variant& variant, const std::string& name) {
  const auto event_at = [&](std::size_t family) -> const Event& {
    return variant.unit.model.events[static_cast<EventId>(family)];
  };
  return define_by_member(
      variant, name, "i:ip", variant.unit.plan.event_numbers,
      [&](std::size_t family) { return has_bindings(event_at(family)); },
      [&](Emitter& code, std::size_t family, Value member) {
        Place out = place_parameter(code, 1);
        for (const Binding& binding : enter_event(code, family, member).event.bindings) {
          code.store(out, code.container_number(binding.container));
          ++out.shift;
        }
        return code.integer(out.shift);
      });
}

}  // namespace sdesc::codegen
