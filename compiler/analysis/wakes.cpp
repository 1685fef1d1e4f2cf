#include "analysis/wakes.hpp"

#include <algorithm>
#include <bit>
#include <map>
#include <span>

#include "analysis/gates.hpp"
#include "analysis/plan.hpp"

namespace sdesc::analysis {

using namespace model;

namespace {

/// With more readers than this, asking each one costs more than a table.
constexpr std::size_t most_direct = 12;
/// So many members with gates on one variable get a roster, and so many readers without.
constexpr std::int64_t least_gated = 8, least_ungated = 64;

bool invertible(const ExprPtr& index) { return !index || index->op == Op::literal || as_shifted_local(*index); }

void subscribe(VariableReaders& readers, std::size_t reader, std::vector<Indices> accesses) {
  const auto direct = [&](const Indices& indices) {
    return readers.direct.size() < most_direct && std::ranges::all_of(indices, invertible);
  };
  for (Indices& indices : accesses) {
    if (!direct(indices)) indices.erase(std::ranges::find(indices, nullptr), indices.end());
    if (indices.empty()) {
      readers.whole.push_back(reader);
      return;
    }
    (direct(indices) ? readers.direct : readers.tabled).push_back({reader, std::move(indices)});
  }
}

/// Moves what it can of `readers.whole` to rosters. `gates` is by event. Invariants stay, so that they come first.
void draw_up_rosters(Wakes& wakes, VariableReaders& readers, const std::vector<std::optional<Gate>>& gates) {
  std::map<std::optional<VarId>, Roster> rosters;
  std::map<std::optional<VarId>, std::int64_t> members;
  for (const std::size_t number : readers.whole) {
    const Reader& reader = wakes.readers[number];
    const std::optional<Gate> gate = reader.kind == ReaderKind::event ? gates[reader.position] : std::nullopt;
    if (reader.kind == ReaderKind::invariant || (!gate && reader.family->size() != 1)) continue;
    const auto variable = gate ? std::optional(gate->variable) : std::nullopt;
    rosters[variable].entries.push_back({number, gate ? gate->value : nullptr});
    members[variable] += reader.family->size();
  }
  std::set<std::size_t> listed;
  for (auto& [gate, roster] : rosters) {
    if (members[gate] < (gate ? least_gated : least_ungated)) continue;
    roster.gate = gate;
    roster.cells = gate ? static_cast<std::int64_t>(std::bit_ceil<std::uint64_t>(members[gate])) : 1;
    roster.first_cell = std::exchange(wakes.cells, wakes.cells + roster.cells);
    for (const Roster::Entry& entry : roster.entries) listed.insert(entry.reader);
    readers.rosters.push_back(std::move(roster));
  }
  std::erase_if(readers.whole, [&](std::size_t number) { return listed.contains(number); });
}

}  // namespace

std::vector<Reader> list_readers(const Model& model, const Plan& plan) {
  std::vector<Reader> readers;
  std::int64_t first = 0;
  const auto add = [&](ReaderKind kind, const auto& families) {
    std::size_t position = 0;
    for (const Family& family : families) {
      readers.push_back({kind, position++, &family, first});
      first += family.size();
    }
  };
  add(ReaderKind::event, model.events);
  add(ReaderKind::reward, std::span(model.rewards).first(plan.simulated_rewards));
  add(ReaderKind::watch, model.watches);
  add(ReaderKind::invariant, model.invariants);
  return readers;
}

std::vector<ExprPtr> kept_code(const Reader& reader) {
  switch (reader.kind) {
    case ReaderKind::event: {
      const auto& event = static_cast<const Event&>(*reader.family);
      return {event.guard, event.servers, event.reactivate, event.bound ? event.bound : event.rate};
    }
    case ReaderKind::reward: return {static_cast<const Reward&>(*reader.family).rate};
    case ReaderKind::watch:
      return {static_cast<const Watch&>(*reader.family).goal, static_cast<const Watch&>(*reader.family).stop};
    case ReaderKind::invariant: return {static_cast<const Invariant&>(*reader.family).condition};
  }
  return {};
}

Wakes find_wakes(const Model& model, const Plan& plan, EffectFinder& effects) {
  Wakes wakes{list_readers(model, plan), std::vector<VariableReaders>(model.variables.size())};
  // Backwards, so that a broken invariant is reported before any error that follows from it.
  for (std::size_t number = wakes.readers.size(); number-- > 0;) {
    const Reader& reader = wakes.readers[number];
    std::vector<ExprPtr> code = kept_code(reader);
    // Of a pool only the guard is kept: its rate is evaluated at every step.
    if (reader.kind == ReaderKind::event && plan.events[reader.position].pool >= 0) code.resize(1);
    for (const auto& [variable, accesses] : effects.of(code, *reader.family).reads) {
      subscribe(wakes.variables[static_cast<std::size_t>(variable)], number, accesses);
    }
  }
  std::size_t position = 0;
  for (const Variable& variable : model.variables) {
    VariableReaders& readers = wakes.variables[position++];
    readers.first_cell = wakes.cells;
    wakes.cells += 1 + (readers.by_element() ? elements(*variable.type) : 0);
  }
  wakes.log_cells = wakes.cells;
  std::vector<std::optional<Gate>> gates;
  for (const Event& event : model.events) gates.push_back(gate_of(model, event, plan.ranges));
  for (VariableReaders& readers : wakes.variables) draw_up_rosters(wakes, readers, gates);
  return wakes;
}

}  // namespace sdesc::analysis
