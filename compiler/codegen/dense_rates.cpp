#include "codegen/dense_rates.hpp"

#include <bit>
#include <cmath>
#include <map>
#include <numeric>

#include "analysis/walk.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

/// A pick among this many units is as even as a uniform variate of 52 bits allows.
constexpr int64_t most_units = INT32_MAX - 1;
/// Counting pays from so many events with one rate on.
constexpr std::size_t least_counted = 3;

/// A rate of the form `n * r`, with an int `n` and a literal `r` that is not negative.
std::optional<std::pair<ExprPtr, double>> as_counted_rate(const Expr& rate) {
  if (rate.op == Op::to_real) return std::pair(rate.operands[0], 1.0);
  if (rate.op != Op::multiply) return std::nullopt;
  for (int side = 0; side < 2; ++side) {
    const Expr &count = *rate.operands[side], &each = *rate.operands[1 - side];
    const bool sound = each.op == Op::literal && each.real >= 0 && each.real < 1e100;
    if (count.op == Op::to_real && sound) return std::pair(count.operands[0], each.real);
  }
  return std::nullopt;
}

/// Whether it can be evaluated whatever its variables hold.
bool is_real_arithmetic(const ExprPtr& expr) {
  switch (expr->op) {
    case Op::literal:
    case Op::variable: return true;
    case Op::to_real:
    case Op::negate:
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
      return expr->type->kind == TypeKind::real && std::ranges::all_of(expr->operands, is_real_arithmetic);
    default: return false;
  }
}

std::optional<double> as_constant(Value value) {
  auto* constant = llvm::dyn_cast<llvm::Constant>(value.ir);
  if (constant != nullptr && constant->getType()->isVectorTy()) constant = constant->getSplatValue();
  const auto* real = llvm::dyn_cast_or_null<llvm::ConstantFP>(constant);
  return real == nullptr ? std::nullopt : std::optional(real->getValueAPF().convertToDouble());
}

/// The rates as multiples of `1 / scale`, if they are that to within their own rounding.
std::optional<std::vector<int64_t>> scaled(const std::vector<double>& rates, double scale) {
  std::vector<int64_t> multiples;
  for (const double rate : rates) {
    const double whole = std::round(rate * scale);
    if (!(whole >= 0 && whole <= most_units && std::fabs(rate * scale - whole) <= whole * 0x1p-51)) return std::nullopt;
    multiples.push_back(static_cast<int64_t>(whole));
  }
  return multiples;
}

/// As `Generator::open_uniform_of`.
Value as_uniform(Builder& code, Value bits) {
  llvm::Value* one_to_two = code.ir.CreateOr(code.ir.CreateLShr(bits.ir, 12), std::bit_cast<std::uint64_t>(1.0) | 1);
  return code.minus({code.ir.CreateBitCast(one_to_two, code.real(0).ir->getType())}, code.real(1));
}

/// Holds with probability a / (a + b). The threshold moves out of the kernel's loop, which leaves one comparison.
Value below_share(Builder& code, Value bits, Value a, Value b) {
  const Value share = code.times({code.ir.CreateFDiv(a.ir, code.plus(a, b).ir)}, code.real(0x1p64));
  llvm::Value* threshold =
      code.ir.CreateIntrinsic(llvm::Intrinsic::fptoui_sat, {bits.ir->getType(), share.ir->getType()}, {share.ir});
  return {code.ir.CreateICmpULT(bits.ir, threshold)};
}

/// A rate may be -0.
Value reciprocal(Builder& code, Value rate) {
  return {code.ir.CreateFDiv(code.real(1).ir, code.unary(Op::abs, rate, {}).ir)};
}

/// A param may be out of range for as long as no event that uses it is enabled. This moves out of the kernel's loop.
Value finite_or_zero(Builder& code, Value rate) {
  return code.select(code.less(code.unary(Op::abs, rate, {}), code.real(sdes::abi::never)), rate, code.real(0));
}

