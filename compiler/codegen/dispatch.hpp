// The functions of generated code, and those that choose among the members of families by number.
#pragma once

#include <string>

#include "codegen/emitter.hpp"

namespace sdesc::codegen {

/// A function's result and its parameters after the block, one letter each: v for void, i for int64, r for a real and
/// p for a pointer. "r:i" takes the block and an int64, and gives a real.
using Signature = llvm::StringRef;

/// Declares the function unless that has been done. Only names that begin with "sdes_" are visible outside.
llvm::Function* declare(Variant& variant, const std::string& name, Signature signature);
/// `body` gives the result, if there is one.
llvm::Function* define(Variant& variant, const std::string& name, Signature signature, Callback<Value(Emitter&)> body);
llvm::Function* define_procedure(Variant& variant, const std::string& name, Signature signature,
                                 Callback<void(Emitter&)> body);

/// The parameter after the block at that position, as an int or as the cells that it points to.
inline Value int_parameter(Builder& code, unsigned position) {
  return {code.splat(code.function->getArg(position + 1))};
}
inline Place place_parameter(Builder& code, unsigned position) { return {.base = code.function->getArg(position + 1)}; }

/// A function whose first parameter is the number of a member of some family. It gives 0 for a family that is not
/// `wanted`. In lanes it can give no result.
llvm::Function* define_by_member(Variant& variant, const std::string& name, Signature signature,
                                 const analysis::Numbering& numbers, Callback<bool(std::size_t family)> wanted,
                                 Callback<Value(Emitter&, std::size_t family, Value member)> body);
/// Does what a "v:ii" function of `define_by_member` does for a member of a wanted family, by the shortest way. The
/// function may be defined later.
void call_member(Builder& code, const std::string& name, const analysis::Numbering& numbers, std::size_t family,
                 Value member, Value argument);

/// Runs `body` for each of `0..<parts`, which have no values in common. Very many become a loop, as the time to compile
/// a function grows faster than its length.
void run_each(Emitter& code, const std::string& name, std::size_t parts, Callback<void(Emitter&, std::size_t)> body);

}  // namespace sdesc::codegen
