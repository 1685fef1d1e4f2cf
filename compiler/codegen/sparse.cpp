// The model's side of the sparse kernel. Families stay loops and indices stay values, whatever their size.
#include "analysis/walk.hpp"
#include "codegen/refresh.hpp"
#include "codegen/variants.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

void note_tables(Variant& variant) {
  const analysis::Plan& plan = variant.unit.plan;
  sdes::abi::Facts& facts = variant.facts;
  facts.leaves = plan.leaves;
  facts.watched_cells = plan.wakes.cells;
  for (std::size_t family = 0; family < plan.events.size(); ++family) {
    const int pool = plan.events[family].pool;
    if (pool < 0) continue;
    ++facts.pools;
    facts.pool_first[pool] = plan.event_numbers[family];
    facts.pool_size[pool] = plan.event_numbers[family + 1] - plan.event_numbers[family];
  }
}

Value pool_rate(Emitter& code) {
  const Place rate = code.variable(code.real(0));
  for (std::size_t family = 0; family < code.unit.plan.events.size(); ++family) {
    const int pool = code.unit.plan.events[family].pool;
    if (pool < 0) continue;
    code.when(code.equal(int_parameter(code, 0), code.integer(pool)),
              [&] { code.store(rate, racing_rate(code, enter_event(code, family, code.integer(0)).event)); });
  }
  return code.load_real(rate);
}

void define_schedule_address(Variant& variant) {
  Builder code(variant, declare(variant, "sdes_schedule", "p:"));
  code.function->addFnAttr(llvm::Attribute::AlwaysInline);
  auto* load = llvm::cast<llvm::LoadInst>(code.header(offsetof(sdes::abi::Header, schedule), code.ir.getPtrTy()));
  load->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(code.ir.getContext(), {}));
  code.ir.CreateRet(load);
}

void reactivate_followers(Emitter& code, Refresher& refresher, const EventMember& firing) {
  const std::vector<Value> indices = indices_of(code, firing.event, firing.member);
  for (const auto& [id, filter] : firing.plan.reactivates) {
    for_matching(code, code.unit.model.events[id], filter->members, indices, [&](Value member) {
      const EventMember follower = enter_event(code, static_cast<std::size_t>(id), member);
      if (has_bindings(follower.event)) {
        code.call("sdes_restart_modes", {code.block, follower.number.ir});
        return;
      }
      code.when(guard_of(code, follower.event), [&] {
        code.call("sdes_cancel_clocks", {code.block, follower.number.ir});
        refresher.refresh(code, follower.family, member);
      });
    });
    code.event = firing.number.ir;
  }
}

void fire_sparse(Emitter& code, Refresher& refresher, const EventMember& firing) {
  for_impulses(code, firing, [&](Value reward, Value amount) {
    code.add_to(observer(code, code.variant.facts.earned, reward), amount);
  });
  code.notes_writes = true;
  code.run(firing.event.action);
  refresher.wake_readers(code);
  if (firing.event.delay && !has_bindings(firing.event)) refresher.refresh(code, firing.family, firing.member);
  reactivate_followers(code, refresher, firing);
}

/// As `abi::ModeCode::guard`.
Value mode_guard(Emitter& code, const Event& event) {
  Value open = code.boolean(true), possible = open;
  bool leading = true;
  for (const ExprPtr& part : analysis::conjuncts(event.guard)) {
    open = code.value_if(open, part, code.boolean(false));
    leading &= !mentions_bindings(event, part);
    if (leading) possible = open;
  }
  return code.select(possible, code.unary(Op::to_int, open, {}), code.integer(-1));
}

void define_mode_code(Variant& variant) {
  define_bindings(variant, "sdes_model_bindings");
  define_by_event(variant, "sdes_model_guard", "i:i", has_bindings,
                  [](Emitter& code, const EventMember& mode) { return mode_guard(code, mode.event); });
  define_by_event(variant, "sdes_model_servers", "i:i", has_bindings,
                  [](Emitter& code, const EventMember& mode) { return servers_of(code, mode.event); });
  define_by_event(
      variant, "sdes_model_schedule_mode", "v:iii", has_bindings, [](Emitter& code, const EventMember& mode) {
        schedule_owner(code, mode, int_parameter(code, 1), {code.ir.CreateIsNotNull(int_parameter(code, 2).ir)});
        return Value{};
      });
}

}  // namespace

void generate_sparse(Variant& variant) {
  note_tables(variant);
  Refresher refresher(variant);
  define_procedure(variant, "sdes_model_init", "v:", [&](Emitter& code) {
    code.logs_writes = false;
    initialise_state(code);
    refresher.refresh_all(code);
  });
  define(variant, "sdes_model_pool_rate", "r:i", pool_rate)->addFnAttr(llvm::Attribute::AlwaysInline);
  define_schedule_address(variant);
  define_tie_code(variant, "sdes_model_");
  define_by_event(
      variant, "sdes_model_declines", "i:i", [](const Event& event) { return event.bound != nullptr; },
      [](Emitter& code, const EventMember& winner) { return code.negation(accepted(code, winner.event)); });
  define_by_event(
      variant, "sdes_model_fire", "v:i", [](const Event&) { return true; },
      [&](Emitter& code, const EventMember& firing) { return fire_sparse(code, refresher, firing), Value{}; });
  define_mode_code(variant);
  refresher.finish();
}

}  // namespace sdesc::codegen
