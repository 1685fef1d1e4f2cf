#include "analysis/gates.hpp"

#include <algorithm>

#include "analysis/walk.hpp"

namespace sdesc::analysis {

using namespace model;

namespace {

bool cannot_fail(const ExprPtr& expr) {
  switch (expr->op) {
    case Op::literal:
    case Op::variable:
    case Op::local: return true;
    case Op::index:
      return expr->operands[0]->type->kind == TypeKind::array && expr->operands[1]->op == Op::literal &&
             expr->operands[1]->integer >= 0 && expr->operands[1]->integer < expr->operands[0]->type->length &&
             cannot_fail(expr->operands[0]);
    case Op::equal:
    case Op::not_equal:
    case Op::less:
    case Op::less_equal:
    case Op::greater:
    case Op::greater_equal:
    case Op::logical_not:
    case Op::logical_and:
    case Op::logical_or: return std::ranges::all_of(expr->operands, cannot_fail);
    default: return false;
  }
}

bool is_state(const Model& model, const Expr& expr) {
  return expr.op == Op::variable && model.variables[expr.as<VarId>()].storage == Storage::state;
}

std::optional<Gate> as_gate(const Model& model, const Event& event, const Expr& variable, const ExprPtr& value) {
  const TypeKind kind = variable.type->kind;
  if (!is_state(model, variable) || (kind != TypeKind::integer && kind != TypeKind::enumeration)) return std::nullopt;
  const bool fixed = value->op == Op::literal || (value->op == Op::variable && !is_state(model, *value));
  if (value->op != Op::local && !(fixed && event.size() == 1)) return std::nullopt;
  return Gate{variable.as<VarId>(), value};
}

}  // namespace

std::optional<Gate> gate_of(const Model& model, const Event& event, const std::vector<Interval>& ranges) {
  if (!event.bindings.empty()) return std::nullopt;
  const auto width = [&](const Gate& gate) {
    const Interval range = ranges[static_cast<std::size_t>(gate.variable)];
    return static_cast<std::uint64_t>(range.high) - static_cast<std::uint64_t>(range.low);
  };
  std::optional<Gate> best;
  for (const ExprPtr& part : conjuncts(event.guard)) {
    if (!cannot_fail(part)) break;
    for (int side = 0; part->op == Op::equal && side < 2; ++side) {
      const std::optional<Gate> gate = as_gate(model, event, *part->operands[side], part->operands[1 - side]);
      if (gate && (!best || width(*gate) > width(*best))) best = gate;
    }
  }
  return best;
}

}  // namespace sdesc::analysis
