// Writes one function for any number of lanes: values are vectors, and control flow is masks.
//
// The active lanes are those for which the code runs. In the others a value may be anything, its range does not hold,
// nothing is stored and no check fails. With one lane the vectors are scalars.
#pragma once

#include <llvm/ADT/STLFunctionalExtras.h>
#include <llvm/Analysis/InstSimplifyFolder.h>
#include <llvm/IR/IRBuilder.h>

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include "codegen/unit.hpp"

namespace sdesc::codegen {

template <class Signature>
using Callback = llvm::function_ref<Signature>;

/// A bool, an int or a real in each lane. An int takes 32 bits where its range allows and there are lanes.
struct Value {
  llvm::Value* ir = nullptr;
  Interval range;

  [[nodiscard]] bool is_real() const { return ir->getType()->isFPOrFPVectorTy(); }
  [[nodiscard]] bool is_bool() const { return ir->getType()->isIntOrIntVectorTy(1); }
  [[nodiscard]] bool always() const;
  [[nodiscard]] bool never() const;
};

enum class Scalar : std::uint8_t { boolean, integer, real };

/// Where a run of cells begins.
struct Place {
  llvm::Value* base = nullptr;
  int bytes = 8;         ///< Of a cell in one lane.
  bool uniform = false;  ///< All lanes share the cells.
  int64_t shift = 0;     ///< In cells, as is `offset`.
  std::optional<Value> offset;
  std::vector<int64_t> choices;  ///< Dense: the values that `offset` can have, unless the cells are a constant's.
  std::optional<model::VarId> variable;
  bool constant = false;
  bool remote = false;             ///< It belongs to the runtime, so it is reached by address in every variant.
  bool stable = false;             ///< Nothing will write to it while it is in use.
  llvm::MDNode* region = nullptr;  ///< If not null, a result of `Builder::region`.

  [[nodiscard]] Place at(int64_t cells) const {
    Place moved = *this;
    moved.shift += cells;
    return moved;
  }
};

/// What a run-time check says if it fails. "{}" in the message stands for the value.
struct Failure {
  SourceRange where;
  std::string message;
  Value value;
};

/// Whether conditional code is skipped when no lane needs it, or is cheap enough to run regardless.
enum class Skip : bool { never, if_idle };

class Builder {
 public:
  /// The function's first argument is the block.
  Builder(Variant& variant, llvm::Function* function);

  // Control flow.
  void when(Value condition, Callback<void()> body, Skip skip = Skip::if_idle);
  /// The result means something only where the condition holds.
  Value where(Value condition, Callback<Value()> body, Skip skip = Skip::if_idle);
  void rarely(Value condition, Callback<void()> body);
  void in_all_lanes(Callback<void()> body);
  /// A lane leaves the loop once the condition is false in it.
  void repeat(Callback<Value()> condition, Callback<void()> body);
  /// Runs `body` for each of `low..<high`; unrolled if the limits are known and close.
  void count(Value low, Value high, Callback<void(Value)> body);
  void count(int64_t rounds, Callback<void(Value)> body) { count(integer(0), integer(rounds), body); }
  void check(Value bad, const Failure& failure);
  /// The same for a condition that does not depend on the state, whose test can move out of the kernel's loop.
  void check_unchanging(Value bad, const Failure& failure);
  /// Runs `body` past its failing checks, which must do no harm, and returns whether there were any.
  Value overlook(Callback<void()> body);
  /// Runs `body` up to its first failing check, which is then no error. For one lane only.
  void attempt(Callback<void()> body);
  [[nodiscard]] Value active() const { return {mask_}; }
  [[nodiscard]] bool in_loop() const { return loops_ > 0; }
  /// Whether the code here runs once in every call of the function.
  [[nodiscard]] bool unconditional() const { return loops_ + branches_ == 0 && active().always(); }
  [[nodiscard]] bool attempting() const { return abandon_ != nullptr; }

  // Values.
  Value boolean(bool value);
  Value integer(int64_t value);
  Value real(double value);
  /// An int that is known to be in `range`.
  Value narrowed(Value value, Interval range);
  /// An int64 or a double in each lane, as the runtime takes them.
  llvm::Value* wide(Value value);
  Value select(Value condition, Value a, Value b);
  Value both(Value a, Value b);
  Value either(Value a, Value b);
  Value negation(Value a);
  Value compare(model::Op op, Value a, Value b);
  Value equal(Value a, Value b) { return compare(model::Op::equal, a, b); }
  Value less(Value a, Value b) { return compare(model::Op::less, a, b); }
  Value at_most(Value a, Value b) { return compare(model::Op::less_equal, a, b); }
  Value outside(Value value, Interval range);
  /// An operation of the language, with its checks.
  Value unary(model::Op op, Value a, SourceRange where);
  Value binary(model::Op op, Value a, Value b, SourceRange where);
  /// For the compiler's own arithmetic, which cannot overflow.
  Value plus(Value a, Value b) { return wrapping(model::Op::add, a, b); }
  Value minus(Value a, Value b) { return wrapping(model::Op::subtract, a, b); }
  Value times(Value a, Value b) { return wrapping(model::Op::multiply, a, b); }
  Value quotient(Value a, int64_t divisor);
  Value remainder(Value a, int64_t divisor);
  Value to_real(Value a);
  /// Of a real whose whole part is known to be in `range`.
  Value whole_part(Value a, Interval range);

