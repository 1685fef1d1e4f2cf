#include "inspect/player.hpp"

namespace sdes::inspect {

Player::Player(const Configuration& configuration, const Layout& layout, Audience audience)
    : batch_(configuration), layout_(&layout), audience_(std::move(audience)), lanes_(configuration.program().lanes()) {
  batch_.record_events();
}

void Player::start(std::uint64_t seed, std::uint64_t first, LaneSet lanes, std::uint64_t followed) {
  lane_ = -1;
  replication_ = followed;
  batch_.start(seed, first, lanes);
  look_in(lanes);
}

void Player::substitute(LaneSet lanes) {
  batch_.substitute(lanes);
  look_in(lanes);
}

void Player::look_in(LaneSet lanes) {
  each_lane(lanes, [&](int lane) {
    if (batch_.replication(lane) != replication_) return;
    lane_ = lane;
    batch_.snapshot(lane_, after_);
    show(-1);
  });
}

Progress Player::play(const Leg& leg) {
  if (lane_ < 0) return batch_.advance(leg);
  Leg step = leg;
  step.steps = 1;
  Progress total;
  for (std::int64_t left = leg.steps; left > 0 && step.lanes != 0 && !audience_left_; --left) {
    const Progress progress = step_once(step);
    total = {progress.unfinished, total.dead | progress.dead, total.firings + progress.firings};
    // An unbroken call would draw once more before it saw that the last lanes have their verdicts.
    step.lanes = progress.unfinished != 0 ? progress.unfinished : lanes_that_fired();
    if (const std::int64_t event = batch_.last_event(lane_); event >= 0) show(event);
  }
  return total;
}

Progress Player::step_once(const Leg& step) try { return batch_.advance(step); } catch (const ModelError& error) {
  if (error.replication == replication_ && error.time && batch_.last_event(lane_) >= 0) {
    const View state(*layout_, after_);
    audience_({*error.time, batch_.last_event(lane_), state, state, true});
  }
  throw;
}

void Player::skip(const Leg& leg) {
  batch_.advance(leg);
  if (lane_ >= 0) batch_.snapshot(lane_, after_);
}

LaneSet Player::lanes_that_fired() const {
  LaneSet fired = 0;
  for (int lane = 0; lane < lanes_; ++lane) fired |= LaneSet{batch_.last_event(lane) >= 0} << lane;
  return fired;
}

void Player::show(std::int64_t event) {
  before_.swap(after_);
  batch_.snapshot(lane_, after_);
  audience_left_ = !audience_({batch_.read().now[lane_], event, View(*layout_, before_), View(*layout_, after_)});
}

Ending play_alone(Player& player, std::uint64_t seed, double until, const std::function<bool(std::int64_t)>& proceed) {
  constexpr std::int64_t steps = 256;
  const std::vector<double> limits(player.lanes(), until);
  player.start(seed, 0, 1, 0);
  while (!player.audience_left()) {
    const Progress progress = player.play({.until = limits, .lanes = 1, .steps = steps});
    if (player.audience_left()) break;
    if (progress.dead != 0) return Ending::dead;
    if (progress.unfinished == 0) return Ending::arrived;
    if (!proceed(steps)) return Ending::stopped;
  }
  return Ending::audience_left;
}

}  // namespace sdes::inspect
