#include "codegen/families.hpp"

namespace sdesc::codegen {

using namespace model;

namespace {

Interval range_of(const Index& index) { return {index.first, index.first + index.count - 1}; }

class Matcher {
 public:
  Matcher(Emitter& code, const Family& family) : code_(code), family_(family), solved_(family.indices.size()) {}

  /// Returns where the values found so far can belong to a member.
  Value solve(const std::vector<ExprPtr>& patterns, const std::vector<Value>& values) {
    Value possible = code_.boolean(true);
    for (std::size_t k = 0; k < patterns.size(); ++k) {
      if (!patterns[k]) continue;
      const auto shifted = analysis::as_shifted_local(*patterns[k]);
      const auto index =
          shifted ? std::ranges::find(family_.indices, shifted->local, &Index::local) : family_.indices.end();
      if (patterns[k]->op == Op::literal) {
        possible = code_.both(possible, code_.equal(code_.value(patterns[k]), values[k]));
      } else if (index == family_.indices.end() || solved_[index - family_.indices.begin()]) {
        unsolved_.emplace_back(patterns[k], values[k]);
      } else {
        const Value found = code_.minus(values[k], code_.integer(shifted->offset));
        possible = code_.both(possible, code_.negation(code_.outside(found, range_of(*index))));
        solved_[index - family_.indices.begin()] = code_.narrowed(found, range_of(*index));
      }
    }
    return possible;
  }

  void search(std::size_t depth, Value member, Callback<void(Value)> body) {
    if (depth == family_.indices.size()) {
      Value matches = code_.boolean(true);
      for (const auto& [pattern, value] : unsolved_)
        matches = code_.both(matches, code_.equal(code_.value(pattern), value));
      return code_.when(matches, [&] { body(member); }, skip());
    }
    const Index& index = family_.indices[depth];
    const auto descend = [&](Value value) {
      code_.bind(index.local, value);
      const Value position = code_.minus(value, code_.integer(index.first));
      search(depth + 1, code_.plus(code_.times(member, code_.integer(index.count)), position), body);
    };
    if (solved_[depth]) return descend(*solved_[depth]);
    code_.count(code_.integer(index.first), code_.integer(index.first + index.count), descend);
  }

  [[nodiscard]] Skip skip() const { return code_.variant.flavour == Flavour::dense ? Skip::never : Skip::if_idle; }

 private:
  Emitter& code_;
  const Family& family_;
  std::vector<std::optional<Value>> solved_;
  std::vector<std::pair<ExprPtr, Value>> unsolved_;
};

}  // namespace

std::vector<Value> indices_of(Builder& code, const Family& family, Value member) {
  std::vector<Value> indices;
  int64_t stride = family.size();
  for (const Index& index : family.indices) {
    stride /= index.count;
    indices.push_back(code.plus(code.remainder(code.quotient(member, stride), index.count), code.integer(index.first)));
  }
  return indices;
}

void bind_member(Emitter& code, const Family& family, Value member) {
  const std::vector<Value> indices = indices_of(code, family, member);
  for (std::size_t k = 0; k < indices.size(); ++k) code.bind(family.indices[k].local, indices[k]);
}

void for_matching(Emitter& code, const Family& family, const std::vector<ExprPtr>& patterns,
                  const std::vector<Value>& values, Callback<void(Value)> body) {
  Matcher matcher(code, family);
  code.when(matcher.solve(patterns, values), [&] { matcher.search(0, code.integer(0), body); }, matcher.skip());
}

EventMember enter_event(Emitter& code, std::size_t family, Value member) {
  const Event& event = code.unit.model.events[static_cast<EventId>(family)];
  const int64_t first = code.unit.plan.event_numbers[family];
  const Value number = code.plus(member, code.integer(first));
  code.event = number.range.single() ? code.ir.getInt64(number.range.low) : code.scalar(number);
  bind_member(code, event, member);
  return {event, code.unit.plan.events[family], family, member, number};
}

llvm::Function* define_by_event(Variant& variant, const std::string& name, Signature signature,
                                Callback<bool(const Event&)> wanted,
                                Callback<Value(Emitter&, const EventMember&)> body) {
  return define_by_member(
      variant, name, signature, variant.unit.plan.event_numbers,
      [&](std::size_t family) { return wanted(variant.unit.model.events[static_cast<EventId>(family)]); },
      [&](Emitter& code, std::size_t family, Value member) {
        const EventMember entered = enter_event(code, family, member);
        code.bind_elements(entered.event);
        return body(code, entered);
      });
}

}  // namespace sdesc::codegen
