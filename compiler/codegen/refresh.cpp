#include "codegen/refresh.hpp"

#include <functional>

namespace sdesc::codegen {

using namespace model;
using analysis::ReaderKind;
using sdes::abi::Header;

namespace {

/// A variable with more readers than this has them refreshed by a function of its own.
constexpr std::size_t most_inline_readers = 8;
constexpr const char *refresh_name = "sdes_model_refresh", *wake_name = "wake";

/// A variable's array dimensions, as a family whose members are its elements.
Family dimensions_of(const Variable& variable) {
  Family family;
  for (const Type* type = variable.type.get(); type->kind == TypeKind::array; type = type->element.get()) {
    family.indices.push_back({.count = type->length});
  }
  return family;
}

Value elapsed_since(Emitter& code, Value reward) {
  const auto difference = [&](std::size_t present, int64_t past) {
    return code.minus({code.header(present, code.ir.getDoubleTy())}, code.load_real(observer(code, past, reward)));
  };
  const sdes::abi::Facts& facts = code.variant.facts;
  return code.plus(difference(offsetof(Header, elapsed), facts.since),
                   difference(offsetof(Header, elapsed_error), facts.since_error));
}

void refresh_reward(Emitter& code, const Reward& reward, Value number) {
  if (!reward.rate) return;
  const sdes::abi::Facts& facts = code.variant.facts;
  code.store(observer(code, facts.earned, number), earned_so_far(code, number));
  code.store(observer(code, facts.since, number), {code.header(offsetof(Header, elapsed), code.ir.getDoubleTy())});
  code.store(observer(code, facts.since_error, number),
             {code.header(offsetof(Header, elapsed_error), code.ir.getDoubleTy())});
  code.store(observer(code, facts.rate, number), code.value(reward.rate));
}

void refresh_watch(Emitter& code, const Watch& watch, Value member, Value number) {
  const sdes::abi::Facts& facts = code.variant.facts;
  const Place verdict = observer(code, facts.verdict, number);
  code.when(code.negation(code.load_bool(verdict)), [&] {
    const Value reached = code.value(watch.goal);
    code.rarely(watch.stop ? code.value_if(code.negation(reached), watch.stop, reached) : reached, [&] {
      code.store(verdict, code.select(reached, code.integer(1), code.integer(2)));
      code.store(observer(code, facts.decided_at, number), code.now());
      if (watch.reward)
        code.store(observer(code, facts.earned_until, number),
                   earned_so_far(code, recorded_reward(code, watch, member)));
      const Place flags{
          .base = code.header(offsetof(Header, awaited), code.ir.getPtrTy()), .bytes = 1, .offset = number};
      const Place undecided = code.in_block(offsetof(Header, undecided));
      code.store(undecided,
                 code.minus(code.load(undecided, Scalar::integer), code.unary(Op::to_int, code.load_bool(flags), {})));
    });
  });
}

void refresh_event(Emitter& code, const EventMember& subject) {
  if (has_bindings(subject.event)) {
    code.call("sdes_wake_modes", {code.block, subject.number.ir});
    return;
  }
  schedule_owner(code, subject, subject.number, guard_of(code, subject.event));
}

/// The function's last argument is the firing that a broken invariant is blamed on.
void refresh_reader(Emitter& code, const analysis::Reader& reader, Value member) {
  if (reader.kind == ReaderKind::event) return refresh_event(code, enter_event(code, reader.position, member));
  bind_member(code, *reader.family, member);
  const auto number = [&](const analysis::Numbering& numbers) {
    return code.plus(member, code.integer(numbers[reader.position]));
  };
  if (reader.kind == ReaderKind::reward) {
    refresh_reward(code, static_cast<const Reward&>(*reader.family), number(code.unit.plan.reward_numbers));
  } else if (reader.kind == ReaderKind::watch) {
    refresh_watch(code, static_cast<const Watch&>(*reader.family), member, number(code.unit.plan.watch_numbers));
  } else {
    code.event = int_parameter(code, 1).ir;
    check_invariant(code, static_cast<const Invariant&>(*reader.family));
  }
}

Value value_of(Emitter& code, VarId variable) { return code.load(code.variable_place(variable), Scalar::integer); }

llvm::Value* roster_cell(Emitter& code, const analysis::Roster& roster, Value value) {
  return code.ir.CreateAdd(code.ir.CreateAnd(code.wide(value), roster.cells - 1), code.ir.getInt64(roster.first_cell));
}

void enrol(Emitter& code, const analysis::Reader& reader, const analysis::Roster& roster, const ExprPtr& value) {
  code.count(reader.family->size(), [&](Value member) {
    bind_member(code, *reader.family, member);
    code.call("sdes_subscribe", {code.block, roster_cell(code, roster, value ? code.value(value) : code.integer(0)),
                                 code.ir.getInt64(1), code.plus(member, code.integer(reader.first)).ir});
  });
}

void start_missing_clocks(Emitter& code, const Event& event, Value owner, Value servers) {
  llvm::Type* word = code.ir.getInt64Ty();
  const Value missing{
      code.call("sdes_set_clocks", word, {code.block, owner.ir, servers.ir, code.ir.getInt64(event.resume)})};
  const auto start = [&](Value) {
    llvm::Value* started = code.call("sdes_start_clock", word, {code.block, owner.ir, draw_delay(code, event).ir});
    code.check({code.ir.CreateIsNull(started)},
               {event.where, "the running clocks have reached the limit set by --max-memory"});
  };
  if (servers.range.high > 1) return code.count(code.integer(0), missing, start);
  code.when(code.less(code.integer(0), missing), [&] { start({}); });
}

}  // namespace

Place observer(Emitter& code, int64_t array, Value number) {
  Place cells = code.in_block(array);
  cells.region = code.region("observers");
  return code.element(cells, number, INT32_MAX);
}

Value earned_so_far(Emitter& code, Value reward) {
  const sdes::abi::Facts& facts = code.variant.facts;
  const Value accrued = code.times(code.load_real(observer(code, facts.rate, reward)), elapsed_since(code, reward));
  return code.plus(code.load_real(observer(code, facts.earned, reward)), accrued);
}

void schedule_owner(Emitter& code, const EventMember& subject, Value owner, Value enabled) {
  const Event& event = subject.event;
  const bool mode = has_bindings(event);
  if (subject.plan.pool >= 0) {
    // Where a firing has just made the guard true, the optimiser finds that out, and the change is cheaper.
    const Value known{code.ir.CreateIntrinsic(llvm::Intrinsic::is_constant, {enabled.ir->getType()}, {enabled.ir})};
    code.call("sdes_set_pooled", {code.block, code.ir.getInt64(subject.plan.pool), subject.member.ir,
                                  code.wide(enabled), code.wide(known)});
    return;
  }
  if (event.rate) {
    const sdes::abi::Facts& facts = code.variant.facts;
    const Value leaf = mode ? code.plus(owner, code.integer(facts.leaves - facts.events))
                            : code.plus(subject.member, code.integer(subject.plan.first_leaf));
    const Value rate =
        mode ? code.where(enabled, [&] { return racing_rate(code, event); }) : total_rate_if(code, event, enabled);
    code.call("sdes_set_rate", {code.block, leaf.ir, owner.ir, code.select(enabled, rate, code.real(0)).ir});
    return;
  }
  const Value servers = mode ? code.unary(Op::to_int, enabled, {}) : servers_if(code, event, enabled);
  if (!event.delay) {
    code.call("sdes_set_immediate", {code.block, owner.ir, servers.ir});
    return;
  }
  start_missing_clocks(code, event, owner, servers);
  if (!event.reactivate) return;
  code.call("sdes_set_reactivating",
            {code.block, owner.ir, code.wide(code.value_if(enabled, event.reactivate, code.boolean(false)))});
}

Refresher::Refresher(Variant& variant) : variant_(variant), wakes_(variant.unit.plan.wakes) {
  for (const analysis::Reader& reader : wakes_.readers) readers_.push_back(reader.first + reader.family->size());
  for (std::size_t variable = 0; variable < wakes_.variables.size(); ++variable) {
    const analysis::VariableReaders& readers = wakes_.variables[variable];
    cells_.insert(cells_.end(), {readers.first_cell, readers.first_cell + 1});
    const auto id = static_cast<VarId>(variable);
    if (std::ranges::count(readers.rosters, id, &analysis::Roster::gate) > 0) last_values_[id] = variant.reserve(1);
  }
  cells_.push_back(wakes_.log_cells);
}

void Refresher::finish() {
  define_by_member(
      variant_, wake_name, "v:ii", cells_,
      [&](std::size_t k) {
        const analysis::VariableReaders& readers = wakes_.variables[k / 2];
        return wakes_called_.contains(k) || (drains_log_ && (k % 2 == 0 ? readers.as_whole() : readers.by_element()));
      },
      [&](Emitter& code, std::size_t k, Value element) {
        code.event = int_parameter(code, 1).ir;
        return k % 2 == 0 ? wake_whole(code, k / 2) : wake_element(code, k / 2, element), Value{};
      });
  define_by_member(
      variant_, refresh_name, "v:ii", readers_, [](std::size_t) { return true; },
      [&](Emitter& code, std::size_t k, Value member) {
        return refresh_reader(code, wakes_.readers[k], member), Value{};
      });
  define_procedure(variant_, "sdes_model_subscribe", "v:", [&](Emitter& code) { subscribe_all(code); });
}

void Refresher::subscribe_all(Emitter& outer) {
  std::vector<std::function<void(Emitter&)>> parts;
  for (std::size_t variable = 0; variable < wakes_.variables.size(); ++variable) {
    for (const analysis::Subscription& subscription : wakes_.variables[variable].tabled) {
      parts.emplace_back([&, variable](Emitter& code) { subscribe(code, variable, subscription); });
    }
    for (const analysis::Roster& roster : wakes_.variables[variable].rosters) {
      for (const analysis::Roster::Entry& entry : roster.entries)
        parts.emplace_back([&](Emitter& code) { enrol(code, wakes_.readers[entry.reader], roster, entry.value); });
    }
  }
  run_each(outer, "part", parts.size(), [&](Emitter& code, std::size_t k) { parts[k](code); });
}

void Refresher::subscribe(Emitter& code, std::size_t variable, const analysis::Subscription& subscription) {
  const analysis::Reader& reader = wakes_.readers[subscription.reader];
  const Family dimensions = dimensions_of(variant_.unit.model.variables[static_cast<VarId>(variable)]);
  code.count(reader.family->size(), [&](Value member) {
    bind_member(code, *reader.family, member);
    // An index that fails belongs to a read that the member's own conditions keep it from making.
    code.attempt([&] {
      Value first = code.integer(wakes_.variables[variable].first_cell + 1);
      int64_t cells = dimensions.size();
      for (std::size_t k = 0; k < subscription.indices.size(); ++k) {
        const Value index = code.value(subscription.indices[k]);
        code.check(code.outside(index, {0, dimensions.indices[k].count - 1}), {});
        cells /= std::max<int64_t>(dimensions.indices[k].count, 1);
        first = code.plus(first, code.times(index, code.integer(cells)));
      }
      code.call("sdes_subscribe",
                {code.block, first.ir, code.ir.getInt64(cells), code.plus(member, code.integer(reader.first)).ir});
    });
  });
}

void Refresher::refresh(Emitter& code, std::size_t reader, Value member) {
  call_member(code, refresh_name, readers_, reader, member, {code.event});
}

void Refresher::refresh_members(Emitter& code, std::size_t reader) {
  code.count(wakes_.readers[reader].family->size(), [&](Value member) { refresh(code, reader, member); });
}

void Refresher::refresh_all(Emitter& code) {
  for (const auto& [variable, offset] : last_values_) code.store(code.in_block(offset), value_of(code, variable));
  // Backwards, so that the invariants come first.
  code.count(readers_.back(), [&](Value done) {
    code.call(refresh_name, {code.block, code.minus(code.integer(readers_.back() - 1), done).ir, code.event})
        ->setIsNoInline();
  });
}

void Refresher::wake_whole(Emitter& code, std::size_t variable) {
  for (const std::size_t reader : wakes_.variables[variable].whole) refresh_members(code, reader);
  for (const analysis::Roster& roster : wakes_.variables[variable].rosters) {
    const auto wake_at = [&](Value value) {
      code.call("sdes_wake_readers", {code.block, roster_cell(code, roster, value), code.event});
    };
    const Value present = roster.gate ? value_of(code, *roster.gate) : code.integer(0);
    if (roster.gate != static_cast<VarId>(variable)) {
      wake_at(present);
      continue;
    }
    const Place cell = code.in_block(last_values_.at(static_cast<VarId>(variable)));
    const Value last = code.load(cell, Scalar::integer);
    code.store(cell, present);
    code.when(code.negation(code.equal(last, present)), [&] { wake_at(last), wake_at(present); });
  }
}

void Refresher::wake_element(Emitter& code, std::size_t variable, Value element) {
  const analysis::VariableReaders& readers = wakes_.variables[variable];
  const Family dimensions = dimensions_of(variant_.unit.model.variables[static_cast<VarId>(variable)]);
  if (dimensions.size() == 0) return;
  const std::vector<Value> indices = indices_of(code, dimensions, element);
  for (const analysis::Subscription& subscription : readers.direct) {
    for_matching(code, *wakes_.readers[subscription.reader].family, subscription.indices, indices,
                 [&](Value member) { refresh(code, subscription.reader, member); });
  }
  if (readers.tabled.empty()) return;
  code.call("sdes_wake_readers", {code.block, code.plus(element, code.integer(readers.first_cell + 1)).ir, code.event});
}

void Refresher::wake(Emitter& code, std::size_t variable, std::optional<Value> element) {
  const std::size_t family = 2 * variable + (element ? 1 : 0);
  wakes_called_.insert(family);
  call_member(code, wake_name, cells_, family, element.value_or(code.integer(0)), {code.event});
}

void Refresher::drain_log(Emitter& code) {
  drains_log_ = true;
  Value cell;
  code.repeat(
      [&] {
        cell = {code.call("sdes_next_write", code.ir.getInt64Ty(), {code.block})};
        return code.at_most(code.integer(0), cell);
      },
      [&] { code.ir.CreateCall(declare(variant_, wake_name, "v:ii"), {code.block, cell.ir, code.event}); });
}

void Refresher::wake_readers(Emitter& code) {
  std::map<std::size_t, Value, std::greater<>> stale_readers, stale_variables;
  const auto mark = [&](auto& flags, std::size_t key, Value written) {
    const auto [entry, fresh] = flags.try_emplace(key, written);
    if (!fresh) entry->second = code.either(entry->second, written);
  };
  std::vector<std::tuple<std::size_t, Value, Value>> elements;
  for (const NotedWrite& write : code.noted_writes) {
    const auto variable = static_cast<std::size_t>(write.variable);
    const analysis::VariableReaders& readers = wakes_.variables[variable];
    const Value element = write.slot ? code.load(*write.slot, Scalar::integer) : write.element;
    const Value written = write.slot ? code.compare(Op::not_equal, element, code.integer(-1)) : code.boolean(true);
    if (readers.by_element()) elements.emplace_back(variable, element, written);
    if (readers.whole.size() > most_inline_readers || !readers.rosters.empty()) {
      mark(stale_variables, variable, written);
      continue;
    }
    for (const std::size_t reader : readers.whole) mark(stale_readers, reader, written);
  }
  for (const auto& [reader, stale] : stale_readers) code.when(stale, [&] { refresh_members(code, reader); });
  for (const auto& [variable, stale] : stale_variables) code.when(stale, [&] { wake(code, variable, std::nullopt); });
  for (const auto& [variable, element, written] : elements) code.when(written, [&] { wake(code, variable, element); });
  if (code.has_logged) drain_log(code);
}

}  // namespace sdesc::codegen
