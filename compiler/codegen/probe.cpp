// The model's side of `Explorer`: each clause as a function of its own, with every random decision left to the host.
#include "analysis/walk.hpp"
#include "codegen/clauses.hpp"
#include "codegen/variants.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

void configure(Emitter& code) {
  const Model& model = code.unit.model;
  Place given = place_parameter(code, 0);
  for (std::uint32_t number = 0; number < model.variables.size(); ++number) {
    const VarId id{number};
    const Variable& variable = model.variables[id];
    if (variable.storage == Storage::derived) code.fill_in(id);
    if (variable.storage != Storage::param) continue;
    llvm::Value* cells = code.ir.CreateLoad(code.ir.getPtrTy(), code.address(given));
    ++given.shift;
    code.when({code.ir.CreateIsNull(cells)}, [&] { code.fill_in(id); });
    code.when({code.ir.CreateIsNotNull(cells)},
              [&] { code.copy(code.variable_place(id), {.base = cells}, *variable.type, variable.where); });
  }
  for (int64_t k = 0; k < std::ssize(model.settings); ++k) {
    code.store(place_parameter(code, 1).at(k), code.value(model.settings[k]));
  }
}

void offer(Emitter& code, const EventMember& subject) {
  const Event& event = subject.event;
  code.when(guard_of(code, event), [&] {
    const Value rate = event.rate ? racing_rate(code, event) : code.real(0);
    llvm::Value* timing = code.ir.getInt64(static_cast<int64_t>(subject.plan.timing));
    code.call("sdes_offer", {code.host(), subject.number.ir, timing, servers_of(code, event).ir, rate.ir});
  });
}

/// Whether the modes with a server are always the first that pass the guard. They are, unless the state or a change
/// of its element can let an older mode through while a younger one runs, or the state can take a server away.
bool served_in_order(Unit& unit, const Event& event) {
  if (event.bindings.size() != 1) return false;
  const sdes::ContainerKind kind = event.bindings[0].container->type->container;
  if (kind != sdes::ContainerKind::queue && kind != sdes::ContainerKind::stack) return false;
  if (!event.rate && !event.delay) return true;
  const auto selective = [&](const ExprPtr& part) {
    return mentions_bindings(event, part) &&
           (!unit.effects.of({part}).reads.empty() || unit.effects.edited_container(event, part));
  };
  return std::ranges::none_of(analysis::conjuncts(event.guard), selective) &&
         unit.effects.of({event.servers}).reads.empty();
}

void offer_all(Emitter& outer) {
  run_each(outer, "event", outer.unit.model.events.size(), [](Emitter& code, std::size_t family) {
    const Event& event = code.unit.model.events[static_cast<EventId>(family)];
    code.count(event.size(), [&](Value member) {
      const EventMember subject = enter_event(code, family, member);
      if (!has_bindings(event)) return offer(code, subject);
      code.call("sdes_offer_modes",
                {code.host(), subject.number.ir, code.ir.getInt64(served_in_order(code.unit, event))});
    });
  });
}

Value report(Emitter& code, const ExprPtr& dist) {
  code.with_law(dist, [&](const Law& law) {
    code.call("sdes_report_dist", {code.host(), code.ir.getInt64(static_cast<int64_t>(law.shape.kind)),
                                   code.parameter_array(law), code.ir.getInt64(law.shape.parameters)});
    if (law.shape.kind != sdes::DistKind::deterministic) return;
    const Value delay = code.load_real(law.parameters);
    code.check(code.less(delay, code.real(0)), negative_delay(dist, delay));
  });
  return {};
}

Value reactivated(Emitter& code, const EventMember& subject) {
  const Value fired = int_parameter(code, 1);
  const Place result =
      code.variable(subject.event.reactivate ? code.value(subject.event.reactivate) : code.boolean(false));
  for (const FiringFilter& filter : subject.event.reactivate_on) {
    const Event& cause = code.unit.model.events[filter.event];
    const Interval members{0, cause.size() - 1};
    const Value member =
        code.minus(fired, code.integer(code.unit.plan.event_numbers[static_cast<std::size_t>(filter.event)]));
    code.when(code.negation(code.outside(member, members)), [&] {
      const std::vector<Value> indices = indices_of(code, cause, code.narrowed(member, members));
      Value matches = code.boolean(true);
      for (std::size_t k = 0; k < filter.members.size(); ++k)
        matches = code.both(matches, code.equal(code.value(filter.members[k]), indices[k]));
      code.store(result, code.either(code.load_bool(result), matches));
    });
  }
  return code.load_bool(result);
}

