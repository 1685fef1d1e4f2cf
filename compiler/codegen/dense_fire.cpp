// `DenseCode`: choosing one event in each lane, and firing it.
#include <ranges>
#include <set>

#include "codegen/dense.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

/// The parameters of `sdes_model_fire`.
enum FireParameter : std::uint8_t { scratch_at, by_rate_at, bits_at, deadline_at, immediate_at, overrun_at, fired_at };

/// Tells where more than one of a run of conditions holds.
struct Crowd {
  explicit Crowd(Builder& code) : one(code.boolean(false)), several(one) {}
  void add(Builder& code, Value condition) {
    several = code.either(several, code.both(one, condition));
    one = code.either(one, condition);
  }
  Value one, several;
};

/// Where a cell that is to be checked is out of its range. The cells of one range share a comparison.
Value any_out_of_range(Emitter& code, const std::vector<std::vector<LateCheck>>& late_checks) {
  std::set<std::tuple<Op, int64_t, VarId, int64_t>> tests;
  for (const LateCheck& late : late_checks | std::views::join) {
    const Bounds bounds = *code.unit.model.variables[late.variable].bounds;
    if (late.written.low < bounds.low) tests.emplace(Op::min, bounds.low, late.variable, late.cell);
    if (late.written.high > bounds.high) tests.emplace(Op::max, bounds.high, late.variable, late.cell);
  }
  std::map<std::pair<Op, int64_t>, Value> extremes;
  for (const auto& [op, limit, variable, cell] : tests) {
    const Place place = code.variable_place(variable).at(cell);
    const Value value =
        code.load(place, Scalar::integer, place.bytes == 4 ? Interval{INT32_MIN, INT32_MAX} : Interval{});
    const auto [extreme, fresh] = extremes.try_emplace({op, limit}, value);
    if (!fresh) extreme->second = code.binary(op, extreme->second, value, {});
  }
  Value bad = code.boolean(false);
  for (const auto& [test, extreme] : extremes) {
    bad = code.either(bad,
                      code.compare(test.first == Op::min ? Op::less : Op::greater, extreme, code.integer(test.second)));
  }
  return bad;
}

}  // namespace

std::vector<DenseCode::Candidate> DenseCode::choose_candidates(Emitter& code) {
  const Value deadline = code.load_real(place_parameter(code, deadline_at));
  const Value immediate = code.load_bool(place_parameter(code, immediate_at));
  std::vector<Candidate> candidates;
  Crowd crowd(code);
  const auto add = [&](const Instance& instance, int64_t slot, Value due) {
    candidates.push_back({&instance, slot, code.variable(due)});
    crowd.add(code, due);
  };
  for (const Instance& instance : instances_) {
    if (instance.timing == sdes::Timing::immediate) {
      add(instance, 0, code.both(immediate, code.load_bool(immediate_servers(code, instance))));
    }
    for (int64_t slot = 0; slot < instance.clocks; ++slot) {
      add(instance, slot, code.at_most(code.load_real(clock(code, instance, slot)), deadline));
    }
  }
  code.when(crowd.several, [&] { settle_tie(code, candidates); });
  return candidates;
}

void DenseCode::settle_tie(Emitter& code, const std::vector<Candidate>& candidates) {
  std::vector<Value> priorities;
  Value top = code.real(-INFINITY);
  for (const Candidate& candidate : candidates) {
    if (!variant_.facts.weighted_ties) break;
    const Event& event = enter(code, *candidate.instance).event;
    const Value due = code.load_bool(candidate.chosen);
    priorities.push_back(code.where(due, [&] { return priority_of(code, event); }, code.skip_rule(event.priority)));
    top = code.select(due, code.binary(Op::max, top, priorities.back(), {}), top);
  }
  Crowd crowd(code);
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    Value contends = code.load_bool(candidates[k].chosen);
    if (!priorities.empty()) contends = code.both(contends, code.equal(priorities[k], top));
    code.store(candidates[k].chosen, contends);
    crowd.add(code, contends);
  }

  code.when(crowd.several, [&] {
    std::vector<Value> through;
    Value total = code.real(0);
    for (const Candidate& candidate : candidates) {
      const Event& event = enter(code, *candidate.instance).event;
      const Value contends = code.load_bool(candidate.chosen);
      Value weight = code.where(contends, [&] { return weight_of(code, event); }, code.skip_rule(event.weight));
      if (event.servers && !event.delay) {
        const Place servers = immediate_servers(code, *candidate.instance);
        weight = code.times(weight, code.to_real(code.load(servers, Scalar::integer)));
      }
      through.push_back(total = code.select(contends, code.plus(total, weight), total));
    }
    code.rarely(code.equal(total, code.real(0)), [&] {
      for (const Candidate& candidate : candidates) {
        const Event& event = enter(code, *candidate.instance).event;
        if (event.weight) code.check(code.load_bool(candidate.chosen), {event.weight->where, sdes::abi::zero_weights});
      }
    });
    const Value pick = code.times(code.uniform(), total);
    Value earlier = code.boolean(false);
    for (std::size_t k = 0; k < candidates.size(); ++k) {
      const Value covered = code.less(pick, through[k]);
      code.store(candidates[k].chosen, code.both(covered, code.negation(earlier)));
      earlier = covered;
    }
  });
}

