// `DenseCode`: all that comes before the race.
#include <ranges>

#include "codegen/dense.hpp"
#include "codegen/variants.hpp"

namespace sdesc::codegen {

using namespace model;
using sdes::Timing;
using sdes::abi::Register;

DenseCode::DenseCode(Variant& variant) : variant_(variant), model_(variant.unit.model) {
  sdes::abi::Facts& facts = variant.facts;
  int64_t rates = 0;
  for (std::size_t family = 0; family < model_.events.size(); ++family) {
    const Event& event = model_.events[static_cast<EventId>(family)];
    const analysis::EventPlan& plan = variant.unit.plan.events[family];
    for (int64_t member = 0; member < event.size(); ++member) {
      instances_.push_back({family, member, std::ssize(instances_), plan.timing, event.rate ? rates++ : 0,
                            facts.clock_count, plan.clocks, event.resume});
      facts.clock_count += plan.clocks * (event.resume ? 2 : 1);
    }
  }
  facts.clocks = variant.reserve(facts.clock_count);
  facts.scratch_bytes = 8 * (RateSums::scratch_cells_per_event * facts.rate_events + facts.events) * variant.lanes;
}

Place DenseCode::clock(Emitter& code, const Instance& instance, int64_t slot) const {
  return code.in_block(variant_.facts.clocks).at(instance.first_clock + slot);
}

void DenseCode::init(Emitter& code) {
  for (int64_t k = 0; k < variant_.facts.clock_count; ++k) {
    code.store(code.in_block(variant_.facts.clocks).at(k), code.real(INFINITY));
  }
  initialise_state(code);
  check_invariants(code);
}

void DenseCode::watch(Emitter& code) {
  const sdes::abi::Facts& facts = variant_.facts;
  struct Decision {
    Value reached, decided;
    std::optional<Value> reward;
  };
  std::vector<Decision> decisions;
  Value any = code.boolean(false);
  for (const Watch& watch : model_.watches) {
    for (int64_t member = 0; member < watch.size(); ++member) {
      bind_member(code, watch, code.integer(member));
      const Value no = code.boolean(false);
      const Value pending = code.negation(code.load_bool(code.in_block(facts.verdict).at(std::ssize(decisions))));
      const Value reached = code.value_if(pending, watch.goal, no);
      const Value stopped = watch.stop ? code.value_if(code.both(pending, code.negation(reached)), watch.stop, no) : no;
      Decision& decision = decisions.emplace_back(reached, code.either(reached, stopped));
      if (watch.reward) decision.reward = recorded_reward(code, watch, code.integer(member));
      any = code.either(any, decision.decided);
    }
  }
  code.rarely(any, [&] {
    for (int64_t number = 0; number < std::ssize(decisions); ++number) {
      const Decision& decision = decisions[number];
      const auto record = [&] {
        code.store(code.in_block(facts.verdict).at(number),
                   code.select(decision.reached, code.integer(1), code.integer(2)));
        code.store(code.in_block(facts.decided_at).at(number), code.now());
        if (!decision.reward) return;
        const Place earned = code.in_block(facts.earned).at(decision.reward->range.low);
        code.store(code.in_block(facts.earned_until).at(number), code.load_real(earned));
      };
      code.when(decision.decided, record, Skip::never);
    }
    pending(code);
  });
}

void DenseCode::pending(Emitter& code) {
  Value some = code.boolean(false);
  for (int64_t number = 0; number < variant_.unit.plan.watch_numbers.back(); ++number) {
    llvm::Value* flags = code.header(offsetof(sdes::abi::Header, awaited), code.ir.getPtrTy());
    const Value awaited = code.load_bool({.base = flags, .bytes = 1, .uniform = true, .shift = number});
    const Value decided = code.load_bool(code.in_block(variant_.facts.verdict).at(number));
    some = code.either(some, code.both(awaited, code.negation(decided)));
  }
  code.initialise(place_parameter(code, 0), some);
}

void DenseCode::adjust_clocks(Emitter& code, const Instance& instance, std::vector<Start>& starts) {
  const Event& event = enter(code, instance).event;
  const Value servers = servers_if(code, event, guard_of(code, event));
  const Value none = code.real(INFINITY), time = code.load_real(code.lane_register(Register::time));
  for (int64_t slot = 0; slot < instance.clocks; ++slot) {
    const Place cell = clock(code, instance, slot);
    const Value wanted = code.less(code.integer(slot), servers);
    Value due = code.load_real(cell);
    if (instance.resume) {
      const Value left = code.load_real(held(code, instance, slot)), running = code.less(due, none);
      code.store(held(code, instance, slot),
                 code.select(wanted, none, code.select(running, code.minus(due, time), left)));
      due = code.select(running, due, code.plus(time, left));
    }
    code.store(cell, code.select(wanted, due, none));
    const Value missing = code.both(wanted, code.equal(due, none));
    starts.push_back({cell, missing, delays_.draw(code, event, missing)});
  }
}

void DenseCode::start_clocks(Emitter& code, const std::vector<Start>& starts) {
  const Place origin = code.lane_register(Register::origin), time = code.lane_register(Register::time);
  const Value least = code.times(code.load_real(time), code.real(sdes::abi::least_delay_share));
  Value too_short = code.boolean(false);
  for (const Start& start : starts) {
    const Value tiny = code.both(code.less(code.real(0), start.delay), code.less(start.delay, least));
    too_short = code.either(too_short, code.both(start.wanted, tiny));
  }
  code.rarely(too_short, [&] {
    const Value shift = code.load_real(time);
    for (const Start& start : starts) code.store(start.clock, code.minus(code.load_real(start.clock), shift));
    code.add_to(origin, shift);
    code.store(time, code.real(0));
  });
  for (const Start& start : starts) {
    code.when(
        start.wanted, [&] { code.store(start.clock, code.plus(code.load_real(time), start.delay)); }, Skip::never);
  }
}

void DenseCode::update_reward_rates(Emitter& code) {
  code.event = code.ir.getInt64(-1);
  int64_t number = 0;
  for (const Reward& reward : std::span(model_.rewards).first(variant_.unit.plan.simulated_rewards)) {
    for (int64_t member = 0; member < reward.size(); ++member, ++number) {
      bind_member(code, reward, code.integer(member));
      if (reward.rate) code.store(code.in_block(variant_.facts.rate).at(number), code.value(reward.rate));
    }
  }
}

/// The rates that are formulas share one test, which comes out the same in every step.
void DenseCode::prepare_rates(Emitter& code) {
  std::vector<const Instance*> doubtful;
  Value any_faulty = code.boolean(false);
  for (const Instance& instance : instances_) {
    const std::optional<Value> faulty = rates_.prepare(code, enter(code, instance).event);
    if (!faulty || faulty->never()) continue;
    doubtful.push_back(&instance);
    any_faulty = code.either(any_faulty, *faulty);
  }
  code.rarely(any_faulty, [&] {
    for (const Instance* instance : doubtful) {
      const Event& event = enter(code, *instance).event;
      code.when(guard_of(code, event), [&] { racing_rate(code, event); }, Skip::never);
    }
  });
}

void DenseCode::schedule(Emitter& code) {
  prepare_rates(code);
  Value immediate = code.boolean(false);
  std::vector<Start> starts;
  for (const Instance& instance : instances_) {
    if (instance.timing == Timing::delay) {
      adjust_clocks(code, instance, starts);
      continue;
    }
    const Event& event = enter(code, instance).event;
    const Value enabled = guard_of(code, event);
    if (instance.timing == Timing::immediate) {
      const Value servers = servers_if(code, event, enabled);
      code.store(immediate_servers(code, instance), servers);
      immediate = code.either(immediate, code.less(code.integer(0), servers));
    } else {
      rates_.add(code, event, enabled);
    }
  }
  const Value total = rates_.total(code, place_parameter(code, 0));
  start_clocks(code, starts);
  Value earliest = starts.empty() ? code.real(INFINITY) : code.load_real(starts.front().clock);
  for (const Start& start : starts | std::views::drop(1))
    earliest = code.binary(Op::min, earliest, code.load_real(start.clock), {});
  update_reward_rates(code);
  code.store(place_parameter(code, 1), total);
  code.store(place_parameter(code, 2), earliest);
  code.store(place_parameter(code, 3), immediate);
}

void DenseCode::mean_wait(Emitter& code) {
  const Value total = code.load_real(place_parameter(code, 1));
  code.store(place_parameter(code, 2), rates_.mean_wait(code, place_parameter(code, 0), total));
}

void DenseCode::earn(Emitter& code) {
  const Value duration = code.load_real(place_parameter(code, 0));
  int64_t number = 0;
  for (const Reward& reward : std::span(model_.rewards).first(variant_.unit.plan.simulated_rewards)) {
    for (int64_t member = 0; member < reward.size(); ++member, ++number) {
      if (!reward.rate) continue;
      const Value rate = code.load_real(code.in_block(variant_.facts.rate).at(number));
      const Place earned = code.in_block(variant_.facts.earned).at(number);
      code.store(earned, {code.ir.CreateIntrinsic(llvm::Intrinsic::fmuladd, {rate.ir->getType()},
                                                  {rate.ir, duration.ir, code.load_real(earned).ir})});
    }
  }
}

void generate_dense(Variant& variant) {
  DenseCode dense(variant);
  define_procedure(variant, "sdes_model_init", "v:", [&](Emitter& code) { dense.init(code); });
  define_procedure(variant, "sdes_model_watch", "v:p", [&](Emitter& code) { dense.watch(code); });
  define_procedure(variant, "sdes_model_pending", "v:p", [&](Emitter& code) { dense.pending(code); });
  define_procedure(variant, "sdes_model_schedule", "v:pppp", [&](Emitter& code) { dense.schedule(code); });
  define_procedure(variant, "sdes_model_mean_wait", "v:ppp", [&](Emitter& code) { dense.mean_wait(code); });
  define_procedure(variant, "sdes_model_earn", "v:p", [&](Emitter& code) { dense.earn(code); });
  define_procedure(variant, "sdes_model_fire", "v:ppppppp", [&](Emitter& code) { dense.fire(code); });
}

}  // namespace sdesc::codegen
