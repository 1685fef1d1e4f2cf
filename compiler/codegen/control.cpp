// `Builder`: branches, loops, checks and calls.
#include <llvm/IR/MDBuilder.h>

#include "codegen/builder.hpp"

namespace sdesc::codegen {

Builder::Builder(Variant& variant, llvm::Function* function)
    : variant(variant),
      unit(variant.unit),
      lanes(variant.lanes),
      function(function),
      block(function->getArg(0)),
      ir(function->getContext(), llvm::InstSimplifyFolder(variant.unit.module.getDataLayout())),
      event(ir.getInt64(-1)),
      mask_(boolean(true).ir) {
  ir.SetInsertPoint(new_block("entry"));
}

llvm::BasicBlock* Builder::new_block(llvm::StringRef name) {
  return llvm::BasicBlock::Create(function->getContext(), name, function);
}

/// Keeps the folder from drawing conclusions from a phi whose incoming values are still to come.
llvm::Value* Builder::opaque(llvm::PHINode* phi) { return ir.Insert(new llvm::FreezeInst(phi)); }

llvm::Value* Builder::any(llvm::Value* mask) {
  return lanes == 1 ? mask : ir.CreateIsNotNull(ir.CreateBitCast(mask, ir.getIntNTy(lanes)));
}

Value Builder::masked(llvm::Value* mask, Callback<Value()> body) {
  llvm::Value* outer = std::exchange(mask_, mask);
  const Value result = body();
  mask_ = outer;
  return result;
}

Value Builder::branch(Value condition, Callback<Value()> body, llvm::MDNode* weights) {
  llvm::Value* mask = both(active(), condition).ir;
  llvm::BasicBlock *skipped = ir.GetInsertBlock(), *then = new_block("then"), *done = new_block("done");
  ir.CreateCondBr(any(mask), then, done, weights);
  ir.SetInsertPoint(then);
  ++branches_;
  Value result = masked(lanes == 1 ? ir.getTrue() : mask, body);
  --branches_;
  llvm::BasicBlock* taken = ir.GetInsertBlock();
  ir.CreateBr(done);
  done->moveAfter(taken);
  ir.SetInsertPoint(done);
  if (result.ir == nullptr || llvm::isa<llvm::Constant>(result.ir)) return result;
  llvm::PHINode* joined = ir.CreatePHI(result.ir->getType(), 2);
  joined->addIncoming(result.ir, taken);
  joined->addIncoming(llvm::Constant::getNullValue(result.ir->getType()), skipped);
  return {joined, result.range};
}

Value Builder::where(Value condition, Callback<Value()> body, Skip skip) {
  if (condition.always() && (skip == Skip::never || active().always() || lanes > 1)) return body();
  if (skip == Skip::never) return masked(both(active(), condition).ir, body);
  return branch(condition, body, nullptr);
}

void Builder::when(Value condition, Callback<void()> body, Skip skip) {
  if (!condition.never()) where(condition, [&] { return body(), Value{}; }, skip);
}

void Builder::rarely(Value condition, Callback<void()> body) {
  if (condition.never()) return;
  branch(condition, [&] { return body(), Value{}; }, llvm::MDBuilder(ir.getContext()).createUnlikelyBranchWeights());
}

void Builder::in_all_lanes(Callback<void()> body) {
  masked(boolean(true).ir, [&] { return body(), Value{}; });
}

void Builder::repeat(Callback<Value()> condition, Callback<void()> body) {
  llvm::BasicBlock *before = ir.GetInsertBlock(), *test = new_block("loop"), *round = new_block("round"),
                   *done = new_block("done");
  ir.CreateBr(test);
  ir.SetInsertPoint(test);
  ++loops_;
  llvm::PHINode* running = lanes == 1 ? nullptr : ir.CreatePHI(mask_->getType(), 2);
  llvm::Value* entering = running == nullptr ? mask_ : opaque(running);
  llvm::Value* going = both({entering}, masked(entering, condition)).ir;
  ir.CreateCondBr(any(going), round, done);
  ir.SetInsertPoint(round);
  masked(lanes == 1 ? ir.getTrue() : going, [&] { return body(), Value{}; });
  if (running != nullptr) {
    running->addIncoming(mask_, before);
    running->addIncoming(going, ir.GetInsertBlock());
  }
  --loops_;
  ir.CreateBr(test);
  done->moveAfter(ir.GetInsertBlock());
  ir.SetInsertPoint(done);
}

std::optional<int64_t> Builder::unrolled_rounds(Value low, Value high) const {
  if (high.range.high <= low.range.low) return 0;
  const auto rounds = analysis::apply(model::Op::subtract, high.range, low.range);
  if (!rounds || !rounds->single()) return std::nullopt;
  const bool dense = variant.flavour == Flavour::dense;
  const int64_t most_rounds = dense ? analysis::most_unrolled_rounds : 4, most_copies = dense ? 1024 : 8;
  return rounds->low <= most_rounds && copies_ * rounds->low <= most_copies ? std::optional(rounds->low) : std::nullopt;
}

void Builder::count(Value low, Value high, Callback<void(Value)> body) {
  std::optional<int64_t> rounds = unrolled_rounds(low, high);
  // The plan has kept the arrays and families of a dense model small, and their cells must stay in registers.
  if (variant.flavour == Flavour::dense && low.range.single() && high.range.single()) {
    rounds = high.range.low - low.range.low;
  }
  if (rounds) {
    for (int64_t round = 0; round < *rounds; ++round) body(integer(low.range.low + round));
    return;
  }
  const Place counter = variable(low);
  repeat([&] { return less(load(counter, Scalar::integer), high); },
         [&] {
           const Value index = counted_from(low, load(counter, Scalar::integer, {low.range.low, high.range.high - 1}));
           body(index);
           initialise(counter, plus(index, integer(1)));
         });
}

llvm::Value* Builder::lane_bits(Value mask) {
  return ir.CreateZExt(ir.CreateBitCast(mask.ir, ir.getIntNTy(lanes)), ir.getInt64Ty());
}

llvm::Value* Builder::first_lane(llvm::Value* bits) {
  return lanes == 1 ? ir.getInt64(0) : ir.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, bits, ir.getTrue());
}

