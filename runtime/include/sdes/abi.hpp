// The contract between generated code, the kernels and the rest of the runtime.
//
// All that a trajectory needs is one block: a `Header`, the lane registers, the configuration's cells, and then what
// the compiler lays out for the model. A scalar of the state takes one element for each lane, side by side.
#pragma once

#include <cstdint>

#include "sdes/description.hpp"

namespace sdes {
class Container;
class Host;
class Schedule;
}  // namespace sdes

namespace sdes::abi {

struct alignas(64) Header {
  Host* host;
  std::int64_t* fired;          ///< If not null, each lane's event is written there as it fires.
  std::int64_t observing;       ///< Whether the host wants each observation.
  const std::uint8_t* awaited;  ///< A flag for each watch.
  std::int64_t firings_per_instant;
  void* stock;           ///< Variates that were drawn ahead: those of the race, then delays.
  std::int64_t stocked;  ///< One lane: how many of the race's are left.

  // The rest is for one lane only.
  Container** containers;       ///< In the order of the state vector. Each begins with its length, an int64.
  const Cell* const* elements;  ///< For each binding of the present mode: the element's serial number, then its cells.
  Schedule* schedule;
  std::int64_t undecided;  ///< How many awaited watches are pending.
  double elapsed;          ///< The sum of all waits, which `elapsed_error` compensates.
  double elapsed_error;
};

/// The vectors that follow the header. Model time is `origin + time`, and clocks count from `origin`.
enum class Register : std::uint8_t { origin, time, streak, generator, end = generator + 4 };

constexpr std::int64_t offset(Register vector, std::int64_t lanes) {
  return static_cast<std::int64_t>(sizeof(Header)) + static_cast<std::int64_t>(vector) * lanes * 8;
}
constexpr std::int64_t configuration_offset(std::int64_t lanes) { return offset(Register::end, lanes); }

/// Times this close, relatively, are the same time: three delays of 0.1 tie with one of 0.3.
inline constexpr double time_tolerance = 0x1p-50;
/// A delay below this share of `time` would lose too many digits, so the origin moves up to the present first.
inline constexpr double least_delay_share = 0x1p-26;
/// A clock at or past this time never fires. A rate this high counts as infinite.
inline constexpr double never = 1e300;
inline constexpr const char* zero_weights = "the weights of the events in a tie are all zero";
inline constexpr std::int64_t race_stock_bytes = 2304;
/// In lanes, the race's stock is so many vectors.
inline constexpr std::int64_t race_stock_vectors = 4;
inline constexpr int max_pools = 4;
inline constexpr int max_bindings = 16;

/// Sizes, offsets in the block, and what the model uses. Kernels see these as constants.
struct Facts {
  std::int64_t lanes, sparse;
  std::int64_t block_bytes, scratch_bytes, stock_bytes, probe_bytes;
  std::int64_t configuration_cells, state_cells;
  std::int64_t events, rewards;  ///< Counting members. The rewards that only guide rare-event methods are left out.

  // Offsets of arrays by reward, tally and watch. Verdicts are int64, the rest doubles.
  std::int64_t earned, rate, since, since_error, tally_count, tally_sum, verdict, decided_at, earned_until;

  std::int64_t rate_events, clock_events, immediate_events;  ///< Counting members.
  std::int64_t thinned, reactivating, bindings;              ///< Whether any event is of the sort.
  std::int64_t weighted_ties;  ///< Whether a priority, a weight or a count of servers bears on ties.

  // The dense kernel's clocks: an array of times, infinite where none runs, and of the time left to those that resume.
  std::int64_t clocks, clock_count;

