#include "import/timenet/coloured_net.hpp"

#include <algorithm>
#include <ranges>
#include <set>

namespace sdesc::importer::timenet {
namespace {

using Order = ColouredPlace::Order;

/// Above every priority of the net, since choosing a binding takes no step of the net's own.
constexpr std::int64_t bookkeeping_priority = 1'000'000;

Expr method(const ColouredPlace& place, const std::string& function, Type result, std::vector<Expr> arguments = {}) {
  return call(place.name + "." + function, result, std::move(arguments));
}

void put(const ColouredPlace& place, const Tokens& tokens, Lines& lines) {
  if (!place.keeps_values) return lines.assign(place.size(), place.size() + tokens.count);
  const Lines push(method(place, "push", Type::other, {tokens.value}).str() + ";");
  if (tokens.count.number() == 1) return lines.add(push);
  lines.block("for _ in " + indices_below(tokens.count).str(), push);
}

Expr substituted(const Expr& value, const Expr& variable, const Expr& replacement) {
  if (value == variable) return replacement;
  std::vector<Expr> operands;
  for (const Expr& operand : value.operands()) operands.push_back(substituted(operand, variable, replacement));
  return {value.form(), value.text(), value.type(), std::move(operands)};
}

/// Who touches each place.
struct Neighbours {
  explicit Neighbours(const ColouredNet& net) : takers(net.places.size()), givers(net.places.size()) {
    for (const ColouredTransition& transition : net.transitions) {
      for (const InputArc& input : transition.inputs) takers[input.place].push_back(&transition);
      for (const OutputArc& output : transition.outputs) givers[output.place].push_back(&transition);
    }
    for (const ColouredPlace& place : net.places) sizes.insert(place.size().text());
  }

  std::vector<std::vector<const ColouredTransition*>> takers, givers;
  std::set<std::string> sizes;  ///< The names by which an expression reads the marking.
};

/// A place that is a queue shows only its next token. Any token of another place can be bound.
class ColouredWriter {
 public:
  ColouredWriter(const ColouredTransition& transition, const ColouredNet& net, const Neighbours& neighbours,
                 Context& context)
      : transition_(transition), net_(net), neighbours_(neighbours), context_(context) {
    for (const InputArc& input : transition.inputs) {
      if (!place(input).keeps_values) continue;
      if (input.count.number() != 1) unsupported(input.where, "an arc that takes several tokens whose values matter");
      (place(input).order == Order::random ? choices_ : heads_).push_back(&input);
    }
  }

  void write(Lines& lines) {
    if (!transition_.delay) return write_immediate(lines);
    const bool has_many_clocks = transition_.has_infinite_servers && !limits_to_one_clock();
    if (has_many_clocks && choices_.size() > 1) {
      unsupported(transition_.where, "an infinite server that chooses among the tokens of several places");
    }
    if (!choices_.empty() && !has_many_clocks && !transition_.takes_first) return write_with_held_binding(lines);
    if (!choices_.empty() && !has_many_clocks && has_constant_rate()) return write_with_search(lines);
    std::optional<Expr> servers = has_many_clocks ? counted_degree() : integer(1);
    if (!servers && choices_.empty()) servers = integer(1);
    EventHead head(transition_.name + bindings(), guard());
    add_timing(head, servers);
    lines.block(head.str(), action());
  }

 private:
  [[nodiscard]] const ColouredPlace& place(const InputArc& input) const { return net_.places[input.place]; }

  [[nodiscard]] bool limits_to_one_clock() const {
    return std::ranges::any_of(transition_.inputs,
                               [&](const InputArc& input) { return place(input).order != Order::random; });
  }

  /// How many firings the places that are counts allow at once.
  [[nodiscard]] std::optional<Expr> counted_degree() const {
    std::vector<Expr> limits;
    for (const InputArc& input : transition_.inputs) {
      const Expr size = place(input).size();
      if (!place(input).keeps_values)
        limits.push_back(input.count.number() == 1 ? size : call("div", Type::integer, {size, input.count}));
    }
    return mathematical("min", limits);
  }

