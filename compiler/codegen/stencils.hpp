// Lets functions that differ only in their numbers share one body, which reads those numbers from a table. Events that
// are written out, as imported ones are, then cost about as much code as a family does.
#pragma once

#include <llvm/IR/Function.h>

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace sdesc::codegen {

class Stencils {
 public:
  /// Takes over a function that nothing refers to, and gives it the next `positions`. All must have one type.
  void add(llvm::Function* function, std::int64_t positions);
  [[nodiscard]] bool empty() const { return stencils_.empty(); }
  [[nodiscard]] std::int64_t positions() const { return std::ssize(at_position_); }

  /// Returns a function that takes a position after the others' arguments, and does what the one there did.
  llvm::Function* finish(const std::string& name);

 private:
  struct Stencil {
    llvm::Function* body;
    std::vector<llvm::Use*> holes;                      ///< The operands of the body that are numbers.
    std::vector<std::vector<llvm::Constant*>> numbers;  ///< By hole, and then by copy.
    std::size_t copies = 0;
  };
  struct Copy {
    std::size_t stencil, number;
  };

  /// Finds the stencil of the function, which is then erased unless it has become the body of a new one.
  Copy absorb(llvm::Function* function);
  /// Gives the body a last parameter, which points to a row of the table, and returns each copy's row.
  static std::vector<std::vector<std::int32_t>> open_holes(Stencil& stencil);

  std::map<std::vector<std::uintptr_t>, std::vector<std::size_t>> by_outline_;
  std::vector<Stencil> stencils_;
  std::vector<Copy> at_position_;
};

}  // namespace sdesc::codegen
