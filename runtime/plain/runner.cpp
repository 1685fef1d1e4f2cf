#include "plain/runner.hpp"

#include <algorithm>

namespace sdes {
namespace {

void add_each(std::vector<Sum>& totals, const std::vector<double>& amounts) {
  for (std::size_t i = 0; i < totals.size(); ++i) totals[i].add(amounts[i]);
}

}  // namespace

Runner::Runner(Batch batch) : batch_(std::move(batch)), until_(batch_.lanes()) {
  const Description& model = batch_.configuration(0).program().description();
  stride_ = std::max<std::int64_t>(4096, 16 * (model.rewards + model.watches + model.tallies));
  earned_.resize(model.rewards * until_.size());
  sums_.resize(model.tallies * until_.size());
  counts_.resize(sums_.size());
}

void Runner::start(Unit& unit, std::uint64_t seed, std::uint64_t first, std::int64_t count) {
  unit_ = &unit;
  used_ = ~LaneSet{0} >> (64 - std::min(count, std::ssize(until_)));
  waiting_ = count - std::popcount(used_);
  forget();
  batch_.start(seed, first, used_, waiting_);
}

LaneSet Runner::replaceable(LaneSet lanes) const {
  while (std::popcount(lanes) > waiting_) lanes ^= std::bit_floor(lanes);
  return lanes;
}

void Runner::substitute(LaneSet lanes) {
  waiting_ -= std::popcount(lanes);
  batch_.substitute(lanes);
}

void Runner::forget() {
  for (std::vector<Sum>* totals : {&earned_, &sums_, &counts_}) std::ranges::fill(*totals, Sum());
}

Progress Runner::step(LaneSet lanes, std::int64_t steps, std::span<const std::uint8_t> awaited) {
  const Progress progress = batch_.advance({.until = until_, .lanes = lanes, .awaited = awaited, .steps = steps});
  readings_ = &batch_.read();
  add_each(earned_, readings_->earned);
  add_each(sums_, readings_->tally_sum);
  add_each(counts_, readings_->tally_count);
  unit_->proceed(progress.firings);
  return progress;
}

LaneSet Runner::finish() {
  LaneSet dead = 0, going = used_;
  do {
    const Progress progress = step(going, stride_);
    dead |= progress.dead;
    going = progress.unfinished;
  } while (going != 0 && !abandoned());
  return dead;
}

}  // namespace sdes