  [[nodiscard]] std::string bindings() const {
    std::vector<std::string> parts;
    parts.reserve(choices_.size());
    for (const InputArc* input : choices_) parts.push_back(input->variable.str() + " in " + place(*input).name);
    return parts.empty() ? "" : " for " + joined(parts);
  }

  /// The value as a clause reads it, where the tokens at the heads of queues have no names.
  [[nodiscard]] Expr in_clause(Expr value) const {
    for (const InputArc* input : heads_) {
      value = substituted(value, input->variable, method(place(*input), "peek", input->variable.type()));
    }
    return value;
  }

  [[nodiscard]] Expr taken_from(std::size_t index) const {
    Expr count;
    for (const InputArc& input : transition_.inputs) count = input.place == index ? count + input.count : count;
    return count;
  }

  /// All but the local guard, and the presence of the tokens that are chosen.
  [[nodiscard]] Expr global_condition() const {
    Expr condition = truth(true);
    for (const InputArc& input : transition_.inputs) {
      if (std::ranges::count(choices_, &input) > 0) continue;
      condition = both(condition, infix(">=", place(input).size(), taken_from(input.place)));
    }
    std::map<std::size_t, Expr> given;
    for (const OutputArc& output : transition_.outputs) given[output.place] = given[output.place] + output.tokens.count;
    for (const auto& [index, count] : given) {
      const ColouredPlace& target = net_.places[index];
      if (target.capacity.number() == 0) continue;
      const Expr fits = infix("<=", target.size() + count - taken_from(index), target.capacity);
      condition = both(condition, either(equal(target.capacity, integer(0)), fits));
    }
    return both(condition, transition_.global_guard);
  }

  [[nodiscard]] Expr guard() const { return both(global_condition(), in_clause(transition_.local_guard)); }

  [[nodiscard]] Lines action(Lines lines = {}) const {
    for (const InputArc* input : heads_)
      lines.add(fmt::format("let {} = {}.peek();", input->variable.str(), place(*input).name));
    // What is put down may read the marking, as it is before the firing.
    std::vector<OutputArc> outputs = transition_.outputs;
    for (OutputArc& output : outputs) {
      hold(output.tokens.count, lines);
      if (net_.places[output.place].keeps_values) hold(output.tokens.value, lines);
    }
    for (const InputArc& input : transition_.inputs) {
      const ColouredPlace& source = place(input);
      if (!source.keeps_values) {
        lines.assign(source.size(), source.size() - input.count);
      } else {
        lines.add(source.name + (source.order == Order::random ? ".remove(" + input.variable.str() + ");" : ".pop();"));
      }
    }
    for (const OutputArc& output : outputs) put(net_.places[output.place], output.tokens, lines);
    return lines;
  }

  [[nodiscard]] bool reads_marking(const Expr& value) const {
    return std::ranges::any_of(value.names(),
                               [&](const std::string& name) { return neighbours_.sizes.contains(name); });
  }

  void hold(Expr& value, Lines& lines) const {
    if (!reads_marking(value)) return;
    const Expr held = name(context_.names.claim("given"), value.type());
    lines.add(fmt::format("let {} = {};", held.str(), value.str()));
    value = held;
  }

  /// A delay is drawn when the binding is found. `servers` is none for one clock for each binding.
  void add_timing(EventHead& head, const std::optional<Expr>& servers) const {
    add_timing(head, servers, in_clause(*transition_.delay));
  }

  void add_timing(EventHead& head, const std::optional<Expr>& servers, const Expr& delay) const {
    const bool is_markovian = delay.is(Expr::Form::call, "exponential") && !reads_marking(delay);
    if (is_markovian && choices_.empty()) {
      head.clause("rate", *servers / delay[0][0]);
      return;
    }
    is_markovian ? head.clause("rate", integer(1) / delay[0][0]) : head.clause("after", delay);
    if (servers && (servers->number() != 1 || !choices_.empty())) head.clause("servers", *servers);
    if (const auto rivals = rivals_for_heads(); !is_markovian && !rivals.empty())
      head.clause("reactivate on " + joined(rivals));
  }

