// Plain simulation: the trajectories that run side by side in the lanes of the model's kernel.
#pragma once

#include <bit>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "model/program.hpp"

namespace sdes {

namespace abi {
struct Toll;
}

/// A set of lanes, one bit each.
using LaneSet = std::uint64_t;

inline bool has_lane(LaneSet lanes, int lane) { return (lanes >> lane & 1) != 0; }

template <class Visit>
void each_lane(LaneSet lanes, Visit visit) {
  for (; lanes != 0; lanes &= lanes - 1) visit(std::countr_zero(lanes));
}

/// How far `Batch::advance` goes.
struct Leg {
  /// The time at which each lane stops, after all firings due then; may be infinite. A lane never goes back.
  std::span<const double> until;
  LaneSet lanes = ~LaneSet{0};  ///< The others stand still.
  /// If not empty, a flag for each watch: a lane also stops once all the flagged watches are decided.
  std::span<const std::uint8_t> awaited;
  /// At most this many firings in each lane. Rewards are plain sums and times are relative to the start of a call, so
  /// some thousands keep full accuracy, and cost nothing measurable.
  std::int64_t steps = 4096;
};

struct Progress {
  LaneSet unfinished = 0;  ///< They ran out of steps, and stand just after a step. Call again to go on.
  /// Nothing can fire in them any more. They have moved to `until` if that is finite; if not, they have stayed.
  LaneSet dead = 0;
  std::int64_t firings = 0;
};

enum class Verdict : std::uint8_t { pending, reached, stopped };

/// What the lanes have seen. An array holds item `i` of lane `l` at `i * lanes + l`.
struct Readings {
  std::vector<double> now;          ///< By lane.
  std::vector<double> rate;         ///< By reward: its rate in the present state.
  std::vector<double> earned;       ///< By reward: rate and impulses since the last reading.
  std::vector<double> tally_count;  ///< By tally: since the last reading.
  std::vector<double> tally_sum;
  std::vector<Verdict> verdict;      ///< By watch.
  std::vector<double> decided_at;    ///< By watch, once it is decided.
  std::vector<double> earned_until;  ///< By watch with a reward: from time 0 until it was decided.
};

/// Is told of the calls to batches, on the threads that make them, to repeat them. `batch` tells them apart.
class BatchTap {
 public:
  virtual ~BatchTap() = default;
  virtual void starting(const void* batch, const Configuration& configuration, std::uint64_t seed, std::uint64_t first,
                        LaneSet lanes, std::int64_t substitutes) = 0;
  /// The lanes get the replications from `first` on.
  virtual void substituting(const void* batch, LaneSet lanes, std::uint64_t first) = 0;
  virtual void advancing(const void* batch, const Leg& leg) = 0;
  virtual void advanced(const void* batch, const Progress& progress) = 0;
  virtual void closing(const void* batch) noexcept = 0;
};

/// One thread at a time may use a batch. What happens in it depends only on the seed, the first replication and the
/// calls made since `start`. After a `ModelError` from any call, only `start` may follow.
class Batch {
 public:
  explicit Batch(const Configuration& configuration);
  /// For the simultaneous kernel: lane `l` has configuration `l`, and all lanes the same replication. None counts as
  /// memoryless, and events are not recorded.
  explicit Batch(std::vector<const Configuration*> block);
  Batch(Batch&&) noexcept;
  Batch& operator=(Batch&&) noexcept;
  ~Batch();

  [[nodiscard]] int lanes() const;
  [[nodiscard]] const Configuration& configuration(int lane) const;

  /// Puts replication `first + l` in each lane `l` of `lanes`, at time 0, before any firing. Other lanes are unused.
  /// So many further replications may follow by `substitute`, if the kernel is the dense one in lanes.
  void start(std::uint64_t seed, std::uint64_t first, LaneSet lanes = ~LaneSet{0}, std::int64_t substitutes = 0);
  /// Ends the runs in these lanes, and puts the next replications there, in order. Their start observes nothing.
  void substitute(LaneSet lanes);
  /// Not of the simultaneous kernel.
  [[nodiscard]] std::uint64_t replication(int lane) const;
  Progress advance(const Leg& leg);
  /// Costs time in proportion to the number of rewards, watches and tallies. Valid until the next call.
  const Readings& read();

  /// The lane's state vector (see `VariableInfo`).
  void snapshot(int lane, std::vector<Cell>& state) const;
  /// The lanes that hold no clock with a memory: their future depends on their state vector alone, if the model does
  /// not read `now`.
  [[nodiscard]] LaneSet memoryless() const;

  /// Of the simultaneous kernel.
  [[nodiscard]] const abi::Toll& toll() const;

  /// From now on, keeps track of `last_event`.
  void record_events();
  /// The event that the lane fired last in the latest `advance`; -1 if it fired none.
  [[nodiscard]] std::int64_t last_event(int lane) const;

  /// From now on, hands over each observation as well as counting it.
  void on_observation(std::function<void(int lane, std::int64_t tally, double value)> sink);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace sdes
