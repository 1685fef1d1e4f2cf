#include "analysis/plan.hpp"

#include <algorithm>
#include <span>

#include "analysis/memoryless.hpp"
#include "analysis/messages.hpp"
#include "analysis/step_times.hpp"
#include "analysis/walk.hpp"
#include "sdes/abi.hpp"

namespace sdesc::analysis {

using namespace model;

namespace {

/// The dense kernel looks at every event in every step. Past these sizes it is slow, and slow to compile.
struct DenseLimits {
  std::int64_t events, cells, work;
  bool containers = false;
};
constexpr DenseLimits in_lanes{160, 400, 6000}, in_one_lane{4, 32, 600, true}, on_request{256, 1024, 16000};
constexpr std::int64_t most_dense_servers = 8, least_pool = 8;
/// Up to so many event members, lanes are taken without asking which kernel is faster.
constexpr std::int64_t surely_in_lanes = 12;
/// Each member with a delay adds about a tenth of a second to the compilation of lanes.
constexpr std::int64_t most_delays_in_lanes = 64;

template <class Families>
Numbering number_members(const Families& families) {
  Numbering numbers{0};
  for (const Family& family : families) numbers.push_back(numbers.back() + family.size());
  return numbers;
}

EventPlan plan_event(const Event& event, const std::vector<Interval>& ranges) {
  if (event.rate) return {event.bound ? sdes::Timing::thinned : sdes::Timing::rate};
  if (!event.delay) return {sdes::Timing::immediate};
  return {sdes::Timing::delay, event.servers ? std::max<std::int64_t>(range_of(*event.servers, ranges).high, 1) : 1};
}

void list_consequences(const Model& model, Plan& plan) {
  const auto cause = [&](const FiringFilter& filter) -> EventPlan& {
    return plan.events[static_cast<std::size_t>(filter.event)];
  };
  for (std::uint32_t id = 0; id < plan.simulated_rewards; ++id) {
    for (const Impulse& impulse : model.rewards[RewardId{id}].impulses)
      cause(impulse.on).impulses.emplace_back(RewardId{id}, &impulse);
  }
  for (std::uint32_t id = 0; id < model.events.size(); ++id) {
    for (const FiringFilter& filter : model.events[EventId{id}].reactivate_on)
      cause(filter).reactivates.emplace_back(EventId{id}, &filter);
  }
}

Cost cost_of_step(const Model& model, const Plan& plan, Costs& costs) {
  Cost total;
  const auto add = [&](const Family& family, const std::vector<ExprPtr>& code, std::int64_t copies = 1) {
    for (const ExprPtr& expr : code) total += (costs.of(expr) += {1}).times(family.size()).times(copies);
  };
  std::size_t position = 0;
  for (const Event& e : model.events) {
    add(e, {e.guard, e.rate, e.bound, e.reactivate, e.priority, e.weight, e.servers});
    add(e, {e.delay}, plan.events[position++].clocks);
    total += costs.of(e.action).times(e.size());
  }
  for (const Invariant& invariant : model.invariants) add(invariant, {invariant.condition});
  for (const Watch& watch : model.watches) add(watch, {watch.goal, watch.stop});
  for (const Reward& reward : std::span(model.rewards).first(plan.simulated_rewards)) {
    add(reward, {reward.rate});
    for (const Impulse& impulse : reward.impulses) add(model.events[impulse.on.event], {impulse.value});
  }
  return total;
}

/// Why the dense kernel does not fit; empty if it does.
std::string_view obstacle(const Model& model, const Plan& plan, Costs& costs, DenseLimits limits) {
  const Cost step = cost_of_step(model, plan, costs);
  Cost start = costs.of(model.init);
  std::int64_t cells =
      plan.reward_numbers[plan.simulated_rewards] + plan.watch_numbers.back() + plan.tally_numbers.back();
  for (const Variable& variable : model.variables) {
    if (innermost(*variable.type).kind == TypeKind::container && !limits.containers)
      return "it has containers or services";
    if (variable.storage != Storage::constant) cells += plan.shapes.cells(*variable.type);
    if (variable.storage == Storage::state) start += costs.of(variable.initial);
  }
  if (std::ranges::any_of(model.events, [](const Event& event) { return !event.bindings.empty(); }))
    return "it has bindings";
  if (step.recursive || start.recursive) return "it has a recursive function";
  if (plan.event_numbers.back() > limits.events) return "it has too many events";
  if (cells > limits.cells) return "it has too much state";
  if (std::ranges::any_of(plan.events, [](const EventPlan& event) { return event.clocks > most_dense_servers; })) {
    return "an event with a delay may have more than 8 servers";
  }
  return step.work > limits.work || start.work > limits.work ? "it has too much code" : "";
}

bool shares_one_rate(const Event& event) {
  if (!event.rate || event.bound || event.servers || !event.bindings.empty()) return false;
  return std::ranges::none_of(event.indices, [&](const Index& index) { return mentions(event.rate, index.local); });
}

void place_rates(const Model& model, Plan& plan, Costs& costs) {
  const std::vector<Event>& events = model.events;
  constexpr std::int64_t most_pool_work = 200;
  std::vector<std::size_t> pooled;
  for (std::size_t k = 0; k < events.size(); ++k) {
    const bool fits = shares_one_rate(events[k]) && costs.of(events[k].rate).work < most_pool_work;
    if (fits && events[k].size() >= least_pool) pooled.push_back(k);
  }
  std::ranges::sort(pooled, {}, [&](std::size_t k) { return std::pair(-events[k].size(), k); });
  for (int pool = 0; pool < std::min<int>(sdes::abi::max_pools, pooled.size()); ++pool) {
    plan.events[pooled[pool]].pool = pool;
  }
  for (std::size_t k = 0; k < events.size(); ++k) {
    if (!events[k].rate || plan.events[k].pool >= 0 || !events[k].bindings.empty()) continue;
    plan.events[k].first_leaf = plan.leaves;
    plan.leaves += events[k].size();
  }
}

void plan_sparse(const Model& model, Plan& plan, Costs& costs) {
  place_rates(model, plan, costs);
  EffectFinder effects(model, costs);
  plan.wakes = find_wakes(model, plan, effects);
}

bool lanes_pay(const Model& model, const Plan& plan, Costs& costs, int vector_bits) {
  if (plan.event_numbers.back() <= surely_in_lanes) return true;
  std::int64_t delays = 0;
  for (const Event& event : model.events) delays += event.delay ? event.size() : 0;
  if (delays > most_delays_in_lanes) return false;
  Plan sparse = plan;
  plan_sparse(model, sparse, costs);
  EffectFinder effects(model, costs);
  return firing_time_in_lanes(model, plan, vector_bits) < sparse_firing_time(model, sparse, effects);
}

void choose_kernel(const Model& model, Plan& plan, Costs& costs, Target target, Diagnostics& diagnostics) {
  const bool requested = target.requested_lanes > 1;
  if (target.requested_lanes != 1) {
    const std::string_view reason = obstacle(model, plan, costs, requested ? on_request : in_lanes);
    if (reason.empty() && (requested || lanes_pay(model, plan, costs, target.vector_bits))) {
      plan.kernel = Kernel::dense;
      // Two registers of reals to a value hide the latency of one step's chain of instructions.
      plan.lanes = requested ? target.requested_lanes : target.vector_bits / 32;
      return;
    }
    if (requested) diagnostics.report(msg::no_lanes, std::nullopt, target.requested_lanes, reason);
  }
  if (obstacle(model, plan, costs, in_one_lane).empty()) {
    plan.kernel = Kernel::dense;
  } else {
    plan_sparse(model, plan, costs);
  }
}

/// Each level of a recursion has its values on the stack.
void check_recursive_functions(const Model& model, const Shapes& shapes, Costs& costs, Diagnostics& diagnostics) {
  for (std::uint32_t id = 0; id < model.functions.size(); ++id) {
    if (!costs.of(FunctionId{id}).recursive) continue;
    const Expr* largest = nullptr;
    walk_statements(model.functions[FunctionId{id}].body, [&](const Stmt& statement) {
      for (const ExprPtr& operand : statement.operands) {
        walk(operand, [&](const Expr& expr) {
          const bool held = &expr == operand.get() || (expr.op != Op::variable && expr.op != Op::index);
          if (held && shapes.cells(*expr.type) > most_stack_cells) largest = &expr;
        });
      }
    });
    if (largest)
      diagnostics.report(msg::large_recursion, largest->where, shapes.cells(*largest->type), most_stack_cells);
  }
}

}  // namespace

std::int64_t elements(const Type& type) {
  return type.kind == TypeKind::array ? type.length * elements(*type.element) : 1;
}

std::optional<Plan> plan(Model& model, Target target, Diagnostics& diagnostics) {
  use_rates_where_memoryless(model, diagnostics);
  Plan plan{.event_numbers = number_members(model.events),
            .reward_numbers = number_members(model.rewards),
            .watch_numbers = number_members(model.watches),
            .tally_numbers = number_members(model.tallies),
            .simulated_rewards = static_cast<std::size_t>(std::ranges::count(model.rewards, false, &Reward::guide)),
            .ranges = variable_ranges(model),
            .shapes = Shapes(model)};
  for (const Event& event : model.events) plan.events.push_back(plan_event(event, plan.ranges));
  list_consequences(model, plan);

  Costs costs(model, plan.shapes);
  check_recursive_functions(model, plan.shapes, costs, diagnostics);
  if (diagnostics.has_errors()) return std::nullopt;
  choose_kernel(model, plan, costs, target, diagnostics);
  const std::int64_t step_work = cost_of_step(model, plan, costs).work;
  plan.shared = plan_shared(model, plan, costs, step_work, target.simultaneity, target.vector_bits);
  return plan;
}

}  // namespace sdesc::analysis
