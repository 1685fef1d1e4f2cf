// A sequential component becomes a variable, and an array of them a count for each local state. A cooperation becomes
// one event, which runs at the smaller apparent rate and lets each side choose among its activities (Hillston, "A
// Compositional Approach to Performance Modelling", 1996).
#include "import/pepa/pepa.hpp"

#include <algorithm>
#include <set>

#include "import/pepa/component.hpp"

namespace sdesc::importer::pepa {
namespace {

constexpr int max_components = 5000;
constexpr std::size_t longest_inline_rate = 30;

/// One way in which a part of the system does an action. In a given state at most one of the rates is not zero.
struct Move {
  Expr active, passive;
  Lines effect;
};

using Moves = std::map<std::string, std::vector<Move>>;  ///< By action.

bool is_zero(const Expr& rate) { return rate.number() == 0; }

Expr least(const Expr& left, const Expr& right) {
  return is_zero(left) || is_zero(right) ? integer(0) : *mathematical("min", {left, right});
}

void append(std::vector<Move>& moves, const std::vector<Move>& more) {
  moves.insert(moves.end(), more.begin(), more.end());
}

std::set<std::string> listed_actions(const SourceTree& tree) {
  std::set<std::string> actions;
  for (const SourceTree* action : tree.all("action")) actions.insert(action->text);
  return actions;
}

class SystemReader {
 public:
  SystemReader(const SourceTree& model, Context& context) : context_(context), definitions_(model, context) {}

  Lines translate(const SourceTree& system) {
    Lines text, events, rewards;
    std::vector<std::pair<std::string, Expr>> throughputs;
    for (const auto& [action, moves] : moves_of(system)) {
      const std::vector<std::string> names = add_events(action, moves, events);
      if (!names.empty()) throughputs.emplace_back(action, firings(action, names, rewards));
    }
    for (const Population& population : populations_) {
      context_.measure("mean_" + population.name, system.range, [&] { return term("steady", {population.count}); });
    }
    for (const auto& [action, count] : throughputs) {
      context_.measure("throughput_" + action, system.range, [&] { return term("steady", {count}); });
    }
    text.paragraph(states_);
    text.paragraph(functions_, "Apparent rates, and the weights of passive activities");
    text.paragraph(invariants_,
                   "PEPA gives no rate to an action that stays passive, or is active and passive at once.");
    text.paragraph(events);
    text.paragraph(rewards);
    return text;
  }

 private:
  struct Population {
    std::string name;
    Expr count;
  };

  Moves moves_of(const SourceTree& process) {
    if (++components_ > max_components) unsupported(process.range, "a system that contains itself, or is this large,");
    if (definitions_.is_sequential(process)) return component(process);
    const SourceTree& tree = definitions_.unfolded(process);
    if (tree.has("[")) return array(tree[0], as_whole(definitions_.read(tree[2])));
    Moves left = moves_of(tree[0]);
    if (tree.has("/")) return hide(std::move(left), listed_actions(tree[2]));
    return cooperate(std::move(left), moves_of(tree[2]), tree[1]);
  }

  Moves component(const SourceTree& process) {
    const std::vector<LocalState> states = definitions_.derivatives(process);
    const Expr variable = name(context_.names.claim(states[0].name), Type::other);
    const Expr type = name(context_.names.claim(variable.text() + "_State"), Type::other);
    Names names;
    std::vector<std::string> members;
    members.reserve(states.size());
    for (const LocalState& state : states) members.push_back(names.claim(state.name));
    const auto value = [&](std::size_t i) { return member(type, members[i], Type::other); };
    Lines lines(fmt::format("enum {} {{ {} }}", type.str(), joined(members)));
    lines.add(fmt::format("state {}: {} = {};", variable.str(), type.str(), value(0).str()));
    states_.paragraph(lines);

    Moves moves;
    for (std::size_t i = 0; i < states.size(); ++i) {
      const Expr is_here = equal(variable, value(i));
      count(states[i], is_here);
      for (const Activity& activity : states[i].activities) {
        Lines effect;
        if (activity.target != i) effect.assign(variable, value(activity.target));
        add_move(moves, activity, conditional(is_here, activity.rate, integer(0)), effect);
      }
    }
    return moves;
  }

  Moves array(const SourceTree& process, const Expr& size) {
    if (size.number().value_or(0) < 0) invalid(process.range, "an array cannot have a negative size");
    if (!definitions_.is_sequential(process)) return copies(process, size);
    const std::vector<LocalState> states = definitions_.derivatives(process);
    std::vector<Expr> counts;
    Lines lines;
    for (const LocalState& state : states) {
      counts.push_back(name(context_.names.claim(state.name), Type::integer));
      lines.add(fmt::format("state {}: int = {};", counts.back().str(), counts.size() == 1 ? size.str() : "0"));
      count(state, counts.back());
    }
    states_.paragraph(lines);

    Moves moves;
    for (std::size_t i = 0; i < states.size(); ++i) {
      for (const Activity& activity : states[i].activities) {
        Lines effect;
        if (activity.target != i) {
          effect.assign(counts[i], counts[i] - integer(1));
          effect.assign(counts[activity.target], counts[activity.target] + integer(1));
        }
        add_move(moves, activity, counts[i] * activity.rate, effect);
      }
    }
    return moves;
  }

