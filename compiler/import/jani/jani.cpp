#include "import/jani/jani.hpp"

#include <algorithm>
#include <set>

#include "import/commands/system.hpp"
#include "import/jani/expressions.hpp"
#include "import/jani/properties.hpp"

namespace sdesc::importer::jani {
namespace {

/// Exporters write a branch of rate `r` as the probability `r / total` on an edge of rate `total`.
Expr branch_rate(const Expr& total, const Expr& probability) {
  if (!probability.is(Expr::Form::infix, "/") || probability[1].number() > 0) return total * probability;
  if (probability[1] == total) return probability[0];
  return conditional(positive(total), total * probability, integer(0));
}

class ModelReader {
 public:
  ModelReader(const SourceTree& model, Context& context) : model_(model), context_(context) {}

  Lines translate() {
    read_constants();
    declare_names(model_, globals_, "", system_.globals);
    define_functions(model_, globals_);
    for (const SourceTree& automaton : model_.items("automata"))
      automata_.emplace(automaton.string("name"), &automaton);
    const SourceTree& composition = model_.get("system");
    for (const SourceTree& element : composition.items("elements")) add_automaton(element);
    for (const SourceTree& vector : composition.items("syncs")) add_synchronisation(vector);
    warn_of_blocked_actions(composition);
    for (const auto& [function, transient] : transients_) {
      system_.add_function(function, {}, transient.type, transient.in_state);
    }
    const std::vector<commands::Event> events = compose(system_, context_);
    if (context_.diagnostics.has_errors()) return {};
    Lines text = write(system_, events);
    text.paragraph(translate_properties(model_, globals_, transients_, events, context_));
    return text;
  }

 private:
  /// The locations of one automaton. With only one, there is no variable.
  struct Locations {
    std::optional<Expr> variable;
    std::map<std::string, Expr> values;

    [[nodiscard]] const Expr& value(const SourceTree& name) const {
      return look_up(values, name.text, "location", name.range);
    }
    [[nodiscard]] Expr is_at(const SourceTree& name) const { return equal(variable.value_or(Expr()), value(name)); }
  };

  void read_constants() {
    for (const SourceTree& constant : model_.items("constants")) {
      const std::string& name = constant.string("name");
      declare(globals_.values, name, context_.constant(name, read_type(constant.get("type")), constant.range),
              constant.range);
    }
    for (const SourceTree& constant : model_.items("constants")) {
      const Expr& declared = globals_.value(constant.get("name"));
      if (const SourceTree* value = constant.member("value")) {
        context_.constants.define(declared, globals_.read(declared.type(), *value));
      }
    }
  }

  void declare_names(const SourceTree& owner, Scope& scope, const std::string& prefix, Lines& lines) {
    for (const SourceTree& function : owner.items("functions")) {
      std::vector<Expr> parameters;
      for (const SourceTree& parameter : function.items("parameters")) {
        parameters.push_back(name(parameter.string("name"), read_type(parameter.get("type"))));
      }
      const std::string& original = function.string("name");
      declare(scope.functions, original,
              call(context_.names.claim(prefix + original), read_type(function.get("type")), parameters),
              function.range);
    }
    for (const SourceTree& variable : owner.items("variables")) {
      located(variable.range, [&] { add_variable(variable, scope, prefix, lines); });
    }
    if (!scope.wrapped(Type::boolean, owner, "restrict-initial", truth(true)).is_true()) {
      unsupported(owner.get("restrict-initial").range, "a set of initial states");
    }
  }

  void define_functions(const SourceTree& owner, const Scope& scope) {
    for (const SourceTree& function : owner.items("functions")) {
      const Expr& declared = scope.functions.at(function.string("name"));
      Scope inner{&scope};
      std::vector<Expr> parameters;
      for (const Expr& parameter : declared.operands()) {
        parameters.push_back(name(context_.names.claim(parameter.text()), parameter.type()));
        declare(inner.values, parameter.text(), parameters.back(), function.range);
      }
      system_.add_function(declared.text(), parameters, declared.type(),
                           inner.read(declared.type(), function.get("body")));
    }
  }

