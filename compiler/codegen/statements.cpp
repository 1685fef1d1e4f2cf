// `Emitter`: statements.
#include <fmt/format.h>

#include "analysis/walk.hpp"
#include "codegen/emitter.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

bool may_leave(const Stmt& statement) {
  if (statement.kind >= StmtKind::break_loop && statement.kind <= StmtKind::return_value) return true;
  return std::ranges::any_of(statement.blocks,
                             [](const Block& block) { return std::ranges::any_of(block, may_leave); });
}

}  // namespace

void Emitter::run(const Block& action) { inline_body(action, *none_type()); }

std::vector<LateCheck> Emitter::run_lightly(const Event& event) {
  assume(event.guard);
  late_mask_ = lanes > 1 ? active().ir : nullptr;
  run(event.action);
  late_mask_ = nullptr;
  assumed_.clear();
  return std::exchange(late_checks_, {});
}

Value Emitter::staying() {
  Value gone = boolean(false);
  for (const std::optional<Place>& flag : {exits_.returned, exits_.broken, exits_.continued}) {
    if (flag) gone = either(gone, load_bool(*flag));
  }
  return negation(gone);
}

void Emitter::statements(std::span<const Stmt> block) {
  for (std::size_t k = 0; k < block.size(); ++k) {
    statement(block[k]);
    if (k + 1 == block.size() || !may_leave(block[k])) continue;
    if (block[k].blocks.empty()) return;
    const std::span<const Stmt> rest = block.subspan(k + 1);
    return when(staying(), [&] { statements(rest); }, skip_rule(rest));
  }
}

void Emitter::statement(const Stmt& statement) {
  switch (statement.kind) {
    case StmtKind::declare: return declare(statement);
    case StmtKind::assign:
    case StmtKind::update: return assign(statement);
    case StmtKind::evaluate: {
      const ExprPtr& expr = statement.operands[0];
      expr->type->kind == TypeKind::none ? void(value(expr)) : void(operand(expr));
      return;
    }
    case StmtKind::branch: {
      Value condition = value(statement.operands[0]);
      for (const Block& arm : statement.blocks) {
        if (!arm.empty()) when(condition, [&] { statements(arm); }, skip_rule(arm));
        condition = negation(condition);
      }
      return;
    }
    case StmtKind::for_each:
    case StmtKind::while_loop: return loop(statement);
    case StmtKind::break_loop: return store(*exits_.broken, boolean(true));
    case StmtKind::continue_loop: return store(*exits_.continued, boolean(true));
    case StmtKind::return_value: return leave(statement);
    case StmtKind::choose: return choose(statement);
    case StmtKind::observe: return observe(statement);
  }
}

void Emitter::declare(const Stmt& statement) {
  const auto id = static_cast<LocalId>(statement.id);
  const Local& local = unit.model.locals[id];
  Operand initial = operand(statement.operands[0]);
  if (!initial.place) {
    locals_[id] = local.is_mutable ? Operand{.place = variable(initial.value)} : initial;
    return;
  }
  initial.place->stable &= !local.is_mutable;
  initial.place = snapshot(*initial.place, *local.type);
  initial.place->stable = !local.is_mutable;
  locals_[id] = initial;
}

void Emitter::assign(const Stmt& statement) {
  if (assign_in_container(statement)) return;
  const Type& type = *statement.operands[0]->type;
  const Place target = place(statement.operands[0]);
  const Value old = statement.kind == StmtKind::update ? read(target, type) : Value{};
  change(target, statement, operand(statement.operands[1]), old);
  note_write(target, type);
}

void Emitter::change(const Place& target, const Stmt& statement, const Operand& source, Value old) {
  if (source.place) return copy(target, *source.place, *statement.operands[0]->type, statement.where);
  const Value result = old.ir == nullptr ? source.value : binary(statement.op, old, source.value, statement.where);
  write(target, result, statement.where);
}

void Emitter::check_range(VarId id, Value value, SourceRange where) {
  const Variable& variable = unit.model.variables[id];
  const auto [low, high] = *variable.bounds;
  const std::string message = fmt::format("{}{} would be {{}}, outside its range {}..{}",
                                          is_scalar(*variable.type) ? "" : "an element of ", variable.name, low, high);
  check(outside(value, {low, high}), {where, message, value});
}

void Emitter::check(const LateCheck& late) {
  check_range(late.variable, load(variable_place(late.variable).at(late.cell), Scalar::integer), late.where);
}