/// A race of at most two events. The scratch holds the rate of each, and whether it is enabled.
struct Duel {
  Builder& code;
  const Place& scratch;
  bool unchanging;  ///< Neither rate depends on the state.

  void enter(int64_t k, Value rate, Value enabled) const {
    code.store(scratch.at(2 * k), rate);
    code.store(scratch.at(2 * k + 1), enabled);
  }
  [[nodiscard]] Value rate(int64_t k) const { return code.load_real(scratch.at(2 * k)); }
  [[nodiscard]] Value enabled(int64_t k) const { return code.load_bool(scratch.at(2 * k + 1)); }

  /// Of two unchanging rates.
  [[nodiscard]] Value mean_wait() const {
    // The fence keeps the divisions apart, so that they move out of the kernel's loop.
    const auto fixed = [&](Value total) {
      return Value{code.ir.CreateArithmeticFence(reciprocal(code, total).ir, total.ir->getType())};
    };
    const Value a = rate(0), b = rate(1), second = enabled(1);
    return code.select(enabled(0), code.select(second, fixed(code.plus(a, b)), fixed(a)),
                       code.select(second, fixed(b), code.real(INFINITY)));
  }

  [[nodiscard]] Value pick(Value bits) const { return unchanging ? bits : as_uniform(code, bits); }

  [[nodiscard]] Value first_wins(Value racing, Value picked) const {
    const Value a = rate(0), b = rate(1);
    const Value if_both =
        unchanging ? below_share(code, picked, a, b) : code.less(code.times(picked, code.plus(a, b)), a);
    const Value unopposed = code.negation(enabled(1));
    return code.both(code.both(racing, enabled(0)), code.either(unopposed, if_both));
  }
};

}  // namespace

const RateSums::Formula* RateSums::find_formula(const Expr& rate) const {
  const auto found = std::ranges::find_if(formulas_, [&](const Formula& known) { return same(*known.expr, rate); });
  return found == formulas_.end() ? nullptr : &*found;
}

std::optional<Value> RateSums::prepare(Emitter& code, const Event& event) {
  const ExprPtr& rate = event.bound ? event.bound : event.rate;
  if (!rate || !is_real_arithmetic(rate) || !code.unit.effects.of({rate}).unchanging()) return std::nullopt;
  if (const Formula* known = find_formula(*rate)) return known->faulty;
  Formula& formula = formulas_.emplace_back(rate);
  return formula.faulty = code.overlook([&] { formula.value = racing_rate(code, event); });
}

void RateSums::add(Emitter& code, const Event& event, Value enabled) {
  const ExprPtr& rate = event.bound ? event.bound : event.rate;
  Share share{enabled, code.where(enabled, [&] { return servers_of(code, event); }, code.skip_rule(event.servers))};
  const auto counted = event.servers ? std::nullopt : as_counted_rate(*rate);
  if (const Formula* formula = find_formula(*rate)) {
    share.each = formula->value;
  } else if (counted && analysis::range_of(*counted->first, code.unit.plan.ranges).low >= 0) {
    share.count = code.where(enabled, [&] { return code.value(counted->first); }, code.skip_rule(rate));
    share.each = code.real(counted->second);
  } else {
    share.each = code.where(enabled, [&] { return racing_rate(code, event); }, code.skip_rule(rate));
  }
  all_unchanging_ &= code.unit.effects.of({rate, event.servers}).unchanging();
  shares_.push_back(share);
}

bool RateSums::find_multiples(Emitter& code, Value& unit, std::vector<int64_t>& multiples) const {
  const auto has_the_first = [&](const Share& share) { return share.each.ir == shares_[0].each.ir; };
  if (formulas_.size() == 1 && formulas_[0].value.ir == shares_[0].each.ir &&
      std::ranges::all_of(shares_, has_the_first)) {
    unit = shares_[0].each;
    multiples.assign(shares_.size(), 1);
    return true;
  }
  std::vector<double> rates;
  for (const Share& share : shares_) {
    const std::optional<double> rate = as_constant(share.each);
    if (!rate) return false;
    rates.push_back(*rate);
  }
  double scale = 1;
  for (int digits = 0; digits <= 15; ++digits, scale *= 10) {
    const auto found = scaled(rates, scale);
    if (!found) continue;
    multiples = *found;
    const int64_t common =
        std::max<int64_t>(std::reduce(found->begin(), found->end(), int64_t{0}, std::gcd<int64_t, int64_t>), 1);
    for (int64_t& multiple : multiples) multiple /= common;
    unit = code.real(static_cast<double>(common) / scale);
    return true;
  }
  return false;
}

