// The direct method in the dense kernel: running sums of the rates, and the event whose share holds a random pick.
//
// Where all rates are whole multiples of one unit, as decimal constants are, the sums are ints of half the width. If
// not, the events that share a rate are counted in such ints, and race as one group. A race of two needs no sums: it is
// decided as if both were enabled, which need not wait for the guards.
#pragma once

#include <vector>

#include "codegen/clauses.hpp"

namespace sdesc::codegen {

class RateSums {
 public:
  static constexpr int64_t scratch_cells_per_event = 3;

  /// A point below the total in the lanes that race, and one above it in the rest.
  struct Pick {
    Value point;
    Value member;  ///< The same among all counted events, if there are any.
  };

  /// If the event's rate is arithmetic on params alone, evaluates it, once for all that have the same. Returns whether
  /// it is faulty, which is an error only once the event is enabled; or nothing, if the rate is of another kind.
  std::optional<Value> prepare(Emitter& code, const model::Event& event);
  /// Evaluates the rate of the event whose indices are bound.
  void add(Emitter& code, const model::Event& event, Value enabled);
  /// Fills `scratch`, and returns the total rate.
  Value total(Emitter& code, const Place& scratch);
  Value mean_wait(Emitter& code, const Place& scratch, Value total) const;
  /// `bits` are random.
  Pick pick(Emitter& code, const Place& scratch, Value racing, Value bits) const;
  /// Where the winner is one of the events `first..<end`, counted in the order of `add`.
  Value wins(Emitter& code, const Place& scratch, Value racing, const Pick& pick, int64_t first, int64_t end) const;

 private:
  /// The rate is `count * each` where the event is enabled.
  struct Share {
    Value enabled, count, each;
    int64_t group = 0;
    std::optional<int64_t> member;  ///< Its place among all counted events, which go group by group.
  };
  /// A rate that has been prepared.
  struct Formula {
    model::ExprPtr expr;
    Value value, faulty;
  };
  /// One event, or the counted ones that share a rate. The scratch has three rows with a cell for each event: the
  /// groups' running sums, the running counts, and the rate of each group's members.
  using Group = std::vector<int64_t>;

  /// Finds `unit` and the multiples of it that each share's `each` is.
  bool find_multiples(Emitter& code, Value& unit, std::vector<int64_t>& multiples) const;

  [[nodiscard]] const Formula* find_formula(const model::Expr& rate) const;
  void form_groups();
  Value sum_whole_rates(Emitter& code, const Place& scratch, Value unit, const std::vector<int64_t>& multiples) const;
  Value sum_groups(Emitter& code, const Place& scratch) const;
  Value pick_member(Emitter& code, const Place& scratch, Value racing, Value point) const;

  /// Of the first `groups`.
  Value sum(Emitter& code, const Place& scratch, int64_t groups) const;
  /// Of the first `members`.
  Value count(Emitter& code, const Place& scratch, int64_t members) const;
  /// Where the winner is in one of the groups `first..<end`.
  Value group_wins(Emitter& code, const Place& scratch, Value racing, Value point, int64_t first, int64_t end) const;
  [[nodiscard]] bool is_duel() const { return shares_.size() <= 2; }

  std::vector<Share> shares_;
  std::vector<Group> groups_;
  std::vector<Formula> formulas_;
  std::optional<Interval> whole_sums_;
  bool all_unchanging_ = true;
};

}  // namespace sdesc::codegen
