#include "codegen/stencils.hpp"

#include <llvm/ADT/DenseMap.h>
#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Module.h>
#include <llvm/Transforms/Utils/Local.h>

#include <algorithm>
#include <functional>

namespace sdesc::codegen {
namespace {

/// A body that serves one in so many of all positions is worth the optimiser's full effort.
constexpr std::size_t popular_share = 32;

bool is_hole(const llvm::Use& operand) {
  const llvm::Type* type = operand->getType();
  const bool scalar = type->isDoubleTy() || type->isIntegerTy(64) || type->isIntegerTy(32);
  return scalar && llvm::isa<llvm::ConstantInt, llvm::ConstantFP>(operand) &&
         llvm::canReplaceOperandWithVariable(llvm::cast<llvm::Instruction>(operand.getUser()), operand.getOperandNo());
}

/// The operations and what each is applied to, without the numbers in the holes.
std::vector<std::uintptr_t> outline_of(llvm::Function& function, std::vector<llvm::Use*>& holes) {
  llvm::DenseMap<const llvm::Value*, std::uintptr_t> own;
  const auto number = [&](const llvm::Value& value) { own.try_emplace(&value, own.size()); };
  std::ranges::for_each(function.args(), number);
  std::ranges::for_each(function, number);
  for (const llvm::Instruction& instruction : llvm::instructions(function)) number(instruction);

  const auto address = [](const void* shared) { return reinterpret_cast<std::uintptr_t>(shared); };
  std::vector<std::uintptr_t> outline;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    outline.insert(outline.end(), {instruction.getOpcode(), instruction.getNumOperands()});
    if (const auto* comparison = llvm::dyn_cast<llvm::CmpInst>(&instruction)) {
      outline.push_back(comparison->getPredicate());
    } else if (const auto* phi = llvm::dyn_cast<llvm::PHINode>(&instruction)) {
      for (const llvm::BasicBlock* block : phi->blocks()) outline.push_back(own[block]);
    }
    for (llvm::Use& operand : instruction.operands()) {
      if (is_hole(operand)) {
        holes.push_back(&operand);
        outline.push_back(address(operand->getType()));
      } else {
        outline.push_back(own.contains(operand) ? own[operand] : address(operand.get()));
      }
    }
  }
  return outline;
}

/// Of two functions with one outline.
bool same_operations(const llvm::Function& a, const llvm::Function& b) {
  return std::equal(llvm::inst_begin(a), llvm::inst_end(a), llvm::inst_begin(b),
                    [](const llvm::Instruction& x, const llvm::Instruction& y) { return x.isSameOperationAs(&y); });
}

/// Leaves the body only those promises to the optimiser that hold for the other function too.
void weaken(llvm::Function& body, llvm::Function& other) {
  for (auto [kept, dropped] : llvm::zip(llvm::instructions(body), llvm::instructions(other))) {
    kept.andIRFlags(&dropped);
    if (llvm::isa<llvm::LoadInst, llvm::StoreInst>(kept))
      llvm::combineMetadataForCSE(&kept, &dropped, /*DoesKMove=*/true);
  }
}

llvm::Function* with_last_parameter(const llvm::Function& model, llvm::Type* last, llvm::Module& module) {
  std::vector<llvm::Type*> parameters = model.getFunctionType()->params();
  parameters.push_back(last);
  return llvm::Function::Create(llvm::FunctionType::get(model.getReturnType(), parameters, /*isVarArg=*/false),
                                llvm::GlobalValue::InternalLinkage, "", module);
}

/// Moves the code to a function that also takes a pointer.
llvm::Function* add_row_parameter(llvm::Function* old) {
  llvm::Function* body = with_last_parameter(*old, llvm::PointerType::get(old->getContext(), 0), *old->getParent());
  body->copyAttributesFrom(old);
  body->takeName(old);
  body->splice(body->begin(), old);
  for (llvm::Argument& argument : old->args()) argument.replaceAllUsesWith(body->getArg(argument.getArgNo()));
  old->eraseFromParent();
  return body;
}

llvm::APInt bits_of(const llvm::Constant* number) {
  const auto* real = llvm::dyn_cast<llvm::ConstantFP>(number);
  return real == nullptr ? number->getUniqueInteger() : real->getValueAPF().bitcastToAPInt();
}

bool fits_one_word(const llvm::Constant* number) {
  return number->getType()->isIntegerTy() && bits_of(number).isSignedIntN(32);
}

llvm::Value* read_word(llvm::IRBuilder<>& ir, llvm::Value* words, llvm::Value* index, llvm::Type* type) {
  llvm::LoadInst* load =
      ir.CreateAlignedLoad(type, ir.CreateInBoundsGEP(ir.getInt32Ty(), words, index), llvm::Align(4));
  load->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(ir.getContext(), {}));
  return load;
}

void fill_hole(llvm::Use& hole, llvm::Value* row, std::size_t word, bool narrow) {
  auto* user = llvm::cast<llvm::Instruction>(hole.getUser());
  auto* phi = llvm::dyn_cast<llvm::PHINode>(user);
  llvm::IRBuilder<> ir(phi == nullptr ? user : phi->getIncomingBlock(hole)->getTerminator());
  llvm::Value* value = read_word(ir, row, ir.getInt64(word), narrow ? ir.getInt32Ty() : hole->getType());
  if (narrow) value = ir.CreateSExt(value, hole->getType());
  phi == nullptr ? hole.set(value) : phi->setIncomingValueForBlock(phi->getIncomingBlock(hole), value);
}