void RateSums::form_groups() {
  const auto countable = [&](const Share& share) {
    const bool fixed = as_constant(share.each) || std::ranges::any_of(formulas_, [&](const Formula& formula) {
                         return formula.value.ir == share.each.ir;
                       });
    return fixed && !whole_sums_ && share.count.range.high <= most_units / std::ssize(shares_);
  };
  std::map<llvm::Value*, Group> by_rate;
  for (int64_t k = 0; k < std::ssize(shares_); ++k) {
    if (countable(shares_[k])) by_rate[shares_[k].each.ir].push_back(k);
  }
  int64_t members = 0;
  for (int64_t k = 0; k < std::ssize(shares_); ++k) {
    if (shares_[k].member) continue;
    const Group& alike = by_rate[shares_[k].each.ir];
    const bool counted = countable(shares_[k]) && alike.size() >= least_counted;
    for (const int64_t event : groups_.emplace_back(counted ? alike : Group{k})) {
      shares_[event].group = std::ssize(groups_) - 1;
      if (counted) shares_[event].member = members++;
    }
  }
}

Value RateSums::total(Emitter& code, const Place& scratch) {
  Value unit;
  std::vector<int64_t> multiples;
  if (!is_duel() && find_multiples(code, unit, multiples)) {
    double most = 0;
    for (std::size_t k = 0; k < shares_.size(); ++k)
      most += static_cast<double>(multiples[k]) * static_cast<double>(shares_[k].count.range.high);
    if (most <= most_units) whole_sums_ = Interval{0, static_cast<int64_t>(most)};
  }
  form_groups();
  return whole_sums_ ? sum_whole_rates(code, scratch, unit, multiples) : sum_groups(code, scratch);
}

Value RateSums::sum_whole_rates(Emitter& code, const Place& scratch, Value unit,
                                const std::vector<int64_t>& multiples) const {
  Value sum = code.integer(0);
  for (int64_t k = 0; k < std::ssize(shares_); ++k) {
    sum =
        code.select(shares_[k].enabled, code.plus(sum, code.times(shares_[k].count, code.integer(multiples[k]))), sum);
    code.store(scratch.at(k), sum);
  }
  return code.times(code.to_real(sum), finite_or_zero(code, unit));
}

Value RateSums::sum_groups(Emitter& code, const Place& scratch) const {
  Value sum = code.real(0), count = code.integer(0);
  for (int64_t k = 0; k < std::ssize(groups_); ++k) {
    const Share& first = shares_[groups_[k].front()];
    const auto added = [&](Value rate) { return k == 0 ? rate : code.plus(sum, rate); };
    if (first.member) {
      const Value before = count;
      for (const int64_t event : groups_[k]) {
        count = code.select(shares_[event].enabled, code.plus(count, shares_[event].count), count);
        code.store(scratch.at(std::ssize(shares_) + shares_[event].member.value()), count);
      }
      code.store(scratch.at(2 * std::ssize(shares_) + k), first.each);
      sum = added(code.times(code.to_real(code.minus(count, before)), finite_or_zero(code, first.each)));
    } else {
      const Value rate = code.times(code.to_real(first.count), first.each);
      sum = code.select(first.enabled, added(rate), sum);
      if (is_duel()) Duel{code, scratch, all_unchanging_}.enter(k, rate, first.enabled);
    }
    if (!is_duel()) code.store(scratch.at(k), sum);
  }
  return sum;
}

Value RateSums::mean_wait(Emitter& code, const Place& scratch, Value total) const {
  if (shares_.size() == 2 && all_unchanging_) return Duel{code, scratch, all_unchanging_}.mean_wait();
  return reciprocal(code, total);
}