/// As `abi::Probe::why_not`.
Value first_false_conjunct(Emitter& code, const EventMember& subject) {
  Value open = code.boolean(true), site = code.integer(0);
  for (const ExprPtr& part : analysis::conjuncts(subject.event.guard)) {
    if (mentions_bindings(subject.event, part)) break;
    const Value holds = code.value_if(open, part, code.boolean(false));
    const int64_t number = code.unit.site(part->where, std::string(code.unit.sources.text(part->where)), false);
    site = code.select(code.both(open, code.negation(holds)), code.integer(number + 1), site);
    open = holds;
  }
  return site;
}

llvm::Function* define_fire(Variant& variant) {
  llvm::Function* invariants = define_procedure(variant, "probe.invariants", "v:i", [](Emitter& code) {
    code.event = int_parameter(code, 0).ir;
    check_invariants(code);
  });
  return define_by_event(
      variant, "probe.fire", "v:i", [](const Event&) { return true; },
      [&](Emitter& code, const EventMember& firing) {
        for_impulses(code, firing, [&](Value reward, Value amount) {
          code.call("sdes_impulse", {code.host(), reward.ir, amount.ir});
        });
        code.run(firing.event.action);
        code.ir.CreateCall(invariants, {code.block, firing.number.ir});
        return Value{};
      });
}

/// A function that evaluates one expression of a reward or a watch, or gives 0 if that is null.
template <class Item>
llvm::Function* define_reading(Variant& variant, const std::string& name, Signature signature,
                               const std::vector<Item>& items, const analysis::Numbering& numbers,
                               ExprPtr Item::* expr) {
  return define_by_member(
      variant, name, signature, numbers, [&](std::size_t k) { return items[k].*expr != nullptr; },
      [&](Emitter& code, std::size_t k, Value member) {
        bind_member(code, items[k], member);
        return code.value(items[k].*expr);
      });
}

}  // namespace

llvm::Constant* generate_probe(Variant& variant) {
  const Model& model = variant.unit.model;
  const analysis::Plan& plan = variant.unit.plan;
  const auto having = [](ExprPtr Event::* clause) {
    return [clause](const Event& event) { return event.*clause != nullptr; };
  };
  const auto [priority, weight] = define_tie_code(variant, "probe.");
  const std::vector<llvm::Constant*> functions{
      define_procedure(variant, "probe.configure", "v:pp", configure),
      define_procedure(variant, "probe.init",
                       "v:", [](Emitter& code) { initialise_state(code), check_invariants(code); }),
      define_procedure(variant, "probe.offers", "v:", offer_all),
      define_by_event(variant, "probe.offer_mode", "v:i", has_bindings,
                      [](Emitter& code, const EventMember& mode) { return offer(code, mode), Value{}; }),
      define_bindings(variant, "probe.bindings"),
      priority,
      weight,
      define_by_event(variant, "probe.present_rate", "r:i", having(&Event::bound),
                      [](Emitter& code, const EventMember& e) { return present_rate(code, e.event); }),
      define_by_event(variant, "probe.delay", "v:i", having(&Event::delay),
                      [](Emitter& code, const EventMember& e) { return report(code, e.event.delay); }),
      define_by_event(variant, "probe.bias", "v:i", having(&Event::bias),
                      [](Emitter& code, const EventMember& e) { return report(code, e.event.bias); }),
      define_by_event(
          variant, "probe.reactivated", "i:ii", [](const Event& e) { return e.reactivate || !e.reactivate_on.empty(); },
          reactivated),
      define_fire(variant),
      define_reading(variant, "probe.reward_rate", "r:i", model.rewards, plan.reward_numbers, &Reward::rate),
      define_reading(variant, "probe.goal", "i:i", model.watches, plan.watch_numbers, &Watch::goal),
      define_reading(variant, "probe.stop", "i:i", model.watches, plan.watch_numbers, &Watch::stop),
      define_by_member(
          variant, "probe.watched_reward", "i:i", plan.watch_numbers, [](std::size_t) { return true; },
          [&](Emitter& code, std::size_t k, Value member) {
            return model.watches[k].reward ? recorded_reward(code, model.watches[k], member) : code.integer(-1);
          }),
      define_by_event(variant, "probe.why_not", "i:i", having(&Event::guard), first_false_conjunct)};
  assert(functions.size() * sizeof(void*) == sizeof(sdes::abi::Probe));
  return llvm::ConstantStruct::getAnon(functions);
}

}  // namespace sdesc::codegen
