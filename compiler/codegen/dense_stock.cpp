#include "codegen/dense_stock.hpp"

#include "analysis/walk.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

constexpr int64_t shelf_size = 256;
/// With fewer lanes, the processor has no instruction that spreads values over the lanes of a mask.
constexpr int least_spreading_lanes = 8;

bool can_be_stocked(Emitter& code, const ExprPtr& delay) {
  if (delay->op == Op::distribution && delay->as<sdes::DistKind>() == sdes::DistKind::deterministic) return false;
  return code.lanes >= least_spreading_lanes && code.unit.effects.of({delay}).unchanging();
}

}  // namespace

DelayStock::Shelf DelayStock::shelf_for(Variant& variant, const Event& event) {
  const auto in_delay = [&](const Index& index) { return mentions(event.delay, index.local); };
  if (shared_.contains(&event) && std::ranges::none_of(event.indices, in_delay)) return shared_[&event];
  int64_t& bytes = variant.facts.stock_bytes;
  return shared_[&event] = {std::exchange(bytes, bytes + 8 * shelf_size), variant.reserve(1), variant.reserve(1)};
}

Value DelayStock::draw(Emitter& code, const Event& event, Value wanted) {
  if (!can_be_stocked(code, event.delay)) {
    return code.where(wanted, [&] { return draw_delay(code, event); }, code.skip_rule(event.delay));
  }
  auto& ir = code.ir;
  const Shelf shelf = shelf_for(code.variant, event);
  llvm::Value* delays = ir.CreateConstGEP1_64(
      ir.getInt8Ty(), code.header(offsetof(sdes::abi::Header, stock), ir.getPtrTy()), shelf.delays);
  llvm::Value* counter = code.in_block(shelf.left).base;
  const auto left = [&] { return ir.CreateLoad(ir.getInt64Ty(), counter); };
  const auto next = [&] {
    return ir.CreateGEP(ir.getDoubleTy(), delays, ir.CreateSub(ir.getInt64(shelf_size), left()));
  };
  const auto room_for_a_vector = [&] { return Value{code.splat(ir.CreateICmpSGE(left(), ir.getInt64(code.lanes)))}; };
  const auto advance = [&](llvm::Value* count) { ir.CreateStore(ir.CreateSub(left(), count), counter); };

  // A faulty parameter is an error only once a lane wants the delay.
  code.rarely(code.negation(room_for_a_vector()), [&] {
    code.when(wanted, [&] {
      // Each filling is twice the last, so that short runs draw few delays in vain.
      llvm::Value* last = code.in_block(shelf.filled).base;
      llvm::Value* twice =
          ir.CreateAdd(ir.CreateShl(ir.CreateLoad(ir.getInt64Ty(), last), 1), ir.getInt64(2L * code.lanes));
      llvm::Value* amount = ir.CreateBinaryIntrinsic(llvm::Intrinsic::smin, twice, ir.getInt64(shelf_size));
      ir.CreateStore(amount, last);
      ir.CreateStore(amount, counter);
      code.in_all_lanes([&] {
        code.repeat(room_for_a_vector, [&] {
          code.in_all_lanes([&] {
            const Value drawn = code.draw(event.delay, Drawn::as_delay);
            code.store({.base = next()}, drawn);
          });
          advance(ir.getInt64(code.lanes));
        });
      });
      ir.CreateStore(amount, counter);
    });
  });
  const Value delay{ir.CreateMaskedExpandLoad(code.real(0).ir->getType(), next(), wanted.ir, code.real(0).ir)};
  advance(ir.CreateUnaryIntrinsic(llvm::Intrinsic::ctpop, code.lane_bits(wanted)));
  return checked_delay(code, event.delay, delay);
}

}  // namespace sdesc::codegen