  Moves copies(const SourceTree& process, const Expr& size) {
    if (!size.number()) unsupported(process.range, "an array of cooperations whose size is not a number");
    Moves moves;
    for (int i = 0; i < *size.number(); ++i) {
      for (const auto& [action, more] : moves_of(process)) append(moves[action], more);
    }
    return moves;
  }

  static void add_move(Moves& moves, const Activity& activity, const Expr& rate, const Lines& effect) {
    moves[activity.action].push_back(
        {activity.is_passive ? Expr() : rate, activity.is_passive ? rate : Expr(), effect});
  }

  void count(const LocalState& state, const Expr& number) {
    const auto [entry, fresh] = population_of_term_.try_emplace(state.term, populations_.size());
    if (fresh) return populations_.push_back({state.name, number});
    Expr& total = populations_[entry->second].count;
    total = as_number(total) + as_number(number);
  }

  static Moves hide(Moves moves, const std::set<std::string>& actions) {
    for (const std::string& action : actions) {
      if (auto hidden = moves.extract(action)) append(moves["tau"], hidden.mapped());
    }
    return moves;
  }

  Moves cooperate(Moves left, Moves right, const SourceTree& cooperation) {
    std::set<std::string> shared = listed_actions(cooperation);
    if (shared.contains("tau")) invalid(cooperation.range, "there is no cooperation on 'tau'");
    for (const auto& [action, moves] : right) {
      if (cooperation.has("*") && action != "tau" && left.contains(action)) shared.insert(action);
    }
    for (const std::string& action : shared) {
      const auto mine = left.extract(action), yours = right.extract(action);
      if (mine && yours) left[action] = {together(apparent(action, mine.mapped()), apparent(action, yours.mapped()))};
    }
    for (const auto& [action, moves] : right) append(left[action], moves);
    return left;
  }

  static Move together(Move left, const Move& right) {
    const Expr active =
        conditional(positive(left.passive), right.active,
                    conditional(positive(right.passive), left.active, least(left.active, right.active)));
    left.effect.add(right.effect);
    return {active, least(left.passive, right.passive), left.effect};
  }

  /// All of one side's moves as one.
  Move apparent(const std::string& action, const std::vector<Move>& moves) {
    Move sum;
    std::vector<std::pair<Expr, Lines>> cases;
    for (const Move& move : moves) {
      sum.active = sum.active + move.active;
      sum.passive = sum.passive + move.passive;
      cases.emplace_back(move.active + move.passive, move.effect);
    }
    sum.effect.choose(cases);
    sum.active = shortened(action + "_rate", sum.active);
    sum.passive = shortened(action + "_weight", sum.passive);
    if (moves.size() > 1) require(either(equal(sum.active, integer(0)), equal(sum.passive, integer(0))));
    return sum;
  }

  Expr shortened(const std::string& wanted, const Expr& rate) {
    if (rate.str().size() <= longest_inline_rate) return rate;
    const std::string function = context_.names.claim(wanted);
    functions_.function(function + "() -> real", rate);
    return call(function, Type::real);
  }

  void require(const Expr& condition) {
    if (!condition.is_true()) invariants_.add("invariant " + condition.str() + ";");
  }

  std::vector<std::string> add_events(const std::string& action, const std::vector<Move>& moves, Lines& events) {
    std::vector<std::string> names;
    for (const auto& [active, passive, effect] : moves) {
      require(equal(passive, integer(0)));
      if (is_zero(active)) continue;
      names.push_back(
          context_.names.claim(moves.size() == 1 ? action : fmt::format("{}_{}", action, names.size() + 1)));
      const bool guarded = active.form() == Expr::Form::conditional && is_zero(active[2]);
      events.block(
          EventHead(names.back(), guarded ? active[0] : truth(true)).clause("rate", guarded ? active[1] : active).str(),
          effect);
    }
    return names;
  }

  Expr firings(const std::string& action, const std::vector<std::string>& events, Lines& rewards) {
    if (events.size() == 1) return term("fired", {name(events[0], Type::other)});
    const std::string reward = context_.names.claim(action);
    rewards.block("reward " + reward, Lines("on " + joined(events) + ": 1;"));
    return name(reward, Type::real);
  }

  Context& context_;
  Definitions definitions_;
  Lines states_, functions_, invariants_;
  std::vector<Population> populations_;
  std::map<std::string, std::size_t> population_of_term_;
  int components_ = 0;
};

}  // namespace

Lines translate(Context& context) {
  const SourceTree model = parse(Syntax::pepa, whole_file(context.sources, context.file));
  return SystemReader(model, context).translate(*model.find("process"));
}

}  // namespace sdesc::importer::pepa