  void add_variable(const SourceTree& tree, Scope& scope, const std::string& prefix, Lines& lines) {
    const std::string& original = tree.string("name");
    const SourceTree& declared = tree.get("type");
    const Type type = read_type(declared);
    if (tree.member("initial-value") == nullptr) unsupported({}, "'{}', which has no initial value,", original);
    const Expr initial = scope.read(type, tree.get("initial-value"));
    const std::string own = context_.names.claim(prefix + original);
    if (const SourceTree* transient = tree.member("transient"); transient != nullptr && transient->text == "true") {
      declare(scope.values, original, call(own, type), tree.range);
      transients_[own] = {original, type, initial, initial};
      return;
    }
    const Expr& variable = declare(scope.values, original, name(own, type), tree.range);
    variables_.insert(own);
    std::optional<Expr> low, high;
    if (const SourceTree* bound = declared.member("lower-bound")) low = scope.read(type, *bound);
    if (const SourceTree* bound = declared.member("upper-bound")) high = scope.read(type, *bound);
    const bool has_range = low && high && type == Type::integer;
    lines.add(commands::state_line(context_, variable, has_range ? low : std::nullopt, high, initial));
    if (!has_range && low) lines.add("invariant " + infix(">=", variable, *low).str() + ";");
    if (!has_range && high) lines.add("invariant " + infix("<=", variable, *high).str() + ";");
  }

  const SourceTree& automaton_of(const SourceTree& element) const {
    if (!element.items("input-enable").empty()) unsupported(element.range, "\"input-enable\"");
    return *look_up(automata_, element.string("automaton"), "automaton", element.range);
  }

  void add_automaton(const SourceTree& element) {
    const SourceTree& automaton = automaton_of(element);
    commands::Module module{module_names_.claim(automaton.string("name"))};
    Scope scope{&globals_};
    declare_names(automaton, scope, module.name + "_", module.variables);
    define_functions(automaton, scope);
    const Locations locations = read_locations(automaton, scope, module);
    for (const SourceTree& edge : automaton.items("edges")) {
      context_.attempt(edge.range, [&] { add_edge(edge, scope, locations, module); });
    }
    system_.synchronisations.push_back({"", {{system_.modules.size(), ""}}, element.range});
    system_.modules.push_back(std::move(module));
  }

  Locations read_locations(const SourceTree& automaton, const Scope& scope, commands::Module& module) {
    const std::vector<SourceTree>&all = automaton.items("locations"), &initial = automaton.items("initial-locations");
    if (initial.size() != 1) unsupported(automaton.range, "a set of initial states");
    Locations locations;
    const Expr type = name(all.size() > 1 ? context_.names.claim(module.name + "_Location") : "", Type::other);
    Names names;
    std::vector<std::string> members;
    for (const SourceTree& location : all) {
      members.push_back(names.claim(location.string("name")));
      declare(locations.values, location.string("name"),
              all.size() > 1 ? member(type, members.back(), Type::other) : Expr(), location.range);
    }
    const Expr& start = locations.value(initial[0]);
    if (all.size() > 1) {
      locations.variable = name(context_.names.claim(module.name + "_location"), Type::other);
      module.variables.add(fmt::format("enum {} {{ {} }}", type.str(), joined(members)));
      module.variables.add(fmt::format("state {}: {} = {};", locations.variable->str(), type.str(), start.str()));
    }
    for (const SourceTree& location : all)
      read_transient_values(location, scope, locations.is_at(location.get("name")));
    return locations;
  }

  void read_transient_values(const SourceTree& location, const Scope& scope, const Expr& is_here) {
    if (const SourceTree* invariant = location.member("time-progress"))
      unsupported(invariant->range, "\"time-progress\"");
    for (const SourceTree& setting : location.items("transient-values")) {
      const Expr& variable = target(setting, scope);
      Expr& value = look_up(transients_, variable.text(), "transient variable", setting.range).in_state;
      const Expr here = scope.read(variable.type(), setting.get("value"));
      value = is_here.is_true() ? here : conditional(is_here, here, value);
    }
  }

