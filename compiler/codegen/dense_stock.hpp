// Delays whose distribution never changes are drawn ahead, a vector at a time, and handed out to the lanes that start a
// clock. So no draw is wasted on a lane that does not need one.
#pragma once

#include <map>

#include "codegen/clauses.hpp"

namespace sdesc::codegen {

class DelayStock {
 public:
  /// A delay for each lane of `wanted`, for the event whose indices are bound.
  Value draw(Emitter& code, const model::Event& event, Value wanted);

 private:
  struct Shelf {
    int64_t delays;  ///< Their offset from `Header::stock`.
    int64_t left;    ///< The offset in the block of the count of those that are unused.
    int64_t filled;  ///< The same for the size of the last filling.
  };
  Shelf shelf_for(Variant& variant, const model::Event& event);

  std::map<const model::Event*, Shelf> shared_;
};

}  // namespace sdesc::codegen
