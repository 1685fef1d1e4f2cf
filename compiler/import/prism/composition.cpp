#include "import/prism/composition.hpp"

#include <algorithm>
#include <set>

namespace sdesc::importer::prism {
namespace {

using Moves = std::vector<commands::Synchronisation>;
using Actions = std::set<std::string>;

constexpr std::size_t max_moves = 100'000;

Moves own_moves(const std::vector<commands::Module>& modules, std::size_t index, SourceRange place) {
  Moves moves;
  for (const auto& [action, branches] : modules[index].branches) moves.push_back({action, {{index, action}}, place});
  return moves;
}

Actions common_actions(const Moves& left, const Moves& right) {
  Actions known, common;
  for (const auto& move : left) known.insert(move.action);
  for (const auto& move : right) {
    if (!move.action.empty() && known.contains(move.action)) common.insert(move.action);
  }
  return common;
}

Moves in_parallel(const Moves& left, const Moves& right, const Actions& shared) {
  std::map<std::string, Moves> partners;
  for (const auto& move : right) {
    if (shared.contains(move.action)) partners[move.action].push_back(move);
  }
  Moves moves;
  for (const auto& move : left) {
    if (!shared.contains(move.action)) {
      moves.push_back(move);
      continue;
    }
    for (const auto& partner : partners[move.action]) {
      auto& parts = moves.emplace_back(move).parts;
      parts.insert(parts.end(), partner.parts.begin(), partner.parts.end());
    }
    if (moves.size() > max_moves) unsupported(move.place, "a system with over {} synchronisations", max_moves);
  }
  std::ranges::copy_if(right, std::back_inserter(moves),
                       [&](const auto& move) { return !shared.contains(move.action); });
  return moves;
}

Actions listed_actions(const SourceTree& process) {
  Actions actions;
  for (const SourceTree* name : process.all("name")) actions.insert(name->text);
  return actions;
}

/// Hiding, or renaming.
Moves relabelled(Moves moves, const SourceTree& process) {
  std::map<std::string, std::string> labels;
  const auto names = process.all("name");
  const bool hides = process.has("/");
  for (std::size_t i = 0; i < names.size(); i += hides ? 1 : 2)
    labels[names[i]->text] = hides ? "" : names[i + 1]->text;
  for (auto& move : moves) {
    if (labels.contains(move.action)) move.action = labels.at(move.action);
  }
  return moves;
}

Moves moves_of(const SourceTree& process, const std::vector<commands::Module>& modules, std::set<std::string>& used) {
  if (process.size() == 1) {
    const auto found = std::ranges::find(modules, process.text, &commands::Module::name);
    if (found == modules.end()) unknown(process.range, "module", process.text);
    if (!used.insert(process.text).second) invalid(process.range, "the system has '{}' twice", process.text);
    return own_moves(modules, found - modules.begin(), process.range);
  }
  const auto operands = process.all("process");
  Moves left = moves_of(*operands[0], modules, used);
  if (process.has("(")) return left;
  if (operands.size() == 1) return relabelled(std::move(left), process);
  const Moves right = moves_of(*operands[1], modules, used);
  return in_parallel(left, right, process.has("||") ? common_actions(left, right) : listed_actions(process));
}

}  // namespace

Moves synchronise(const SourceTree& model, const std::vector<commands::Module>& modules) {
  Moves moves;
  if (const SourceTree* system = model.find("system")) {
    std::set<std::string> used;
    moves = moves_of((*system)[1], modules, used);
    if (used.size() < modules.size()) invalid(system->range, "the system leaves out a module");
    return moves;
  }
  std::map<std::string, std::size_t> by_action;
  for (std::size_t i = 0; i < modules.size(); ++i) {
    for (const auto& move : own_moves(modules, i, model[0].range)) {
      const auto [entry, fresh] = by_action.try_emplace(move.action, moves.size());
      fresh || move.action.empty() ? moves.push_back(move) : moves[entry->second].parts.push_back(move.parts[0]);
    }
  }
  return moves;
}

}  // namespace sdesc::importer::prism