  const Expr& target(const SourceTree& assignment, const Scope& scope) const {
    const SourceTree& reference = assignment.get("ref");
    if (reference.kind != "string") unsupported(reference.range, "an assignment to an element");
    const Expr& variable = scope.value(reference);
    if (!variables_.contains(variable.text()) && !transients_.contains(variable.text())) {
      unknown(reference.range, "variable", reference.text);
    }
    return variable;
  }

  void add_edge(const SourceTree& edge, const Scope& scope, const Locations& locations, commands::Module& module) {
    const SourceTree& source = edge.get("location");
    const Expr guard = both(locations.is_at(source), scope.wrapped(Type::boolean, edge, "guard", truth(true)));
    const Expr rate = scope.read(Type::real, edge.get("rate").get("exp"));
    if (!edge.items("assignments").empty())
      unsupported(edge.range, "an assignment on an edge, outside its destinations,");
    for (const SourceTree& destination : edge.items("destinations")) {
      commands::Branch branch{guard,
                              branch_rate(rate, scope.wrapped(Type::real, destination, "probability", integer(1)))};
      for (const SourceTree& assignment : destination.items("assignments")) add_assignment(assignment, scope, branch);
      const Expr& next = locations.value(destination.get("location"));
      if (!(next == locations.value(source))) branch.assignments.push_back({*locations.variable, next});
      module.branches[edge.member("action") == nullptr ? "" : edge.string("action")].push_back(std::move(branch));
    }
  }

  void add_assignment(const SourceTree& assignment, const Scope& scope, commands::Branch& branch) const {
    if (const SourceTree* index = assignment.member("index"); index != nullptr && index->text != "0") {
      unsupported(index->range, "an assignment with an \"index\"");
    }
    const Expr& variable = target(assignment, scope);
    const Expr value = scope.read(variable.type(), assignment.get("value"));
    if (std::ranges::any_of(system_.reads(value),
                            [&](const std::string& read) { return transients_.contains(read); })) {
      unsupported(assignment.range, "an assignment that reads a transient variable");
    }
    if (transients_.contains(variable.text())) {
      branch.earnings[variable.text()] = value;
    } else {
      branch.assignments.push_back({variable, value});
    }
  }

  void add_synchronisation(const SourceTree& vector) {
    const std::vector<SourceTree>& actions = vector.items("synchronise");
    if (actions.size() != system_.modules.size()) invalid(vector.range, "this needs one entry for each automaton");
    commands::Synchronisation made{vector.member("result") == nullptr ? "" : vector.string("result"), {}, vector.range};
    for (std::size_t i = 0; i < actions.size(); ++i) {
      if (actions[i].kind != "null") made.parts.push_back({i, actions[i].text});
    }
    system_.synchronisations.push_back(std::move(made));
  }

  void warn_of_blocked_actions(const SourceTree& composition) {
    std::set<std::pair<std::size_t, std::string>> possible;
    for (const auto& synchronisation : system_.synchronisations) {
      for (const auto& [module, action] : synchronisation.parts) possible.emplace(module, action);
    }
    for (std::size_t i = 0; i < system_.modules.size(); ++i) {
      for (const auto& [action, branches] : system_.modules[i].branches) {
        if (possible.contains({i, action})) continue;
        context_.diagnostics.report(msg::import_ignored, composition.items("elements")[i].range,
                                    fmt::format("the action '{}' of '{}', which is in none of the \"syncs\",", action,
                                                system_.modules[i].name));
      }
    }
  }

  const SourceTree& model_;
  Context& context_;
  commands::System system_;
  Scope globals_;
  std::map<std::string, const SourceTree*> automata_;
  Names module_names_;
  std::set<std::string> variables_;
  Transients transients_;
};

}  // namespace

Lines translate(Context& context) {
  const SourceTree model = parse_json(whole_file(context.sources, context.file));
  const SourceTree& version = model.get("jani-version");
  if (version.text != "1") unsupported(version.range, "version {} of JANI", version.text);
  const SourceTree& type = model.get("type");
  if (type.text != "ctmc") unsupported(type.range, "a model of the type '{}'", type.text);
  return ModelReader(model, context).translate();
}

}  // namespace sdesc::importer::jani