  // Memory.
  Place temporary(int64_t cells);
  /// A temporary of one cell.
  Place variable(Value initial);
  Place in_block(int64_t offset, int bytes = 8);
  /// Names cells that overlap no other region and no field of the kernel's, which then stay in registers across writes.
  /// The kernel may still read or write them as `Cell`s, but as no other type.
  llvm::MDNode* region(const std::string& name);
  Place lane_register(sdes::abi::Register which) { return in_block(sdes::abi::offset(which, lanes)); }
  /// Item `index` of `length`, each of `stride` cells.
  Place element(Place array, Value index, int64_t length, int64_t stride = 1);
  Value load(const Place& place, Scalar scalar, Interval range = {});
  Value load_real(const Place& place) { return load(place, Scalar::real); }
  Value load_bool(const Place& place) { return load(place, Scalar::boolean); }
  void store(const Place& place, Value value);
  /// Stores in the inactive lanes too.
  void initialise(const Place& place, Value value);
  void add_to(const Place& place, Value amount);
  llvm::Value* address(const Place& place);
  /// Simultaneous: the address of a place with an offset; or that in each lane, if the offsets may differ.
  llvm::Value* addresses(const Place& place);
  /// The same value, but nothing that is computed from it is shared with the original. For rare paths, which would
  /// otherwise keep the results of the common path in registers.
  Value unrelated(Value value);
  /// Loads a field of `abi::Header`.
  llvm::Value* header(std::size_t offset, llvm::Type* type);
  Value now();

  // Calls.
  llvm::CallInst* call(llvm::StringRef name, llvm::Type* result, llvm::ArrayRef<llvm::Value*> arguments);
  llvm::CallInst* call(llvm::StringRef name, llvm::ArrayRef<llvm::Value*> arguments);
  llvm::Value* host() { return header(offsetof(sdes::abi::Header, host), ir.getPtrTy()); }
  llvm::Value* splat(llvm::Value* scalar) { return lanes == 1 ? scalar : ir.CreateVectorSplat(lanes, scalar); }
  llvm::Value* lane_bits(Value mask);
  /// The inverse of `lane_bits`.
  Value lanes_of(llvm::Value* bits);
  /// An int64 or a double, of a value that is the same in all lanes.
  llvm::Value* scalar(Value value);
  /// The first lane of a mask that has one, and a value's element there.
  llvm::Value* first_lane(llvm::Value* bits);
  llvm::Value* in_lane(Value value, llvm::Value* lane);
  /// The bytes of stack that the temporaries take so far.
  [[nodiscard]] int64_t frame_bytes() const { return frame_bytes_; }

  Variant& variant;
  Unit& unit;
  const int lanes;
  llvm::Function* const function;
  llvm::Value* const block;
  llvm::IRBuilder<llvm::InstSimplifyFolder> ir;
  /// The number of the event that errors name, or -1: a scalar int64.
  llvm::Value* event;

 protected:
  /// The number of rounds, if a loop over `low..<high` is to be unrolled.
  [[nodiscard]] std::optional<int64_t> unrolled_rounds(Value low, Value high) const;
  /// A loop's counter, in a form that shows whether it is the same in all lanes.
  Value counted_from(Value low, Value counter);
  int64_t copies_ = 1;  ///< The product of the rounds of the unrolled loops around.

 private:
  llvm::Type* in_lanes(llvm::Type* scalar) const;
  llvm::Value* any(llvm::Value* mask);
  llvm::Value* opaque(llvm::PHINode* phi);
  llvm::BasicBlock* new_block(llvm::StringRef name);
  Value branch(Value condition, Callback<Value()> body, llvm::MDNode* weights);
  Value masked(llvm::Value* mask, Callback<Value()> body);
  void open_failure_path();

  llvm::Value* sized(Value value, Interval range);
  Value wrapping(model::Op op, Value a, Value b);
  Value checked(model::Op op, Value a, Value b, SourceRange where);
  Value divide_ints(model::Op op, Value a, Value b, SourceRange where);
  Value divide_reals(model::Op op, Value a, Value b, SourceRange where);
  Value power_of_int(Value a, Value b, SourceRange where);
  Value truncate(Value a, SourceRange where);
  Value intrinsic(llvm::Intrinsic::ID id, Value a);

  llvm::Value* load_cell(const Place& place, llvm::Type* type);
  llvm::Value* gather(const Place& place, llvm::Type* type);
  void store_cell(const Place& place, Value value, llvm::Value* mask);
  /// The scalar that the vector has in every lane, if the way in which it was computed shows that; otherwise null.
  llvm::Value* common_value(llvm::Value* vector, int depth = 0);
  llvm::Value* load_by_address(const Place& place, llvm::Type* type);
  void store_by_address(const Place& place, llvm::Value* cells, llvm::Value* mask);

  llvm::Value* mask_;
  int loops_ = 0, branches_ = 0;
  int64_t frame_bytes_ = 0;
  llvm::BasicBlock* abandon_ = nullptr;
  Value* overlooked_ = nullptr;
  /// The phis of the one block that reports the function's failures: lanes, event, site and value.
  std::vector<llvm::PHINode*> failure_;
};

}  // namespace sdesc::codegen
