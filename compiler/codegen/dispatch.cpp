#include "codegen/dispatch.hpp"

#include <fmt/format.h>

#include <numeric>

#include "codegen/stencils.hpp"

namespace sdesc::codegen {
namespace {

/// A family is small with up to so many members.
constexpr int64_t most_listed = 16;
/// Past so many families, the small ones have stencils. The kernel's are a little slower than code of their own, for as
/// long as that fits the processor's caches.
constexpr std::size_t most_separate = 64, most_separate_in_kernel = 400;

bool is_stencilled(const Variant& variant, const analysis::Numbering& numbers, std::size_t family) {
  const std::size_t most = variant.flavour == Flavour::probe ? most_separate : most_separate_in_kernel;
  return !variant.masked() && numbers.size() > most + 1 && numbers[family + 1] - numbers[family] <= most_listed;
}

std::string member_function(const std::string& name, std::size_t family) {
  return fmt::format("family{}.{}", family, name);
}

llvm::Type* type_of(llvm::LLVMContext& context, char letter) {
  if (letter == 'v') return llvm::Type::getVoidTy(context);
  if (letter == 'r') return llvm::Type::getDoubleTy(context);
  return letter == 'i' ? static_cast<llvm::Type*>(llvm::Type::getInt64Ty(context)) : llvm::PointerType::get(context, 0);
}

/// The members `first..<end` and the block that calls their function.
struct Case {
  int64_t first, end;
  llvm::Function* own = nullptr;  ///< Null if they have stencils,
  int64_t position = 0;           ///< of which this is the first's position.
  llvm::BasicBlock* target = nullptr;
};

void search_cases(Builder& code, llvm::Value* number, std::span<const Case> cases, llvm::BasicBlock* otherwise) {
  if (cases.empty()) {
    code.ir.CreateBr(otherwise);
    return;
  }
  const std::size_t middle = cases.size() / 2;
  const auto block = [&] { return llvm::BasicBlock::Create(code.ir.getContext(), "search", code.function); };
  llvm::BasicBlock *below = block(), *rest = block(), *above = block();
  code.ir.CreateCondBr(code.ir.CreateICmpSLT(number, code.ir.getInt64(cases[middle].first)), below, rest);
  code.ir.SetInsertPoint(rest);
  code.ir.CreateCondBr(code.ir.CreateICmpSLT(number, code.ir.getInt64(cases[middle].end)), cases[middle].target, above);
  code.ir.SetInsertPoint(below);
  search_cases(code, number, cases.first(middle), otherwise);
  code.ir.SetInsertPoint(above);
  search_cases(code, number, cases.subspan(middle + 1), otherwise);
}

/// The members of small families get a jump table, and large families a binary search.
void dispatch(Builder& code, const std::vector<Case>& cases, llvm::BasicBlock* otherwise) {
  llvm::Value* number = code.function->getArg(1);
  llvm::BasicBlock* unlisted = llvm::BasicBlock::Create(code.ir.getContext(), "search", code.function);
  llvm::SwitchInst* table = code.ir.CreateSwitch(number, unlisted);
  std::vector<Case> large;
  for (const Case& option : cases) {
    if (option.end - option.first > most_listed) {
      large.push_back(option);
      continue;
    }
    for (int64_t member = option.first; member < option.end; ++member)
      table->addCase(code.ir.getInt64(member), option.target);
  }
  code.ir.SetInsertPoint(unlisted);
  search_cases(code, number, large, otherwise);
}

void give_back(Builder& code, llvm::Value* result) {
  llvm::Type* type = code.function->getReturnType();
  if (type->isVoidTy()) {
    code.ir.CreateRetVoid();
  } else {
    code.ir.CreateRet(result == nullptr ? llvm::Constant::getNullValue(type) : code.wide({result}));
  }
}

void call_in_case(Builder& code, Case& option, llvm::Function* stencilled) {
  option.target = llvm::BasicBlock::Create(code.ir.getContext(), "case", code.function);
  code.ir.SetInsertPoint(option.target);
  std::vector<llvm::Value*> arguments;
  for (llvm::Argument& argument : code.function->args()) arguments.push_back(&argument);
  if (option.own == nullptr)
    arguments.push_back(code.ir.CreateAdd(arguments[1], code.ir.getInt64(option.position - option.first)));
  give_back(code, code.ir.CreateCall(option.own == nullptr ? stencilled : option.own, arguments));
}

}  // namespace

llvm::Function* declare(Variant& variant, const std::string& name, Signature signature) {
  llvm::Module& module = variant.unit.module;
  if (llvm::Function* known = module.getFunction(name)) return known;
  std::vector<llvm::Type*> parameters{type_of(module.getContext(), 'p')};
  for (const char letter : signature.drop_front(2)) parameters.push_back(type_of(module.getContext(), letter));
  const bool visible = name.starts_with("sdes_");
  llvm::Function* function = llvm::Function::Create(
      llvm::FunctionType::get(type_of(module.getContext(), signature[0]), parameters, false),
      visible ? llvm::GlobalValue::ExternalLinkage : llvm::GlobalValue::InternalLinkage, name, module);
  if (variant.flavour == Flavour::dense) {
    function->addFnAttr(llvm::Attribute::AlwaysInline);
  } else if (!visible && variant.unit.large()) {
    function->addFnAttr(llvm::Attribute::NoInline);
  } else if (variant.flavour == Flavour::sparse) {
    function->addFnAttr(llvm::Attribute::InlineHint);
  }
  return function;
}

llvm::Function* define(Variant& variant, const std::string& name, Signature signature, Callback<Value(Emitter&)> body) {
  Emitter code(variant, declare(variant, name, signature));
  give_back(code, body(code).ir);
  return code.function;
}

llvm::Function* define_procedure(Variant& variant, const std::string& name, Signature signature,
                                 Callback<void(Emitter&)> body) {
  return define(variant, name, signature, [&](Emitter& code) { return body(code), Value{}; });
}

llvm::Function* define_by_member(Variant& variant, const std::string& name, Signature signature,
                                 const analysis::Numbering& numbers, Callback<bool(std::size_t)> wanted,
                                 Callback<Value(Emitter&, std::size_t, Value)> body) {
  Builder code(variant, declare(variant, name, signature));
  llvm::BasicBlock* entry = code.ir.GetInsertBlock();
  std::vector<Case> cases;
  Stencils stencils;
  bool covers_all = true, in_run = false;
  for (std::size_t family = 0; family + 1 < numbers.size(); ++family) {
    const int64_t first = numbers[family], end = numbers[family + 1];
    const bool stencilled = is_stencilled(variant, numbers, family);
    // A run of stencilled families is one case, so it goes on over those that are not wanted.
    in_run &= stencilled;
    if (!in_run && !wanted(family)) {
      covers_all = false;
      continue;
    }
    llvm::Function* own = define(variant, member_function(name, family), signature, [&](Emitter& inner) {
      if (!wanted(family)) return Value{};
      const Value number = inner.narrowed(int_parameter(inner, 0), {first, end - 1});
      return body(inner, family, inner.minus(number, inner.integer(first)));
    });
    if (!in_run) cases.push_back({first, end, stencilled ? nullptr : own, stencils.positions()});
    if (stencilled) stencils.add(own, end - first);
    cases.back().end = end;
    in_run = stencilled;
  }
  llvm::Function* stencilled = stencils.empty() ? nullptr : stencils.finish("stencils." + name);
  for (Case& option : cases) call_in_case(code, option, stencilled);
  llvm::BasicBlock* otherwise = llvm::BasicBlock::Create(code.ir.getContext(), "otherwise", code.function);
  code.ir.SetInsertPoint(otherwise);
  covers_all && !cases.empty() ? void(code.ir.CreateUnreachable()) : give_back(code, nullptr);
  code.ir.SetInsertPoint(entry);
  dispatch(code, cases, otherwise);
  return code.function;
}

void call_member(Builder& code, const std::string& name, const analysis::Numbering& numbers, std::size_t family,
                 Value member, Value argument) {
  const bool stencilled = is_stencilled(code.variant, numbers, family);
  code.ir.CreateCall(declare(code.variant, stencilled ? name : member_function(name, family), "v:ii"),
                     {code.block, code.plus(member, code.integer(numbers[family])).ir, argument.ir});
}

void run_each(Emitter& code, const std::string& name, std::size_t parts, Callback<void(Emitter&, std::size_t)> body) {
  if (code.variant.masked() || parts <= most_separate) {
    for (std::size_t part = 0; part < parts; ++part) body(code, part);
    return;
  }
  analysis::Numbering numbers(parts + 1);
  std::iota(numbers.begin(), numbers.end(), 0);
  llvm::Function* one = define_by_member(
      code.variant, fmt::format("{}.{}", name, code.function->getName().str()), "v:ii", numbers,
      [](std::size_t) { return true; },
      [&](Emitter& inner, std::size_t part, Value) {
        inner.event = int_parameter(inner, 1).ir;
        inner.logs_writes = code.logs_writes;
        return body(inner, part), Value{};
      });
  code.count(numbers.back(), [&](Value part) { code.ir.CreateCall(one, {code.block, part.ir, code.event}); });
}

}  // namespace sdesc::codegen
