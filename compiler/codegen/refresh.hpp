// For the sparse kernel: brings up to date whatever reads the cells that a firing has written.
#pragma once

#include <map>
#include <optional>
#include <set>

#include "codegen/clauses.hpp"

namespace sdesc::codegen {

class Refresher {
 public:
  explicit Refresher(Variant& variant);
  /// Defines `sdes_model_refresh`, `sdes_model_subscribe`, and all that the code so far calls.
  void finish();

  /// `code.event` is the firing that a broken invariant is blamed on.
  void refresh(Emitter& code, std::size_t reader, Value member);
  void refresh_all(Emitter& code);
  /// Acts on the writes that the code has noted and logged.
  void wake_readers(Emitter& code);

 private:
  void refresh_members(Emitter& code, std::size_t reader);
  /// Calls the code of `wake_element`, or with no element that of `wake_whole`.
  void wake(Emitter& code, std::size_t variable, std::optional<Value> element);
  void wake_whole(Emitter& code, std::size_t variable);
  void wake_element(Emitter& code, std::size_t variable, Value element);
  void drain_log(Emitter& code);
  void subscribe_all(Emitter& outer);
  void subscribe(Emitter& code, std::size_t variable, const analysis::Subscription& subscription);

  Variant& variant_;
  const analysis::Wakes& wakes_;
  analysis::Numbering readers_{0};
  /// The log's cells, as two families for each variable: the whole, and its elements.
  analysis::Numbering cells_;
  std::set<std::size_t> wakes_called_;  ///< Of those families.
  bool drains_log_ = false;
  /// For the variable of a gate: where the block keeps the value that its readers last saw.
  std::map<model::VarId, int64_t> last_values_;
};

/// Gives an event or a mode its rate, its clocks or its place among the immediate events. A mode has one server.
void schedule_owner(Emitter& code, const EventMember& subject, Value owner, Value enabled);
/// What a reward has earned up to now.
Value earned_so_far(Emitter& code, Value reward);
/// The cell for a reward or a watch in one of the block's arrays.
Place observer(Emitter& code, int64_t array, Value number);

}  // namespace sdesc::codegen
