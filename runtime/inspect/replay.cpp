#include "inspect/replay.hpp"

#include <fmt/format.h>

#include <bit>
#include <deque>
#include <map>
#include <mutex>
#include <utility>

#include "study/study.hpp"

namespace sdes::inspect {
namespace {

/// The numbers of the replications that a study has started, for a user who asked for another.
class Roll {
 public:
  void add(std::uint64_t first, std::uint64_t count) {
    const std::lock_guard lock(mutex_);
    auto& [least, most] = ranges_.try_emplace(first / spacing, first, first).first->second;
    least = std::min(least, first);
    most = std::max(most, first + count - 1);
  }

  [[nodiscard]] std::string text() const {
    std::vector<std::string> parts;
    parts.reserve(ranges_.size());
    for (const auto& [key, range] : ranges_) parts.push_back(fmt::format("{} to {}", range.first, range.second));
    return parts.empty() ? "it makes no plain run" : fmt::format("it has {}", fmt::join(parts, ", "));
  }

 private:
  static constexpr std::uint64_t spacing = 1'000'000'000;  ///< Each kind of run begins at a multiple of this.

  std::mutex mutex_;
  std::map<std::uint64_t, std::pair<std::uint64_t, std::uint64_t>> ranges_;
};

/// All of the study's threads call it, but only the one with the chosen batch gets past the first checks.
class Mirror final : public BatchTap {
 public:
  Mirror(const Configuration& configuration, std::uint64_t seed, std::uint64_t replication, Trace& trace,
         const Control& control, std::atomic<bool>& stop)
      : configuration_(configuration),
        seed_(seed),
        replication_(replication),
        control_(control),
        stop_(stop),
        player_(configuration, trace.layout(), [&trace](const Firing& firing) { return trace.take(firing); }) {
    // With no filter, all but the end of the run can go by at full speed. Thinning makes some steps fire nothing.
    const TraceOptions& options = trace.options();
    const bool filtered =
        options.from || options.until || options.limit || !options.events.empty() || !options.variables.empty();
    if (options.last && !filtered) steps_kept_ = *options.last * 16;
  }

  void starting(const void* batch, const Configuration& configuration, std::uint64_t seed, std::uint64_t first,
                LaneSet lanes, std::int64_t substitutes) override {
    if (batch == followed_) return leave();
    if (seed != seed_ || configuration.cells() != configuration_.cells()) return;
    const std::uint64_t count = std::popcount(lanes) + substitutes;
    roll_.add(first, count);
    if (replication_ - first >= count || claimed_.exchange(true)) return;
    first_ = first;
    unstarted_ = lanes;
    followed_ = batch;
    look_in(lanes, first);
  }

  void substituting(const void* batch, LaneSet lanes, std::uint64_t first) override {
    if (batch != followed_) return;
    if (found() && has_lane(lanes, lane_)) return leave();
    calls_.push_back({.lanes = lanes, .substitutes = true});
    look_in(lanes, first);
  }

  void advancing(const void* batch, const Leg& leg) override {
    if (batch != followed_) return;
    calls_.push_back(
        {{leg.until.begin(), leg.until.end()}, {leg.awaited.begin(), leg.awaited.end()}, leg.lanes, leg.steps});
  }

  void advanced(const void* batch, const Progress& progress) override {
    if (batch != followed_) return;
    if (!steps_kept_) {
      catch_up();
      if (player_.audience_left()) leave();
      return;
    }
    if (found() && has_lane(progress.unfinished, lane_)) sure_steps_ += calls_.back().sure_steps = calls_.back().steps;
    for (; sure_steps_ - calls_.front().sure_steps >= *steps_kept_; calls_.pop_front()) {
      start_once();
      const Call& call = calls_.front();
      call.substitutes ? player_.substitute(call.lanes) : player_.skip(call.leg());
      sure_steps_ -= call.sure_steps;
    }
  }

  void closing(const void* batch) noexcept override {
    if (batch == followed_) leave();
  }

  [[nodiscard]] bool found() const { return lane_ >= 0; }
  [[nodiscard]] bool cut_short() const { return cut_short_; }
  [[nodiscard]] const Roll& roll() const { return roll_; }

  /// Plays the calls that are still waiting, which include one that has failed.
  void catch_up() {
    start_once();
    for (const Call& call : std::exchange(calls_, {}))
      call.substitutes ? player_.substitute(call.lanes) : void(player_.play(call.leg()));
  }

 private:
  struct Call {
    std::vector<double> until;
    std::vector<std::uint8_t> awaited;
    LaneSet lanes = 0;
    std::int64_t steps = 0;
    std::int64_t sure_steps = 0;  ///< That the followed lane is known to have made.
    bool substitutes = false;     ///< It gives the lanes new runs, and does not advance.

    [[nodiscard]] Leg leg() const { return {until, lanes, awaited, steps}; }
  };

  void start_once() {
    if (unstarted_ != 0) player_.start(seed_, first_, std::exchange(unstarted_, 0), replication_);
  }

  /// The lanes have the replications from `first` on.
  void look_in(LaneSet lanes, std::uint64_t first) {
    each_lane(lanes, [&](int lane) {
      if (first++ == replication_) lane_ = lane;
    });
  }

  void leave() {
    cut_short_ = control_.stopped();
    followed_ = nullptr;
    stop_ = true;
  }

  const Configuration& configuration_;
  std::uint64_t seed_, replication_;
  const Control& control_;
  std::atomic<bool>& stop_;
  Player player_;
  Roll roll_;
  std::atomic<bool> claimed_ = false;
  std::atomic<const void*> followed_ = nullptr;
  bool cut_short_ = false;
  int lane_ = -1;
  std::uint64_t first_ = 0;
  LaneSet unstarted_ = 0;
  std::deque<Call> calls_;
  std::optional<std::int64_t> steps_kept_;
  std::int64_t sure_steps_ = 0;
};

/// Keeps the study within this process, and leaves out the other configurations unless they bear on this one's runs.
void narrow(Options& options, const Configuration& configuration) {
  options.checkpoint.clear();
  options.plain.cluster = nullptr;
  if (options.compare || !options.best.empty()) return;
  options.sweep_method = "separate";
  options.configs.clear();
  options.sweeps.clear();
  options.settings.clear();
  const std::vector<ParamInfo>& params = configuration.program().description().params;
  for (std::size_t i = 0; i < params.size(); ++i) {
    options.settings.push_back(params[i].name + "=" + param_text(params[i], configuration.param(i)));
  }
}

}  // namespace

bool replay(const Configuration& configuration, Options options, std::uint64_t replication, Trace& trace,
            std::atomic<bool>& stop) {
  narrow(options, configuration);
  Control control(options.limits, &stop);
  control.silence();
  Mirror mirror(configuration, options.seed, replication, trace, control, stop);
  Program tapped = configuration.program();
  tapped.set_tap(&mirror);
  try {
    run_study(tapped, options, control);
  } catch (const ModelError&) {
    if (!mirror.found()) throw;
  }
  if (!mirror.found()) {
    throw Refusal(control.stopped()
                      ? fmt::format("the study was stopped before replication {}", replication)
                      : fmt::format("this study has no replication {}; {}", replication, mirror.roll().text()));
  }
  mirror.catch_up();
  return !mirror.cut_short();
}

}  // namespace sdes::inspect
