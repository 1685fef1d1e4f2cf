// Turns the flat model's expressions and statements into the code of one function.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "codegen/builder.hpp"

namespace sdesc::codegen {

/// The result of an expression: a scalar's value, or the place of anything else. A `var` has a place too.
struct Operand {
  Value value;
  std::optional<Place> place;
};

/// A distribution with its parameters side by side.
struct Law {
  analysis::Shape shape;
  Place parameters;
  SourceRange where;
};

enum class Drawn : std::uint8_t { as_value, as_delay };

/// Sparse: an assignment that may have run.
struct NotedWrite {
  model::VarId variable{};
  Value element;              ///< The one that it wrote, if it surely ran.
  std::optional<Place> slot;  ///< If not, this holds the element or -1.
};

/// Dense: an assignment whose range is checked later, together with those of the other events.
struct LateCheck {
  model::VarId variable{};
  int64_t cell = 0;
  Interval written;
  SourceRange where;
};

class Emitter : public Builder {
 public:
  using Builder::Builder;

  Value value(const model::ExprPtr& expr);
  /// The value of `expr` where the condition holds, and `otherwise` elsewhere.
  Value value_if(Value condition, const model::ExprPtr& expr, Value otherwise);
  Place place(const model::ExprPtr& expr);
  Place variable_place(model::VarId variable);
  /// Runs an action or `init`.
  void run(const model::Block& action);
  /// The same, relying on the event's guard, and leaving to the caller the checks of values that it does not use again.
  std::vector<LateCheck> run_lightly(const model::Event& event);
  void check(const LateCheck& late);
  using Builder::check;
  /// Gives a variable its initial value.
  void fill_in(model::VarId variable);
  void copy(const Place& to, const Place& from, const model::Type& type, SourceRange where);

  void bind(model::LocalId local, Value value) { locals_[local] = {value}; }
  /// Binds the event's bindings to the elements of the present mode.
  void bind_elements(const model::Event& event);

  Value uniform();
  Value draw(const model::ExprPtr& dist, Drawn use);
  /// Runs `body` for each distribution that `dist` may be, where it is that one and its parameters are valid.
  void with_law(const model::ExprPtr& dist, Callback<void(const Law&)> body);
  /// The parameters in the form that the samplers and the host take.
  llvm::Value* parameter_array(const Law& law);

  /// The number of a container among all of the state's.
  Value container_number(const model::ExprPtr& container);
  [[nodiscard]] Skip skip_rule(analysis::Cost cost) const;
  Skip skip_rule(const model::ExprPtr& expr) { return skip_rule(unit.costs.of(expr)); }
  /// The same for statements, which run under a mask only in a masked variant.
  Skip skip_rule(std::span<const model::Stmt> statements);

  /// Sparse: whether writes are kept in `noted_writes` where that can be done. The rest go to the kernel's log.
  bool notes_writes = false, logs_writes = true;
  std::vector<NotedWrite> noted_writes;
  bool has_logged = false;

 private:
  /// Lanes that have left the code early wait behind these flags.
  struct Exits {
    std::optional<Place> returned, broken, continued;
    std::optional<Place> result;
    std::optional<Interval> result_range;
  };
  using Step = Callback<Value(Value)>;

  // expressions.cpp
  Operand operand(const model::ExprPtr& expr);
  Value read(const Place& place, const model::Type& type);
  void assume(const model::ExprPtr& condition);
  Value logical(const model::Expr& expr);
  Value conditional(const model::Expr& expr);
  Value same_cells(const Place& a, const Place& b, const model::Type& type);
  Place indexed(const Place& array, const model::Expr& index);
  Place field(const Place& record, const model::Type& type, std::size_t position);
  /// `to` must not be read by the expression.
  void compute_into(const Place& to, const model::ExprPtr& expr);
  void each_scalar(const Place& to, const Place& from, const model::Type& type,
                   Callback<void(const Place&, const Place&, const model::Type&)> visit);
  /// The place, or a copy of its cells if they could change.
  Place snapshot(const Place& place, const model::Type& type);

  // statements.cpp
  void statements(std::span<const model::Stmt> block);
  void statement(const model::Stmt& statement);
  void declare(const model::Stmt& statement);
  void assign(const model::Stmt& statement);
  void change(const Place& target, const model::Stmt& statement, const Operand& source, Value old);
  void write(const Place& to, Value value, SourceRange where);
  void check_range(model::VarId variable, Value value, SourceRange where);
  /// Makes the late checks of a place that is about to be used.
  void catch_up(const Place& place);
  void note_write(const Place& place, const model::Type& type);
  void leave(const model::Stmt& statement);
  void observe(const model::Stmt& statement);
  Value staying();

  // loops.cpp
  /// Binds `local` to each item of the source in turn, for as long as `going` says so, and threads a value through.
  Value fold(const model::ExprPtr& source, model::LocalId local, bool may_change, Value initial, Step step, Step going);
  Value fold_range(Value low, Value high, Callback<void(Value)> enter, Value initial, Step step, Step going);
  Value generator(const model::Expr& expr);
  Value extremum(const model::Expr& expr);
  void comprehension(const Place& to, const model::Expr& expr);
  void loop(const model::Stmt& statement);
  void loop_round(const model::Block& body);

  // calls.cpp
  Operand invoke(const model::Expr& call);
  Operand inline_body(const model::Block& body, const model::Type& result);
  Operand call_out_of_line(model::FunctionId id, const std::vector<Operand>& arguments);
  llvm::Function* out_of_line(model::FunctionId id);

  // distributions.cpp
  Law written_law(const model::Expr& distribution, const Place& parameters);
  void check_law(const Law& law);
  Value draw(const Law& law, Drawn use);
  Value sample(const model::Expr& expr);
  void store_dist(const Place& to, const model::Expr& distribution);
  void choose(const model::Stmt& statement);

  // containers.cpp
  llvm::Value* call_if_active(llvm::StringRef name, llvm::Type* result, llvm::ArrayRef<llvm::Value*> arguments);
  llvm::Value* container(const Place& place);
  Value length(llvm::Value* container);
  Operand container_operation(const model::Expr& expr);
  void remove(const model::Expr& expr, const Place& holder);
  /// The cells of an element, as the runtime takes them.
  Place as_cells(const model::ExprPtr& element, const Place& holder);
  Value checked_position(llvm::Value* container, const model::Expr& index);
  Place fetch(llvm::Value* container, Value position, const model::Type& element);
  /// Returns false if the target is not within an element of a container.
  bool assign_in_container(const model::Stmt& statement);

  std::map<model::LocalId, Operand> locals_;
  struct BoundElement {
    model::ExprPtr container;
    Place serial;
  };
  std::map<model::LocalId, BoundElement> bindings_;
  std::map<std::pair<model::VarId, int64_t>, Interval> assumed_;
  std::vector<LateCheck> late_checks_;
  llvm::Value* late_mask_ = nullptr;  ///< Only an assignment under this very mask can be checked late.
  Exits exits_;
  llvm::Value* stack_used_ = ir.getInt64(0);  ///< By the recursive calls that led here.
};

}  // namespace sdesc::codegen