void Emitter::catch_up(const Place& place) {
  std::erase_if(late_checks_, [&](const LateCheck& late) {
    if (late.variable != place.variable || (!place.offset && late.cell != place.shift)) return false;
    check(late);
    return active().ir == late_mask_ && !in_loop();
  });
}

void Emitter::write(const Place& to, Value value, SourceRange where) {
  if (to.variable && !value.is_real() && !value.is_bool()) {
    catch_up(to);
    const auto& bounds = unit.model.variables[*to.variable].bounds;
    if (bounds && !value.range.within({bounds->low, bounds->high})) {
      const bool fits_cell = to.bytes == 8 || value.range.within({INT32_MIN, INT32_MAX});
      if (active().ir == late_mask_ && !in_loop() && !to.offset && fits_cell) {
        late_checks_.push_back({*to.variable, to.shift, value.range, where});
      } else {
        check_range(*to.variable, value, where);
      }
    }
    std::erase_if(assumed_, [&](const auto& entry) {
      return entry.first.first == *to.variable && (to.offset || entry.first.second == to.shift);
    });
  }
  store(to, value);
}

void Emitter::note_write(const Place& place, const Type& type) {
  if (variant.flavour != Flavour::sparse || !place.variable || !logs_writes) return;
  const analysis::VariableReaders& readers = unit.plan.wakes.variables[static_cast<std::size_t>(*place.variable)];
  const int64_t stride = unit.cells(innermost(*unit.model.variables[*place.variable].type));
  const int64_t elements = std::max<int64_t>(unit.cells(type) / std::max<int64_t>(stride, 1), 1);
  if ((!readers.as_whole() && !readers.by_element()) || stride == 0) return;
  const Value first = quotient(plus(integer(place.shift), place.offset.value_or(integer(0))), stride);

  if (notes_writes && (!readers.by_element() || (elements == 1 && !in_loop()))) {
    if (unconditional()) return noted_writes.push_back({*place.variable, first});
    const Place slot = temporary(1);
    llvm::IRBuilder<>(llvm::cast<llvm::Instruction>(slot.base)->getNextNode()).CreateStore(ir.getInt64(-1), slot.base);
    store(slot, first);
    noted_writes.push_back({*place.variable, {}, slot});
    return;
  }
  has_logged = true;
  when(active(), [&] {
    if (readers.as_whole()) call("sdes_log_write", {block, ir.getInt64(readers.first_cell), ir.getInt64(1)});
    if (!readers.by_element()) return;
    call("sdes_log_write", {block, plus(first, integer(readers.first_cell + 1)).ir, ir.getInt64(elements)});
  });
}

void Emitter::leave(const Stmt& statement) {
  if (!statement.operands.empty()) {
    const ExprPtr& result = statement.operands[0];
    if (is_scalar(*result->type)) {
      const Value returned = value(result);
      exits_.result_range = hull(exits_.result_range.value_or(returned.range), returned.range);
      store(*exits_.result, returned);
    } else {
      compute_into(*exits_.result, result);
    }
  }
  store(*exits_.returned, boolean(true));
}

void Emitter::observe(const Stmt& statement) {
  const Value observed = value(statement.operands[0]);
  const Tally& tally = unit.model.tallies[static_cast<TallyId>(statement.id)];
  Value member = integer(0);
  for (std::size_t k = 0; k < tally.indices.size(); ++k) {
    const Index& index = tally.indices[k];
    const Value given = value(statement.operands[k + 1]);
    const Interval range{index.first, index.first + index.count - 1};
    check(outside(given, range), {statement.where, "the tally has no member {}", given});
    member = plus(times(member, integer(index.count)), minus(narrowed(given, range), integer(index.first)));
  }
  const int64_t first = unit.plan.tally_numbers[statement.id];
  const auto hand_over = [&] {
    const Place numbers = variable(plus(member, integer(first))), values = variable(observed);
    call("sdes_observe", {host(), lane_bits(active()), numbers.base, values.base});
  };
  if (variant.flavour == Flavour::probe) return hand_over();
  add_to(element(in_block(variant.facts.tally_count).at(first), member, tally.size()), real(1));
  add_to(element(in_block(variant.facts.tally_sum).at(first), member, tally.size()), observed);
  rarely({splat(ir.CreateIsNotNull(header(offsetof(sdes::abi::Header, observing), ir.getInt64Ty())))}, hand_over);
}

}  // namespace sdesc::codegen
