// One lane of the simulation kernel, firing by firing.
#pragma once

#include <cstdint>
#include <functional>

#include "inspect/layout.hpp"
#include "model/batch.hpp"

namespace sdes::inspect {

/// A firing, or with an event of -1 a state alone. The views last only for the call that hands it over.
struct Firing {
  double time = 0;
  std::int64_t event = -1;
  const View& before;
  const View& after;
  bool failed = false;  ///< The state that it led to gave a run-time error, and is not known.
};

/// Returns whether to go on.
using Audience = std::function<bool(const Firing&)>;

class Player {
 public:
  Player(const Configuration& configuration, const Layout& layout, Audience audience);

  /// As `Batch::start`. The replication to follow may come later, as a substitute.
  void start(std::uint64_t seed, std::uint64_t first, LaneSet lanes, std::uint64_t followed);
  void substitute(LaneSet lanes);
  /// As `Batch::advance`, unless the audience leaves first.
  Progress play(const Leg& leg);
  /// The same at full speed, and unseen.
  void skip(const Leg& leg);
  /// Hands over the present state, with no firing.
  void show_state() { show(-1); }
  [[nodiscard]] int lanes() const { return lanes_; }
  [[nodiscard]] bool audience_left() const { return audience_left_; }

 private:
  [[nodiscard]] LaneSet lanes_that_fired() const;
  /// Shows the first state of the followed replication, if one of these lanes has it.
  void look_in(LaneSet lanes);
  Progress step_once(const Leg& step);
  void show(std::int64_t event);

  Batch batch_;
  const Layout* layout_;
  Audience audience_;
  int lanes_, lane_ = -1;
  std::uint64_t replication_ = 0;
  bool audience_left_ = false;
  std::vector<Cell> before_, after_;
};

enum class Ending : std::uint8_t { audience_left, arrived, dead, stopped };

/// Plays the first stream of `seed` by itself, until that time or until `proceed(steps)` returns false.
Ending play_alone(Player& player, std::uint64_t seed, double until, const std::function<bool(std::int64_t)>& proceed);

}  // namespace sdes::inspect
