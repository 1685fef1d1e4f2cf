// What all the generated functions of one model share.
#pragma once

#include <llvm/IR/Module.h>

#include <map>
#include <string>
#include <tuple>
#include <vector>

#include "analysis/cost.hpp"
#include "analysis/effects.hpp"
#include "analysis/plan.hpp"
#include "sdes/abi.hpp"
#include "support/source.hpp"

namespace sdesc::codegen {

using analysis::Interval;
using std::int64_t;

class Unit {
 public:
  Unit(const model::Model& model, const analysis::Plan& plan, const Sources& sources, llvm::Module& module)
      : model(model), plan(plan), sources(sources), module(module), costs(model, plan.shapes), effects(model, costs) {}

  /// The number of a run-time check.
  int64_t site(SourceRange where, const std::string& message, bool real);
  [[nodiscard]] const std::vector<sdes::Site>& sites() const { return sites_; }
  /// The cells of a constant.
  llvm::GlobalVariable* table(model::VarId variable);
  [[nodiscard]] int64_t cells(const model::Type& type) const { return plan.shapes.cells(type); }
  /// Whether so much code is generated that copying more of it into each use would cost more than it gains.
  [[nodiscard]] bool large() const { return model.events.size() > 48; }

  const model::Model& model;
  const analysis::Plan& plan;
  const Sources& sources;
  llvm::Module& module;
  analysis::Costs costs;
  analysis::EffectFinder effects;

 private:
  std::vector<sdes::Site> sites_;
  std::map<std::tuple<std::uint32_t, std::uint32_t, std::string>, int64_t> site_numbers_;
  std::map<model::VarId, llvm::GlobalVariable*> tables_;
};

enum class Flavour : std::uint8_t { dense, sparse, probe, simultaneous };

/// One version of the model's code, and the layout of the block that it works on.
class Variant {
 public:
  Variant(Unit& unit, Flavour flavour);

  /// Adds room to the block for `cells` in each lane, and returns its offset. In the dense kernel, what belongs to a
  /// run must also be among the fields that `Batch::substitute` copies.
  int64_t reserve(int64_t cells, int64_t bytes = 8);

  struct Slot {
    int64_t offset = 0;  ///< In bytes; of a container, its number.
    int bytes = 8;
  };
  [[nodiscard]] const Slot& slot(model::VarId variable) const { return slots_[static_cast<std::size_t>(variable)]; }
  /// Of the state variables that are not containers.
  [[nodiscard]] const std::vector<sdes::abi::Field>& fields() const { return fields_; }

  /// Whether control flow is masks throughout: functions are inlined, and short branches are not skipped.
  [[nodiscard]] bool masked() const { return flavour == Flavour::dense || flavour == Flavour::simultaneous; }

  Unit& unit;
  const Flavour flavour;
  const int lanes;
  sdes::abi::Facts facts{};
  std::map<model::FunctionId, llvm::Function*> functions;  ///< Those that are not inlined.

 private:
  void place_configuration();
  void place_state();
  void place_observers();

  std::vector<Slot> slots_;
  std::vector<sdes::abi::Field> fields_;
};

}  // namespace sdesc::codegen