Value RateSums::sum(Emitter& code, const Place& scratch, int64_t groups) const {
  if (groups == 0) return code.real(0);
  const Place cell = scratch.at(groups - 1);
  return whole_sums_ ? code.load(cell, Scalar::integer, *whole_sums_) : code.load_real(cell);
}

Value RateSums::count(Emitter& code, const Place& scratch, int64_t members) const {
  if (members == 0) return code.integer(0);
  return code.load(scratch.at(std::ssize(shares_) + members - 1), Scalar::integer, {0, most_units});
}

RateSums::Pick RateSums::pick(Emitter& code, const Place& scratch, Value racing, Value bits) const {
  if (is_duel()) return {Duel{code, scratch, all_unchanging_}.pick(bits)};
  const Value uniform = as_uniform(code, bits);
  const Value total = sum(code, scratch, std::ssize(groups_));
  if (whole_sums_) {
    return {code.select(racing, code.whole_part(code.times(uniform, code.to_real(total)), *whole_sums_),
                        code.integer(most_units + 1))};
  }
  const Value point = code.select(racing, code.times(uniform, total), code.real(INFINITY));
  return {point, groups_.size() < shares_.size() ? pick_member(code, scratch, racing, point) : Value{}};
}

/// How far the point lies into its group's share tells which of the enabled members wins.
Value RateSums::pick_member(Emitter& code, const Place& scratch, Value racing, Value point) const {
  Value member = code.integer(most_units + 1);
  for (int64_t k = 0; k < std::ssize(groups_); ++k) {
    const Share& first = shares_[groups_[k].front()];
    if (!first.member) continue;
    const Value each = code.load_real(scratch.at(2 * std::ssize(shares_) + k));
    const Value per_rate = code.binary(Op::min, code.real(sdes::abi::never), reciprocal(code, each), {});
    const Value rank = code.whole_part(code.times(code.minus(point, sum(code, scratch, k)), per_rate), {0, most_units});
    const Value last = code.minus(count(code, scratch, *first.member + std::ssize(groups_[k])), code.integer(1));
    const Value found = code.narrowed(code.plus(count(code, scratch, *first.member), rank), {0, most_units});
    member =
        code.select(group_wins(code, scratch, racing, point, k, k + 1), code.binary(Op::min, found, last, {}), member);
  }
  return member;
}

Value RateSums::group_wins(Emitter& code, const Place& scratch, Value racing, Value point, int64_t first,
                           int64_t end) const {
  const auto among_the_first = [&](int64_t groups) {
    if (groups == 0) return code.boolean(false);
    if (groups == std::ssize(groups_)) return racing;
    if (is_duel()) return Duel{code, scratch, all_unchanging_}.first_wins(racing, point);
    return code.less(point, sum(code, scratch, groups));
  };
  return Value{code.ir.CreateXor(among_the_first(end).ir, among_the_first(first).ir)};
}

Value RateSums::wins(Emitter& code, const Place& scratch, Value racing, const Pick& pick, int64_t first,
                     int64_t end) const {
  Value some = code.boolean(false);
  // Events that are neighbours in the sums, or in the counts, need only the two comparisons around them all.
  for (int64_t from = first, to = first; from < end; from = to) {
    const Share& share = shares_[from];
    const auto follows = [&](const Share& next, int64_t gap) {
      return share.member ? next.member == *share.member + gap : !next.member && next.group == share.group + gap;
    };
    while (to < end && follows(shares_[to], to - from)) ++to;
    const auto below = [&](int64_t members) {
      return members == 0 ? code.boolean(false) : code.less(pick.member, count(code, scratch, members));
    };
    some = code.either(
        some, share.member ? Value{code.ir.CreateXor(below(*share.member + to - from).ir, below(*share.member).ir)}
                           : group_wins(code, scratch, racing, pick.point, share.group, share.group + to - from));
  }
  return some;
}

}  // namespace sdesc::codegen