void allow_inlining(llvm::Function& body) {
  body.removeFnAttr(llvm::Attribute::NoInline);
  for (llvm::Instruction& instruction : llvm::instructions(body)) {
    if (auto* call = llvm::dyn_cast<llvm::CallInst>(&instruction)) call->removeFnAttr(llvm::Attribute::NoInline);
  }
}

llvm::GlobalVariable* table(llvm::Module& module, llvm::Constant* items, const llvm::Twine& name) {
  return new llvm::GlobalVariable(module, items->getType(), /*isConstant=*/true, llvm::GlobalValue::PrivateLinkage,
                                  items, name);
}

/// `starts` has the row of each position. A row's first word is the number of its body.
llvm::Function* define_lookup(llvm::Function* lookup, const std::vector<llvm::Constant*>& bodies,
                              const std::vector<std::int32_t>& starts, const std::vector<std::int32_t>& words) {
  llvm::Module& module = *lookup->getParent();
  llvm::IRBuilder<> ir(llvm::BasicBlock::Create(module.getContext(), "", lookup));
  const auto table_of = [&](const std::vector<std::int32_t>& items, const char* suffix) {
    return table(module, llvm::ConstantDataArray::get(ir.getContext(), items), lookup->getName() + suffix);
  };
  std::vector<llvm::Value*> arguments;
  for (llvm::Argument& argument : lookup->args()) arguments.push_back(&argument);
  llvm::Value* start = read_word(ir, table_of(starts, ".starts"), arguments.back(), ir.getInt32Ty());
  arguments.back() = ir.CreateInBoundsGEP(ir.getInt32Ty(), table_of(words, ".rows"), start);

  llvm::Value* body = bodies.front();
  if (bodies.size() > 1) {
    llvm::Constant* all = llvm::ConstantArray::get(llvm::ArrayType::get(ir.getPtrTy(), bodies.size()), bodies);
    llvm::Value* number = read_word(ir, arguments.back(), ir.getInt64(0), ir.getInt32Ty());
    body = ir.CreateLoad(
        ir.getPtrTy(), ir.CreateInBoundsGEP(ir.getPtrTy(), table(module, all, lookup->getName() + ".bodies"), number));
  }
  llvm::Value* result = ir.CreateCall(llvm::cast<llvm::Function>(bodies.front())->getFunctionType(), body, arguments);
  result->getType()->isVoidTy() ? ir.CreateRetVoid() : ir.CreateRet(result);
  return lookup;
}

}  // namespace

void Stencils::add(llvm::Function* function, std::int64_t positions) {
  at_position_.insert(at_position_.end(), positions, absorb(function));
}

Stencils::Copy Stencils::absorb(llvm::Function* function) {
  std::vector<llvm::Use*> holes;
  std::vector<std::size_t>& alike = by_outline_[outline_of(*function, holes)];
  auto found =
      std::ranges::find_if(alike, [&](std::size_t k) { return same_operations(*stencils_[k].body, *function); });
  if (found == alike.end()) {
    found = alike.insert(found, stencils_.size());
    stencils_.push_back({function, holes, std::vector<std::vector<llvm::Constant*>>(holes.size())});
  }
  Stencil& stencil = stencils_[*found];
  for (std::size_t k = 0; k < holes.size(); ++k) stencil.numbers[k].push_back(llvm::cast<llvm::Constant>(*holes[k]));
  if (stencil.body != function) {
    weaken(*stencil.body, *function);
    function->eraseFromParent();
  }
  return {*found, stencil.copies++};
}

std::vector<std::vector<std::int32_t>> Stencils::open_holes(Stencil& stencil) {
  stencil.body = add_row_parameter(stencil.body);
  std::vector<std::vector<std::int32_t>> rows(stencil.copies, {0});
  std::map<std::vector<llvm::Constant*>, std::size_t> words;
  for (const auto& [hole, numbers] : llvm::zip(stencil.holes, stencil.numbers)) {
    if (llvm::all_equal(numbers)) continue;
    const bool narrow = std::ranges::all_of(numbers, fits_one_word);
    const auto [word, fresh] = words.try_emplace(numbers, rows.front().size());
    fill_hole(*hole, std::prev(stencil.body->arg_end()), word->second, narrow);
    for (std::size_t copy = 0; fresh && copy < rows.size(); ++copy) {
      const std::uint64_t bits = bits_of(numbers[copy]).getZExtValue();
      rows[copy].push_back(static_cast<std::int32_t>(bits));
      if (!narrow) rows[copy].push_back(static_cast<std::int32_t>(bits >> 32));
    }
  }
  return rows;
}

llvm::Function* Stencils::finish(const std::string& name) {
  llvm::Function& first = *stencils_.front().body;
  llvm::Function* lookup = with_last_parameter(first, llvm::Type::getInt64Ty(first.getContext()), *first.getParent());
  lookup->setName(name);

  std::vector<llvm::Constant*> bodies;
  std::vector<std::int32_t> words, starts;
  std::vector<std::vector<std::int32_t>> row_starts;
  for (Stencil& stencil : stencils_) {
    row_starts.emplace_back();
    for (std::vector<std::int32_t>& row : open_holes(stencil)) {
      row.front() = static_cast<std::int32_t>(bodies.size());
      row_starts.back().push_back(static_cast<std::int32_t>(words.size()));
      words.insert(words.end(), row.begin(), row.end());
    }
    if (stencil.copies * popular_share >= at_position_.size()) allow_inlining(*stencil.body);
    bodies.push_back(stencil.body);
  }
  for (const Copy& copy : at_position_) starts.push_back(row_starts[copy.stencil][copy.number]);
  return define_lookup(lookup, bodies, starts, words);
}

}  // namespace sdesc::codegen
