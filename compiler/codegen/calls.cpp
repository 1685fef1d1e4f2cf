// `Emitter`: the model's functions. They are inlined, so that ranges and noted writes reach through them, unless the
// code is scalar and they are large or recursive.
#include "analysis/walk.hpp"
#include "codegen/dispatch.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

constexpr int64_t most_inlined_work = 400;
/// Half of a thread's usual stack, and what a call may take of it besides its temporaries.
constexpr int64_t most_stack_bytes = 4 << 20, bytes_per_call = 512;

int count_returns(const Block& body) {
  int returns = 0;
  analysis::walk_statements(body, [&](const Stmt& statement) { returns += statement.kind == StmtKind::return_value; });
  return returns;
}

/// Whether its statements have no local in common and all run, as in a long `init` that fills places one by one.
bool is_plain_sequence(const Function& function) {
  return function.parameters.empty() && count_returns(function.body) == 0 &&
         std::ranges::count(function.body, StmtKind::declare, &Stmt::kind) == 0;
}

}  // namespace

Operand Emitter::invoke(const Expr& call) {
  const auto id = call.as<FunctionId>();
  const Function& callee = unit.model.functions[id];
  const analysis::Cost cost = unit.costs.of(id);
  const bool writes = !unit.effects.of(id).writes.empty();

  const bool by_address = std::ranges::any_of(call.operands, [](const ExprPtr& one) { return !is_scalar(*one->type); });
  const bool may_change = writes || (by_address && !unit.effects.of(call.operands).writes.empty());
  std::vector<Operand> arguments;
  for (const ExprPtr& argument : call.operands) {
    Operand given = operand(argument);
    const bool narrow = given.place && lanes == 1 && given.place->bytes != 8;
    if (given.place && (narrow || may_change)) given.place = snapshot(*given.place, *argument->type);
    arguments.push_back(given);
  }
  const int64_t limit = unit.large() ? most_inlined_work / 8 : most_inlined_work;
  if (!variant.masked() && !attempting() && (cost.recursive || cost.work > limit)) {
    has_logged |= writes;
    return call_out_of_line(id, arguments);
  }
  for (std::size_t k = 0; k < arguments.size(); ++k) locals_[callee.parameters[k]] = arguments[k];
  return inline_body(callee.body, *callee.result);
}

Operand Emitter::inline_body(const Block& body, const Type& result) {
  const int returns = count_returns(body);
  const Exits outer = std::exchange(exits_, {});
  Operand outcome;
  if (returns == 1 && body.back().kind == StmtKind::return_value && is_scalar(result)) {
    statements(std::span(body).first(body.size() - 1));
    outcome.value = value(body.back().operands[0]);
  } else {
    if (returns > 0) exits_.returned = variable(boolean(false));
    if (result.kind != TypeKind::none) exits_.result = temporary(unit.cells(result));
    statements(body);
    if (is_scalar(result)) {
      outcome.value = read(*exits_.result, result);
      if (result.kind == TypeKind::integer)
        outcome.value = narrowed(outcome.value, exits_.result_range.value_or(Interval{}));
    } else if (exits_.result) {
      outcome.place = exits_.result;
      outcome.place->stable = true;
    }
  }
  exits_ = outer;
  return outcome;
}

Operand Emitter::call_out_of_line(FunctionId id, const std::vector<Operand>& arguments) {
  const Type& type = *unit.model.functions[id].result;
  Place result = temporary(unit.cells(type));
  result.stable = true;
  std::vector<llvm::Value*> passed{block, event, stack_used_, result.base};
  for (const Operand& argument : arguments)
    passed.push_back(argument.place ? address(*argument.place) : argument.value.ir);
  ir.CreateCall(out_of_line(id), passed);
  return is_scalar(type) ? Operand{read(result, type)} : Operand{.place = result};
}

/// Takes the block, the event, the stack used so far, the place for the result, and the arguments.
llvm::Function* Emitter::out_of_line(FunctionId id) {
  if (const auto found = variant.functions.find(id); found != variant.functions.end()) return found->second;
  const Function& source = unit.model.functions[id];
  std::vector<llvm::Type*> types{ir.getPtrTy(), ir.getInt64Ty(), ir.getInt64Ty(), ir.getPtrTy()};
  for (const LocalId parameter : source.parameters) {
    const Type& type = *unit.model.locals[parameter].type;
    llvm::Type* scalar =
        type.kind == TypeKind::real ? ir.getDoubleTy() : ir.getIntNTy(type.kind == TypeKind::boolean ? 1 : 64);
    types.push_back(is_scalar(type) ? scalar : ir.getPtrTy());
  }
  llvm::Function* compiled =
      llvm::Function::Create(llvm::FunctionType::get(ir.getVoidTy(), types, false), llvm::GlobalValue::InternalLinkage,
                             "fn." + source.name, unit.module);
  variant.functions[id] = compiled;

  Emitter body(variant, compiled);
  body.event = compiled->getArg(1);
  // The size of the frame is known only at the end.
  auto* used = body.ir.Insert(llvm::BinaryOperator::CreateAdd(compiled->getArg(2), compiled->getArg(2)));
  body.stack_used_ = used;
  if (unit.costs.of(id).recursive) {
    body.check({body.ir.Insert(new llvm::ICmpInst(llvm::CmpInst::ICMP_SGT, used, ir.getInt64(most_stack_bytes)))},
               {source.where, "the calls of '" + source.name + "' are nested too deeply"});
  }
  for (std::size_t k = 0; k < source.parameters.size(); ++k) {
    llvm::Value* argument = compiled->getArg(4 + k);
    const bool by_address = argument->getType()->isPointerTy();
    body.locals_[source.parameters[k]] =
        by_address ? Operand{.place = Place{.base = argument, .stable = true}} : Operand{{argument}};
  }
  Operand result;
  if (is_plain_sequence(source) && !unit.costs.of(id).recursive) {
    run_each(body, "statement", source.body.size(),
             [&](Emitter& code, std::size_t k) { code.statements(std::span(source.body).subspan(k, 1)); });
  } else {
    result = body.inline_body(source.body, *source.result);
  }
  const Place out{.base = compiled->getArg(3)};
  if (result.place) body.copy(out, *result.place, *source.result, source.where);
  if (result.value.ir != nullptr) body.store(out, result.value);
  body.ir.CreateRetVoid();
  used->setOperand(1, ir.getInt64(body.frame_bytes() + bytes_per_call));
  return compiled;
}

}  // namespace sdesc::codegen