DenseCode::Choice DenseCode::choose(Emitter& code, const std::vector<Candidate>& candidates) {
  const Place scratch = place_parameter(code, scratch_at);
  Choice choice{.racing = code.load_bool(place_parameter(code, by_rate_at)),
                .firings = std::vector(instances_.size(), code.boolean(false))};
  choice.pick = rates_.pick(code, scratch, choice.racing, code.load(place_parameter(code, bits_at), Scalar::integer));
  for (const Candidate& candidate : candidates) {
    Value& firing = choice.firings[candidate.instance->number];
    firing = code.either(firing, code.load_bool(candidate.chosen));
  }
  for (const Instance& instance : instances_) {
    if (instance.timing != sdes::Timing::thinned) continue;
    const Event& event = enter(code, instance).event;
    const Value wins = rates_.wins(code, scratch, choice.racing, choice.pick, instance.rank, instance.rank + 1);
    const Value accepts = code.where(wins, [&] { return accepted(code, event); });
    code.when(wins, [&] { code.store(place_parameter(code, fired_at), accepts); }, Skip::never);
    choice.firings[instance.number] = code.both(wins, accepts);
  }
  return choice;
}

Value DenseCode::fires(Emitter& code, const Choice& choice, const Instance& first, int64_t count) {
  if (first.timing == sdes::Timing::rate) {
    return rates_.wins(code, place_parameter(code, scratch_at), choice.racing, choice.pick, first.rank,
                       first.rank + count);
  }
  Value some = code.boolean(false);
  for (int64_t k = 0; k < count; ++k) some = code.either(some, choice.firings[first.number + k]);
  return some;
}

Value DenseCode::event_numbers(Emitter& code, Choice choice) {
  choice.pick.point = code.unrelated(choice.pick.point);
  if (choice.pick.member.ir != nullptr) choice.pick.member = code.unrelated(choice.pick.member);
  Value number = code.integer(-1);
  for (const Instance& instance : instances_)
    number = code.select(fires(code, choice, instance), code.integer(instance.number), number);
  return number;
}

/// All that seldom happens in a step shares one branch: a value out of range, too many firings, and a trace.
void DenseCode::review(Emitter& code, const Choice& choice, const std::vector<std::vector<LateCheck>>& late_checks) {
  auto& ir = code.ir;
  const Value fired = code.load_bool(place_parameter(code, fired_at));
  const Value overrun = code.both(code.load_bool(place_parameter(code, overrun_at)), fired);
  llvm::Value* trace = code.header(offsetof(sdes::abi::Header, fired), ir.getPtrTy());
  llvm::Value* trouble = code.lane_bits(code.either(overrun, any_out_of_range(code, late_checks)));
  code.rarely({code.splat(ir.CreateIsNotNull(ir.CreateOr(trouble, ir.CreatePtrToInt(trace, ir.getInt64Ty()))))}, [&] {
    const Value numbers = event_numbers(code, choice);
    for (const Instance& instance : instances_) {
      enter(code, instance);
      const auto check = [&] {
        std::ranges::for_each(late_checks[instance.number], [&](const LateCheck& late) { code.check(late); });
      };
      code.when(code.equal(numbers, code.integer(instance.number)), check, Skip::never);
    }
    code.when(overrun, [&] {
      llvm::Value* lane = code.first_lane(code.lane_bits(code.active()));
      code.call("sdes_fail_instant", {code.host(), lane, code.in_lane(code.now(), lane), code.in_lane(numbers, lane)})
          ->setDoesNotReturn();
    });
    code.when(code.both(fired, {code.splat(ir.CreateIsNotNull(trace))}), [&] { code.store({.base = trace}, numbers); });
  });
}

