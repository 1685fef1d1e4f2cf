#include "codegen/codegen.hpp"

#include <llvm/IR/Constants.h>
#include <llvm/Passes/PassBuilder.h>
#include <llvm/Transforms/Scalar/EarlyCSE.h>
#include <llvm/Transforms/Scalar/SROA.h>
#include <llvm/Transforms/Scalar/SimplifyCFG.h>

#include "codegen/describe.hpp"
#include "codegen/families.hpp"
#include "codegen/variants.hpp"

namespace sdesc::codegen {
namespace {

constexpr std::ptrdiff_t most_optimised_functions = 2000;
constexpr unsigned most_optimised_instructions = 20000;

void count_events(Variant& variant) {
  sdes::abi::Facts& facts = variant.facts;
  for (const model::Event& event : variant.unit.model.events) {
    (event.rate ? facts.rate_events : event.delay ? facts.clock_events : facts.immediate_events) += event.size();
    facts.thinned |= event.bound != nullptr;
    facts.reactivating |= event.reactivate != nullptr;
    facts.bindings |= !event.bindings.empty();
    const bool counts_servers = event.servers && !event.delay && event.bindings.empty();
    facts.weighted_ties |= !event.rate && (event.priority || event.weight || counts_servers);
  }
}

/// With thousands of events that are all unlike, the code outgrows the processor's caches whatever is done to it, and
/// LLVM's full effort would take minutes. So the functions for single events only have their temporaries put in
/// registers, as does any function of great length.
void spare_the_optimiser(llvm::Module& module) {
  const auto for_one_event = [](const llvm::Function& function) {
    return function.hasFnAttribute(llvm::Attribute::NoInline) && !function.getName().starts_with("fn.");
  };
  const bool too_many = std::ranges::count_if(module, for_one_event) > most_optimised_functions;
  llvm::FunctionAnalysisManager analyses;
  llvm::PassBuilder().registerFunctionAnalyses(analyses);
  llvm::FunctionPassManager passes;
  passes.addPass(llvm::SROAPass(llvm::SROAOptions::ModifyCFG));
  passes.addPass(llvm::EarlyCSEPass());
  passes.addPass(llvm::SimplifyCFGPass());
  for (llvm::Function& function : module) {
    if (function.isDeclaration() || function.hasFnAttribute(llvm::Attribute::AlwaysInline)) continue;
    if (!(too_many && for_one_event(function)) && function.getInstructionCount() <= most_optimised_instructions)
      continue;
    passes.run(function, analyses);
    analyses.clear();
    function.addFnAttr(llvm::Attribute::NoInline);
    function.addFnAttr(llvm::Attribute::OptimizeNone);
  }
}

void export_constant(llvm::Module& module, llvm::StringRef name, llvm::Constant* value) {
  auto* global = llvm::cast<llvm::GlobalVariable>(module.getOrInsertGlobal(name, value->getType()));
  global->setInitializer(value);
  global->setConstant(true);
  global->setAlignment(llvm::Align(8));
}

/// Structs of int64 as an array of them.
template <class Struct>
llvm::Constant* as_words(llvm::LLVMContext& context, std::span<const Struct> structs) {
  std::vector<int64_t> words(structs.size_bytes() / sizeof(int64_t));
  if (!words.empty()) std::memcpy(words.data(), structs.data(), structs.size_bytes());
  return llvm::ConstantDataArray::get(context, words);
}

/// Returns an `abi::Simultaneous`.
llvm::Constant* add_simultaneous(Unit& unit) {
  llvm::Module& module = unit.module;
  llvm::LLVMContext& context = module.getContext();
  const analysis::SharedPlan& shared = unit.plan.shared;
  const std::string place = shared.obstacle_place ? " (" + unit.sources.place(*shared.obstacle_place) + ")" : "";
  export_constant(module, "sdes_block_obstacle", llvm::ConstantDataArray::getString(context, shared.obstacle + place));
  if (shared.obstacle.empty()) {
    Variant block(unit, Flavour::simultaneous);
    count_events(block);
    const sdes::abi::BlockLayout layout = generate_simultaneous(block);
    export_constant(module, "sdes_block_facts", as_words<sdes::abi::Facts>(context, {&block.facts, 1}));
    export_constant(module, "sdes_block_layout", as_words<sdes::abi::BlockLayout>(context, {&layout, 1}));
    export_constant(module, "sdes_block_fields", as_words<sdes::abi::Field>(context, block.fields()));
    declare(block, "sdes_block_start", "v:iii");
    declare(block, "sdes_block_advance", "v:p");
  }
  std::vector<llvm::Constant*> members;
  for (const std::string name : {"obstacle", "facts", "layout", "fields", "start", "advance"}) {
    llvm::Constant* member = module.getNamedValue("sdes_block_" + name);
    members.push_back(member == nullptr ? llvm::Constant::getNullValue(llvm::PointerType::get(context, 0)) : member);
  }
  return llvm::ConstantStruct::getAnon(members);
}

}  // namespace

std::unique_ptr<llvm::Module> generate(const model::Model& model, const analysis::Plan& plan, const Sources& sources,
                                       llvm::LLVMContext& context, const llvm::DataLayout& data_layout) {
  auto module = std::make_unique<llvm::Module>(model.name, context);
  module->setDataLayout(data_layout);
  Unit unit(model, plan, sources, *module);

  const bool dense = plan.kernel == analysis::Kernel::dense;
  Variant kernel(unit, dense ? Flavour::dense : Flavour::sparse);
  count_events(kernel);
  dense ? generate_dense(kernel) : generate_sparse(kernel);
  Variant probe(unit, Flavour::probe);
  export_constant(*module, "sdes_probe", generate_probe(probe));
  kernel.facts.probe_bytes = probe.facts.block_bytes;
  export_constant(*module, "sdes_simultaneous", add_simultaneous(unit));

  if (!dense && unit.large()) spare_the_optimiser(*module);
  export_constant(*module, "sdes_facts", as_words<sdes::abi::Facts>(context, {&kernel.facts, 1}));
  export_constant(*module, "sdes_fields", as_words<sdes::abi::Field>(context, kernel.fields()));
  export_constant(*module, "sdes_description", llvm::ConstantDataArray::getString(context, to_text(describe(unit))));
  return module;
}

}  // namespace sdesc::codegen
