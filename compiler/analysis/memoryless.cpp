#include "analysis/memoryless.hpp"

#include <algorithm>

#include "analysis/effects.hpp"
#include "analysis/gates.hpp"
#include "analysis/messages.hpp"
#include "analysis/walk.hpp"

namespace sdesc::analysis {

using namespace model;

namespace {

/// The rate of a delay that is exponential whichever way its conditions go; otherwise null.
ExprPtr rate_of(const ExprPtr& delay) {
  if (!delay) return nullptr;
  if (delay->op == Op::conditional) {
    const ExprPtr a = rate_of(delay->operands[1]), b = rate_of(delay->operands[2]);
    return a && b ? make_expr(Op::conditional, real_type(), delay->where, {delay->operands[0], a, b}) : nullptr;
  }
  if (delay->op != Op::distribution) return nullptr;
  if (delay->as<sdes::DistKind>() == sdes::DistKind::exponential) return delay->operands[0];
  if (delay->as<sdes::DistKind>() != sdes::DistKind::exponential_mean) return nullptr;
  return make_expr(Op::divide, real_type(), delay->where, {real_literal(1), delay->operands[0]});
}

bool contradict(const Expr& a, const Expr& b) {
  if (a.op == Op::logical_not && same(*a.operands[0], b)) return true;
  if (a.op != Op::equal || b.operands.size() != 2 || !same(*a.operands[0], *b.operands[0])) return false;
  const Expr &x = *a.operands[1], &y = *b.operands[1];
  if (b.op == Op::not_equal || b.op == Op::greater || b.op == Op::less) return same(x, y);
  return b.op == Op::equal && x.op == Op::literal && y.op == Op::literal &&
         (x.integer != y.integer || x.real != y.real);
}

bool never_enabled_together(const Event& a, const Event& b) {
  for (const ExprPtr& x : conjuncts(a.guard)) {
    bool has_locals = false;
    walk(x, [&](const Expr& part) { has_locals |= part.op == Op::local; });
    const auto opposed = [&](const ExprPtr& y) { return contradict(*x, *y) || contradict(*y, *x); };
    if (!has_locals && std::ranges::any_of(conjuncts(b.guard), opposed)) return true;
  }
  return false;
}

bool different_cells(const Indices& a, const Indices& b) {
  for (std::size_t k = 0; k < std::min(a.size(), b.size()); ++k) {
    const bool literals = a[k] && b[k] && a[k]->op == Op::literal && b[k]->op == Op::literal;
    if (literals && a[k]->integer != b[k]->integer) return true;
  }
  return false;
}

/// Whether only a clock's own firing, which ends it, can write what it has read.
bool private_to_one_clock(const Event& event, const Indices& read, const Indices& write) {
  if (event.servers || !event.bindings.empty()) return false;
  return std::ranges::all_of(event.indices, [&](const Index& index) {
    for (std::size_t k = 0; k < std::min(read.size(), write.size()); ++k) {
      const auto shifted = read[k] && write[k] && same(*read[k], *write[k]) ? as_shifted_local(*read[k]) : std::nullopt;
      if (shifted && shifted->local == index.local) return true;
    }
    return index.count == 1;
  });
}

/// Files the writes by row and by gate, so that each delay need not be compared with every event.
class Writers {
 public:
  Writers(const Model& model, EffectFinder& effects) : model_(model), ranges_(variable_ranges(model)) {
    for (const Event& event : model.events) {
      const auto [gate, value] = literal_gate(event);
      for (const auto& [variable, accesses] : effects.of(event.action, event).writes) {
        for (const Indices& indices : accesses)
          writes_[variable][row_of(indices)][gate][value].push_back({&event, indices});
      }
    }
  }

  /// One of `reads` that may change while a clock of the event runs or is held.
  std::optional<VarId> changing(const Event& event, const Accesses& reads) {
    for (const auto& [variable, accesses] : reads) {
      for (const Indices& read : accesses) {
        if (may_change(event, read, writes_[variable])) return variable;
      }
    }
    return std::nullopt;
  }

 private:
  struct Write {
    const Event* event;
    Indices indices;
  };
  /// The first index, if that is a literal.
  using Row = std::optional<std::int64_t>;
  using ByGate = std::map<std::optional<VarId>, std::map<std::int64_t, std::vector<Write>>>;
  using Writes = std::map<Row, ByGate>;

  static Row row_of(const Indices& indices) {
    return !indices.empty() && indices[0] && indices[0]->op == Op::literal ? Row(indices[0]->integer) : std::nullopt;
  }

  [[nodiscard]] std::pair<std::optional<VarId>, std::int64_t> literal_gate(const Event& event) const {
    const std::optional<Gate> gate = gate_of(model_, event, ranges_);
    if (!gate || gate->value->op != Op::literal) return {};
    return {gate->variable, gate->value->integer};
  }

  bool may_change(const Event& event, const Indices& read, Writes& writes) const {
    const auto interferes = [&](const Write& write) {
      if (different_cells(read, write.indices)) return false;
      if (!event.resume && never_enabled_together(event, *write.event)) return false;
      return write.event != &event || !private_to_one_clock(event, read, write.indices);
    };
    const auto [own_gate, own_value] = literal_gate(event);
    const auto any_interferes = [&](ByGate& row) {
      return std::ranges::any_of(row, [&](auto& entry) {
        auto& [gate, by_value] = entry;
        if (gate && gate == own_gate && !event.resume) return std::ranges::any_of(by_value[own_value], interferes);
        return std::ranges::any_of(by_value,
                                   [&](const auto& some) { return std::ranges::any_of(some.second, interferes); });
      });
    };
    if (const Row row = row_of(read)) return any_interferes(writes[row]) || any_interferes(writes[std::nullopt]);
    return std::ranges::any_of(writes, any_interferes, &Writes::value_type::second);
  }

  const Model& model_;
  std::vector<Interval> ranges_;
  std::map<VarId, Writes> writes_;
};

bool always_reactivated(const Event& event) {
  return event.reactivate && event.reactivate->op == Op::literal && event.reactivate->integer != 0;
}

}  // namespace

void use_rates_where_memoryless(Model& model, Diagnostics& diagnostics) {
  const Shapes shapes(model);
  Costs costs(model, shapes);
  EffectFinder effects(model, costs);
  Writers writers(model, effects);

  std::vector<std::pair<Event*, ExprPtr>> changes;
  for (Event& event : model.events) {
    const ExprPtr rate = rate_of(event.delay);
    if (!rate) continue;
    const Effects reading = effects.of({event.delay}, event);
    std::optional<VarId> changing = writers.changing(event, reading.reads);
    if (!changing) changing = effects.edited_container(event, event.delay);
    if (changing && !event.reactivate && event.reactivate_on.empty()) {
      diagnostics.report(msg::frozen_rate, event.delay->where, event.name, model.variables[*changing].name)
          .note("for a rate that follows the state, write 'rate e' in place of 'after exponential(e)'")
          .note("to keep the delay as it was drawn, and silence this warning, add 'reactivate false'");
    }
    if (!reading.random && !reading.now && (!changing || always_reactivated(event))) changes.emplace_back(&event, rate);
  }
  for (auto& [event, rate] : changes) {
    event->rate = std::move(rate);
    event->delay = nullptr;
  }
  // Only a clock has anything to keep or to draw anew.
  for (Event& event : model.events) {
    if (event.reactivate && event.reactivate->op == Op::literal && !always_reactivated(event)) event.reactivate = {};
    if (event.delay) continue;
    event.reactivate = nullptr;
    event.reactivate_on.clear();
    event.resume = false;
  }
}

}  // namespace sdesc::analysis