  // The sparse kernel's tables.
  std::int64_t leaves, watched_cells, pools;
  std::int64_t pool_first[max_pools], pool_size[max_pools];
};

/// Where a state variable lies in the kernel's block. The probe's block holds the state vector itself.
struct Field {
  std::int64_t offset, bytes, cells;
};

/// The two sides of `Batch::advance`.
struct Request {
  const double* until;
  std::uint64_t lanes;
  std::int64_t steps, awaiting;
  std::uint64_t unfinished, dead;
  std::int64_t firings;
};

/// What the sparse kernel offers for events with bindings. The last three read `Header::elements`.
struct ModeCode {
  /// Writes the number of each binding's container, and returns how many there are. Works on a probe's block too.
  std::int64_t (*bindings)(Header*, std::int64_t event, std::int64_t* containers);
  std::int64_t (*guard)(Header*, std::int64_t event);  ///< Gives -1 if it is false for every mode.
  std::int64_t (*servers)(Header*, std::int64_t event);
  /// Gives the mode that `owner` stands for its clock or rate, or takes that away. Repeating it is harmless.
  void (*schedule)(Header*, std::int64_t event, std::int64_t owner, std::int64_t running);
};

/// The scalar, step-by-step variant of the model's code, behind `Explorer`.
struct Probe {
  /// `given` holds the cells of each param, or null for its default.
  void (*configure)(Header*, const Cell* const* given, double* settings);
  void (*init)(Header*);
  /// `sdes_offer` is given the rate of one server.
  void (*offers)(Header*);                          ///< Calls `sdes_offer`, or `sdes_offer_modes` for bindings.
  void (*offer_mode)(Header*, std::int64_t event);  ///< Calls `sdes_offer` if the mode passes the guard.
  std::int64_t (*bindings)(Header*, std::int64_t event, std::int64_t* containers);
  double (*priority)(Header*, std::int64_t event);
  double (*weight)(Header*, std::int64_t event);
  double (*present_rate)(Header*, std::int64_t event);
  void (*delay)(Header*, std::int64_t event);  ///< Calls `sdes_report_dist`, as does the next.
  void (*bias)(Header*, std::int64_t event);
  std::int64_t (*reactivated)(Header*, std::int64_t event, std::int64_t fired);
  void (*fire)(Header*, std::int64_t event);
  double (*reward_rate)(Header*, std::int64_t reward);
  std::int64_t (*goal)(Header*, std::int64_t watch);
  std::int64_t (*stop)(Header*, std::int64_t watch);
  std::int64_t (*watched_reward)(Header*, std::int64_t watch);
  /// One more than the site whose message is the first false part of the guard; 0 if there is none.
  std::int64_t (*why_not)(Header*, std::int64_t event);
};

/// The start of the message with which the simultaneous kernel fails if it cannot bound a delay's hazard.
inline constexpr const char* unbounded_hazard = "the hazard of the delay is unbounded";
inline constexpr std::int64_t race_bytes = race_stock_bytes + 2048;

/// What the simultaneous kernel has done since the start.
struct Toll {
  std::int64_t steps;
  double shared;             ///< Rough nanoseconds for its firings.
  double separate;           ///< The same, had they happened in separate runs.
  std::int64_t firings[32];  ///< By lane.
};

/// What the simultaneous kernel needs besides its `Facts`. Its `clocks` are the times at which they had the age 0.
struct BlockLayout {
  std::int64_t race, toll;  ///< Offsets, as are the next two.
  std::int64_t enabled;     ///< A set of lanes for each event.
  std::int64_t bounds;      ///< A double for each leaf.
  std::int64_t watches;     ///< Counting members.
};

/// The variant with a configuration in each lane, whose cells lie side by side as those of the state do.
struct Simultaneous {
  const char* obstacle;  ///< If it is not empty, it tells why all the rest is null.
  const Facts* facts;
  const BlockLayout* layout;
  const Field* fields;
  void (*start)(Header*, std::uint64_t seed, std::uint64_t replication, std::uint64_t lanes);
  void (*advance)(Header*, Request*);
};

struct Exports {
  const char* description;
  const Facts* facts;
  const Field* fields;  ///< One for each state variable that is not a container.
  const Probe* probe;
  const Simultaneous* simultaneous;
  void (*start)(Header*, std::uint64_t seed, std::uint64_t first_stream);
  void (*advance)(Header*, Request*);
  void (*subscribe)(Header*);  ///< Sparse only: calls `sdes_subscribe` for each reader that needs the table.
  ModeCode modes;              ///< Sparse only.
};

}  // namespace sdes::abi