  /// The transitions that take the token at the head of one of this transition's queues, or cover it.
  [[nodiscard]] std::vector<std::string> rivals_for_heads() const {
    std::set<const ColouredTransition*> others;
    for (const InputArc& input : transition_.inputs) {
      const auto &takers = neighbours_.takers[input.place], &givers = neighbours_.givers[input.place];
      if (place(input).order != Order::random) others.insert(takers.begin(), takers.end());
      if (place(input).order == Order::lifo) others.insert(givers.begin(), givers.end());
    }
    others.erase(&transition_);
    std::vector<std::string> rivals;
    std::ranges::transform(others, std::back_inserter(rivals), &ColouredTransition::name);
    return rivals;
  }

  [[nodiscard]] bool has_constant_rate() const {
    const Expr& delay = *transition_.delay;
    return delay.is(Expr::Form::call, "exponential") && context_.constants.cover(delay[0][0]);
  }

  /// With no memory in the clock, the first binding can be sought at the firing. Then the state alone tells what is
  /// enabled, which the splitting methods need.
  void write_with_search(Lines& lines) const {
    Expr fits = in_clause(transition_.local_guard);
    Lines firing = action(), search;
    firing.add("return;");
    search.guarded(fits, firing);
    for (const InputArc* input : choices_ | std::views::reverse) {
      Lines loop;
      loop.block(fmt::format("for {} in {}", input->variable.str(), place(*input).name), search);
      search = loop;
      fits = fits.is_true() ? positive(place(*input).size())
                            : call("any", Type::boolean,
                                   {generator(fits, input->variable.str(), name(place(*input).name, Type::other))});
    }
    const Expr mean = (*transition_.delay)[0][0];
    lines.block(EventHead(transition_.name, both(global_condition(), fits)).clause("rate", integer(1) / mean).str(),
                search);
  }

  /// The weight belongs to the transition, so its bindings share it.
  void write_immediate(Lines& lines) const {
    EventHead head(transition_.name + bindings(), guard());
    head.clause("priority", transition_.priority);
    Expr weight = in_clause(transition_.weight);
    if (!choices_.empty() && transition_.takes_first) head.clause("servers 1");
    if (!choices_.empty() && !transition_.takes_first) weight = weight / count_of_bindings();
    if (weight.number() != 1) head.clause("weight", weight);
    lines.block(head.str(), action());
  }

  [[nodiscard]] Expr count_of_bindings() const {
    Expr count = as_number(in_clause(transition_.local_guard));
    if (transition_.local_guard.is_true()) {
      for (const InputArc* input : choices_) count = count * place(*input).size();
      return count;
    }
    for (const InputArc* input : choices_) {
      const Expr other = name(context_.names.claim("other"), input->variable.type());
      count =
          generator(substituted(count, input->variable, other), other.text(), name(place(*input).name, Type::other));
    }
    return call("sum", Type::integer, {count});
  }

