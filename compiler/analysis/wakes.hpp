// For the sparse kernel: whom a write to each variable must refresh.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "analysis/effects.hpp"

namespace sdesc::analysis {

struct Plan;

enum class ReaderKind : std::uint8_t { event, reward, watch, invariant };

/// A family that reads the state. The members of all readers are numbered together, the events first.
struct Reader {
  ReaderKind kind{};
  std::size_t position = 0;  ///< In the model's table of that kind.
  const model::Family* family = nullptr;
  std::int64_t first = 0;
};

struct Subscription {
  std::size_t reader = 0;
  Indices indices;
};

/// Readers of a whole variable that are too many to call one by one. They subscribe to cells that nothing writes.
struct Roster {
  struct Entry {
    std::size_t reader = 0;
    model::ExprPtr value;  ///< That of its gate, whose low bits tell its cell; null without one.
  };
  std::optional<model::VarId> gate;  ///< The variable of all the entries' gates.
  std::vector<Entry> entries;
  std::int64_t first_cell = 0, cells = 1;  ///< A power of two.
};

/// An element is what lies under all of a variable's array dimensions. The kernel's log has a cell that stands for the
/// whole variable, and then one for each element if any reader tells them apart.
struct VariableReaders {
  std::vector<std::size_t> whole;    ///< Any write refreshes all their members.
  std::vector<Subscription> direct;  ///< The member follows from the element: each index is `i + c`, a literal or null.
  std::vector<Subscription> tabled;  ///< The members are looked up. No index is null.
  std::vector<Roster> rosters;
  std::int64_t first_cell = 0;

  [[nodiscard]] bool as_whole() const { return !whole.empty() || !rosters.empty(); }
  [[nodiscard]] bool by_element() const { return !direct.empty() || !tabled.empty(); }
};

struct Wakes {
  std::vector<Reader> readers;
  std::vector<VariableReaders> variables;
  std::int64_t log_cells = 0, cells = 0;  ///< Those of the rosters follow those of the log.
};

std::vector<Reader> list_readers(const model::Model& model, const Plan& plan);
/// The code whose value a kernel keeps. A delay is drawn once.
std::vector<model::ExprPtr> kept_code(const Reader& reader);

Wakes find_wakes(const model::Model& model, const Plan& plan, EffectFinder& effects);

}  // namespace sdesc::analysis