llvm::Value* Builder::in_lane(Value value, llvm::Value* lane) {
  return lanes == 1 ? wide(value) : ir.CreateExtractElement(wide(value), lane);
}

void Builder::open_failure_path() {
  const llvm::IRBuilderBase::InsertPointGuard keep(ir);
  ir.SetInsertPoint(new_block("fail"));
  llvm::Type* word = ir.getInt64Ty();
  for (llvm::Type* type : {word, word, word, in_lanes(word)}) failure_.push_back(ir.CreatePHI(type, 4));
  llvm::Value* lane = first_lane(opaque(failure_[0]));
  llvm::Value* value = in_lane({opaque(failure_[3])}, lane);
  llvm::CallInst* failing = call("sdes_fail", {host(), lane, in_lane(now(), lane), failure_[1], failure_[2], value});
  failing->getCalledFunction()->setDoesNotReturn();
  failing->getCalledFunction()->addFnAttr(llvm::Attribute::Cold);
  ir.CreateUnreachable();
}

void Builder::check(Value bad, const Failure& failure) {
  bad = both(active(), bad);
  if (bad.never()) return;
  if (overlooked_ != nullptr) {
    *overlooked_ = either(*overlooked_, bad);
    return;
  }
  llvm::BasicBlock *broken = new_block("broken"), *sound = new_block("sound");
  // Calling the branch unpredictable keeps LLVM from splitting it in two, of which the one on the mask really is.
  llvm::MDBuilder hints(ir.getContext());
  ir.CreateCondBr(any(bad.ir), broken, sound, hints.createUnlikelyBranchWeights(), hints.createUnpredictable());
  ir.SetInsertPoint(broken);
  if (attempting()) {
    ir.CreateBr(abandon_);
  } else {
    if (failure_.empty()) open_failure_path();
    const Value value = failure.value.ir == nullptr ? integer(0) : failure.value;
    const int64_t site = unit.site(failure.where, failure.message, value.is_real());
    const std::array<llvm::Value*, 4> details{lane_bits(bad), event, ir.getInt64(site),
                                              ir.CreateBitCast(wide(value), failure_[3]->getType())};
    for (std::size_t k = 0; k < details.size(); ++k) failure_[k]->addIncoming(details[k], broken);
    ir.CreateBr(failure_[0]->getParent());
  }
  ir.SetInsertPoint(sound);
}

void Builder::check_unchanging(Value bad, const Failure& failure) {
  if (overlooked_ != nullptr) return check(bad, failure);
  llvm::Value* wanted = mask_;
  in_all_lanes([&] { rarely(bad, [&] { check({wanted}, failure); }); });
}

Value Builder::overlook(Callback<void()> body) {
  Value failed = boolean(false);
  overlooked_ = &failed;
  body();
  overlooked_ = nullptr;
  return failed;
}

void Builder::attempt(Callback<void()> body) {
  abandon_ = new_block("attempted");
  body();
  ir.CreateBr(abandon_);
  ir.SetInsertPoint(std::exchange(abandon_, nullptr));
}

llvm::CallInst* Builder::call(llvm::StringRef name, llvm::Type* result, llvm::ArrayRef<llvm::Value*> arguments) {
  std::vector<llvm::Type*> types;
  for (const llvm::Value* argument : arguments) types.push_back(argument->getType());
  llvm::CallInst* made =
      ir.CreateCall(unit.module.getOrInsertFunction(name, llvm::FunctionType::get(result, types, false)), arguments);
  if (unit.large() && variant.flavour == Flavour::sparse && !name.starts_with("sdes_valid_")) made->setIsNoInline();
  return made;
}

llvm::CallInst* Builder::call(llvm::StringRef name, llvm::ArrayRef<llvm::Value*> arguments) {
  return call(name, ir.getVoidTy(), arguments);
}

}  // namespace sdesc::codegen