  /// A single server picks one of its bindings at random, and keeps it for as long as it is enabled.
  void write_with_held_binding(Lines& lines) {
    const std::string& own = transition_.name;
    const Expr is_bound = name(context_.names.claim(own + "_is_bound"), Type::boolean);
    lines.add(fmt::format("state {}: bool = false;", is_bound.str()));
    Lines bind(is_bound.str() + " = true;"), release(is_bound.str() + " = false;"), recall;
    Expr holds = global_condition(), local = in_clause(transition_.local_guard), delay = in_clause(*transition_.delay);
    for (const InputArc* input : choices_) {
      const ColouredPlace held{context_.names.claim(own + "_" + input->variable.text())};
      const Expr token = method(held, "peek", input->variable.type());
      lines.add(fmt::format("state {}: queue<{}>;", held.name, place(*input).type));
      bind.add(method(held, "push", Type::other, {input->variable}).str() + ";");
      release.add(held.name + ".pop();");
      recall.add(fmt::format("let {} = {};", input->variable.str(), token.str()));
      holds = both(holds, method(place(*input), "contains", Type::boolean, {token}));
      local = substituted(local, input->variable, token);
      delay = substituted(delay, input->variable, token);
    }
    holds = both(holds, local);
    const auto bookkeeping = [&](const std::string& head, const Expr& guard, const Lines& body) {
      lines.block(EventHead(head, guard).clause("priority", integer(bookkeeping_priority)).str(), body);
    };
    bookkeeping(context_.names.claim(own + "_bind") + bindings(), both(negation(is_bound), guard()), bind);
    bookkeeping(context_.names.claim(own + "_release"), both(is_bound, negation(holds)), release);
    recall.add(release);
    choices_.clear();
    EventHead head(own, both(is_bound, holds));
    add_timing(head, integer(1), delay);
    lines.block(head.str(), action(recall));
  }

  const ColouredTransition& transition_;
  const ColouredNet& net_;
  const Neighbours& neighbours_;
  Context& context_;
  std::vector<const InputArc*> choices_, heads_;
};

/// A bag goes through its tokens by value, so a place from which the first token is taken must be a queue.
const char* container_of(const ColouredPlace& place, const std::vector<const ColouredTransition*>& takers) {
  if (place.order != Order::random) return place.order == Order::fifo ? "queue" : "stack";
  return std::ranges::any_of(takers, &ColouredTransition::takes_first) ? "queue" : "bag";
}

/// The variables whose values the transition needs.
std::set<std::string> telling_variables(const ColouredTransition& transition, const ColouredNet& net) {
  std::vector<Expr> values = {transition.local_guard, transition.weight, transition.delay.value_or(Expr())};
  for (const OutputArc& output : transition.outputs) {
    values.push_back(output.tokens.count);
    if (net.places[output.place].keeps_values) values.push_back(output.tokens.value);
  }
  return list(values).names();
}

}  // namespace

Expr ColouredPlace::size() const {
  return keeps_values ? method(*this, "len", Type::integer) : importer::name(name, Type::integer);
}

void find_telling_places(ColouredNet& net) {
  const Neighbours neighbours(net);
  std::vector<const ColouredTransition*> pending;
  pending.reserve(net.transitions.size());
  for (const ColouredTransition& transition : net.transitions) pending.push_back(&transition);
  while (!pending.empty()) {
    const ColouredTransition& transition = *pending.back();
    pending.pop_back();
    const std::set<std::string> needed = telling_variables(transition, net);
    for (const InputArc& input : transition.inputs) {
      if (!needed.contains(input.variable.text()) || std::exchange(net.places[input.place].keeps_values, true))
        continue;
      pending.insert(pending.end(), neighbours.givers[input.place].begin(), neighbours.givers[input.place].end());
    }
  }
}

Lines write(const ColouredNet& net, Context& context) {
  const Neighbours neighbours(net);
  Lines text, start, transitions;
  for (const ColouredPlace& place : net.places) {
    Expr count;
    for (const Tokens& tokens : place.initial) {
      const bool adds_up = count.number() && tokens.count.number();
      count = adds_up ? as_whole(real(*count.number() + *tokens.count.number())) : count + tokens.count;
      if (place.keeps_values) put(place, tokens, start);
    }
    const char* container = container_of(place, neighbours.takers[&place - net.places.data()]);
    text.add(place.keeps_values ? fmt::format("state {}: {}<{}>;", place.name, container, place.type)
                                : fmt::format("state {}: int = {};", place.name, count.str()));
  }
  if (!start.empty()) text.block("init", start);
  for (const ColouredTransition& transition : net.transitions) {
    context.attempt(transition.where, [&] { ColouredWriter(transition, net, neighbours, context).write(transitions); });
  }
  text.paragraph(transitions);
  return text;
}

}  // namespace sdesc::importer::timenet
