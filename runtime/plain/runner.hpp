// A batch that is driven on behalf of a unit of work.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "method/team.hpp"
#include "model/batch.hpp"
#include "stats/moments.hpp"

namespace sdes {

/// Keeps compensated totals of all that the lanes earn and observe, and reports their firings to the unit.
class Runner {
 public:
  explicit Runner(const Configuration& configuration) : Runner(Batch(configuration)) {}
  explicit Runner(Batch batch);

  /// Starts `count` replications, of which those past one for each lane wait to be substitutes.
  void start(Unit& unit, std::uint64_t seed, std::uint64_t first, std::int64_t count);
  /// The first of these lanes, as far as there are substitutes for them.
  [[nodiscard]] LaneSet replaceable(LaneSet lanes) const;
  /// As `Batch::substitute`. The totals go on.
  void substitute(LaneSet lanes);
  [[nodiscard]] std::int64_t waiting() const { return waiting_; }
  /// Sets the totals to 0.
  void forget();

  /// At most `steps` firings in each of `lanes`, up to the lane's time in `until()`.
  Progress step(LaneSet lanes, std::int64_t steps, std::span<const std::uint8_t> awaited = {});
  /// Takes all lanes in use to their times in `until()`, unless the unit is abandoned. Returns the dead ones.
  LaneSet finish();

  void aim_at(double time) { until_.assign(until_.size(), time); }
  std::vector<double>& until() { return until_; }
  Batch& batch() { return batch_; }

  [[nodiscard]] bool abandoned() const { return unit_->abandoned(); }
  [[nodiscard]] LaneSet used() const { return used_; }
  /// So many steps make the cost of a call negligible.
  [[nodiscard]] std::int64_t stride() const { return stride_; }
  /// Valid after a step.
  [[nodiscard]] const Readings& readings() const { return *readings_; }
  /// The position of a lane's item in the arrays of `Readings`.
  [[nodiscard]] std::size_t slot(std::int64_t item, int lane) const { return item * until_.size() + lane; }
  [[nodiscard]] double earned(std::int64_t reward, int lane) const { return earned_[slot(reward, lane)].value(); }
  [[nodiscard]] double tally_sum(std::int64_t tally, int lane) const { return sums_[slot(tally, lane)].value(); }
  [[nodiscard]] double tally_count(std::int64_t tally, int lane) const { return counts_[slot(tally, lane)].value(); }

 private:
  Batch batch_;
  std::vector<double> until_;
  std::int64_t stride_;
  std::vector<Sum> earned_, sums_, counts_;
  Unit* unit_ = nullptr;
  LaneSet used_ = 0;
  std::int64_t waiting_ = 0;
  const Readings* readings_ = nullptr;
};

}  // namespace sdes