void DenseCode::remove_clock(Emitter& code, const Candidate& candidate) {
  const Instance& instance = *candidate.instance;
  for (int64_t slot = candidate.slot; slot < instance.clocks; ++slot) {
    const auto younger = [&](const Place& next) {
      return slot + 1 < instance.clocks ? code.load_real(next) : code.real(INFINITY);
    };
    code.store(clock(code, instance, slot), younger(clock(code, instance, slot + 1)));
    if (instance.resume) code.store(held(code, instance, slot), younger(held(code, instance, slot + 1)));
  }
}

void DenseCode::earn_impulses(Emitter& code, const Choice& choice, const Instance& instance) {
  const EventMember firing = enter(code, instance);
  // The members of a family that all earn the same constants share one addition.
  const bool alike = std::ranges::all_of(firing.plan.impulses, [](const auto& entry) {
    return entry.second->on.members.empty() && entry.second->value->op == Op::literal;
  });
  if (alike && instance.member > 0) return;
  const auto pay = [&](Value reward, Value amount) {
    code.add_to(code.in_block(variant_.facts.earned).at(reward.range.low), amount);
  };
  code.when(
      fires(code, choice, instance, alike ? firing.event.size() : 1), [&] { for_impulses(code, firing, pay); },
      Skip::never);
}

void DenseCode::reactivate(Emitter& code, const Choice& choice, Value fired) {
  std::vector<Value> triggered(instances_.size(), code.boolean(false));
  for (const Instance& cause : instances_) {
    const EventMember firing = enter(code, cause);
    const std::vector<Value> indices = indices_of(code, firing.event, firing.member);
    for (const auto& [id, filter] : firing.plan.reactivates) {
      for_matching(code, model_.events[id], filter->members, indices, [&](Value member) {
        Value& trigger = triggered[variant_.unit.plan.event_numbers[static_cast<std::size_t>(id)] + member.range.low];
        trigger = code.either(trigger, code.both(code.active(), fires(code, choice, cause)));
      });
    }
  }
  for (const Instance& instance : instances_) {
    const Event& event = enter(code, instance).event;
    if (!event.reactivate && event.reactivate_on.empty()) continue;
    const Value enabled = code.both(fired, guard_of(code, event)), no = code.boolean(false);
    const Value anew = code.either(code.both(enabled, triggered[instance.number]),
                                   event.reactivate ? code.value_if(enabled, event.reactivate, no) : no);
    const auto cancel = [&] {
      for (int64_t k = 0; k < instance.clocks * (instance.resume ? 2 : 1); ++k)
        code.store(clock(code, instance, k), code.real(INFINITY));
    };
    code.when(anew, cancel, Skip::never);
  }
}

void DenseCode::check_invariants_after(Emitter& code, const Choice& choice) {
  code.event = code.ir.getInt64(-1);
  for (const Invariant& invariant : model_.invariants) {
    for (int64_t member = 0; member < invariant.size(); ++member) {
      bind_member(code, invariant, code.integer(member));
      const Value broken = code.negation(code.value(invariant.condition));
      code.rarely(broken, [&] {
        code.event = code.in_lane(event_numbers(code, choice), code.first_lane(code.lane_bits(code.active())));
        code.check(broken, broken_invariant(invariant));
        code.event = code.ir.getInt64(-1);
      });
    }
  }
}

void DenseCode::fire(Emitter& code) {
  const std::vector<Candidate> candidates = choose_candidates(code);
  const Choice choice = choose(code, candidates);
  for (const Candidate& candidate : candidates) {
    code.when(code.load_bool(candidate.chosen), [&] { remove_clock(code, candidate); }, Skip::never);
  }
  std::vector<std::vector<LateCheck>> late_checks(instances_.size());
  for (const Instance& instance : instances_) {
    earn_impulses(code, choice, instance);
    const Event& event = enter(code, instance).event;
    code.when(
        fires(code, choice, instance), [&] { late_checks[instance.number] = code.run_lightly(event); },
        code.skip_rule(event.action));
  }
  review(code, choice, late_checks);
  check_invariants_after(code, choice);
  reactivate(code, choice, code.load_bool(place_parameter(code, fired_at)));
}

}  // namespace sdesc::codegen
