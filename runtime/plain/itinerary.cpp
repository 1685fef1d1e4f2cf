#include "plain/itinerary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <set>

#include "method/statistic.hpp"
#include "sdes/abi.hpp"

namespace sdes {
namespace {

/// Stopping here first leaves the firings due at `time` inside the interval that begins then.
double just_before(double time) { return time * (1 - 0x1p-48); }

/// At each deadline the lanes wait for each other, so the earlier ones of many are put off.
constexpr std::size_t most_vigils = 4;
/// A lane whose run has ended idles until the kernel returns: so many times in an average run, but not too often.
constexpr std::int64_t returns_per_run = 4, fewest_steps = 16;

}  // namespace

Errand errand_for(const Configuration& configuration, const Term& term, std::size_t column) {
  Errand errand{term,
                column,
                configuration.value(term.from),
                configuration.value(term.to).value_or(infinity),
                {term.statistic, configuration.value(term.argument)}};
  if (!(errand.to >= 0)) throw Refusal(fmt::format("its time is {}, but must be 0 or more", errand.to));
  if (!(errand.from >= 0 && errand.from <= errand.to && errand.from < infinity)) {
    throw Refusal(fmt::format("'from' is {}, but must lie from 0 to 'to', which is {}", errand.from, errand.to));
  }
  const bool divides_by_time = term.kind == TermKind::average && term.tally < 0;
  if (divides_by_time && (errand.from == errand.to || errand.to == infinity)) {
    throw Refusal(fmt::format("there is no average from {} to {}", errand.from, errand.to));
  }
  // Whether a time exceeds a threshold is known by then.
  if (term.kind == TermKind::time_to && is_probability(term.statistic)) {
    errand.to = std::fmax(errand.recorder.threshold, 0);
  }
  return errand;
}

Itinerary::Itinerary(const Configuration& configuration, std::vector<Errand> errands, std::int64_t run_firings)
    : configuration_(&configuration), errands_(std::move(errands)), run_firings_(run_firings) {
  plan_stops();
  plan_vigils();
}

void Itinerary::plan_stops() {
  std::map<double, Stop> stops;
  for (std::size_t i = 0; i < errands_.size(); ++i) {
    if (errands_[i].term.watch >= 0) continue;
    if (errands_[i].from > 0) stops[just_before(errands_[i].from)].opening.push_back(i);
    stops[errands_[i].to].closing.push_back(i);
  }
  for (auto& [time, stop] : stops) stops_.emplace_back(std::move(stop)).time = time;
}

void Itinerary::plan_vigils() {
  std::map<std::int64_t, double> last_deadlines;
  for (const Errand& errand : errands_) {
    if (errand.term.watch < 0) continue;
    double& deadline = last_deadlines[errand.term.watch];
    deadline = std::max(deadline, errand.to);
  }
  std::set<double> deadlines;
  for (const auto& [watch, deadline] : last_deadlines) {
    if (stops_.empty() || deadline > stops_.back().time) deadlines.insert(deadline);
  }
  while (deadlines.size() > most_vigils) deadlines.erase(deadlines.begin());
  double previous = stops_.empty() ? -1 : stops_.back().time;
  for (const double deadline : deadlines) {
    Vigil& vigil = vigils_.emplace_back(deadline);
    vigil.awaited.resize(configuration_->program().description().watches);
    for (const auto& [watch, last] : last_deadlines) vigil.awaited[watch] = last > previous;
    previous = deadline;
  }
}

bool Itinerary::allows_substitutes() const {
  return configuration_->program().lanes() > 1 && stops_.empty() && vigils_.size() == 1;
}

class Itinerary::Traveller {
 public:
  explicit Traveller(const Itinerary& plan) : plan_(plan) {}

  void travel(Runner& runner, const Seats& seats) {
    runner_ = &runner;
    seats_ = seats;
    lanes_ = runner.until().size();
    openings_.resize(plan_.errands_.size() * lanes_);
    cut_off_ = 0;
    runs_.resize(lanes_);
    for (std::size_t lane = 0; lane < lanes_; ++lane) runs_[lane] = {seats.group(static_cast<std::int64_t>(lane))};
    started_ = static_cast<std::int64_t>(lanes_);
    for (const Stop& stop : plan_.stops_) visit(stop);
    for (const Vigil& vigil : plan_.vigils_) go(vigil.deadline, vigil.awaited);
    if (runner.abandoned()) return;
    close_watches(runner.used());
    each_lane(cut_off_, [&](int lane) { seats.part(lane).spoilt = true; });
  }

 private:
  struct Totals {
    double amount = 0, count = 0;
  };
  struct Run {
    std::size_t group = 0;
    std::int64_t first_step = 0;
  };

  void go(double time, std::span<const std::uint8_t> awaited = {}) {
    runner_->aim_at(time);
    LaneSet going = runner_->used() & ~cut_off_;
    std::int64_t steps = 0, firings = 0, last_find = 0, next_search = runner_->stride();
    while (going != 0 && !runner_->abandoned()) {
      const std::int64_t leg =
          runner_->waiting() == 0 ? runner_->stride()
                                  : std::clamp(firings / (started_ * returns_per_run), fewest_steps, runner_->stride());
      const LaneSet went = going;
      const Progress progress = runner_->step(going, leg, awaited);
      going = progress.unfinished;
      steps += leg;
      firings += progress.firings;
      if (time == infinity && going != 0 && steps >= next_search && !awaited.empty()) {
        const LaneSet stuck = find_dead_ends(going, awaited, steps - last_find);
        going &= ~stuck;
        if (stuck != 0) last_find = steps;
        next_search = steps + std::max(steps - last_find, runner_->stride());
      }
      if (time == infinity) going = cut_off_the_longest(going, awaited, steps);
      if (cut_off_ == 0) going |= substitute(went & ~going, steps);
    }
  }

  /// Returns the lanes that go on. A run in a dead end has its answer, so that is ruled out first.
  LaneSet cut_off_the_longest(LaneSet going, std::span<const std::uint8_t> awaited, std::int64_t steps) {
    LaneSet overdue = 0;
    each_lane(going,
              [&](int lane) { overdue |= LaneSet{steps - runs_[lane].first_step >= plan_.run_firings_} << lane; });
    if (overdue == 0) return going;
    cut_off_ |= overdue & ~(awaited.empty() ? 0 : find_dead_ends(overdue, awaited, plan_.run_firings_));
    return going & ~overdue;
  }

  /// Returns those of the lanes that have new runs.
  LaneSet substitute(LaneSet ended, std::int64_t steps) {
    const LaneSet lanes = runner_->replaceable(ended);
    if (lanes == 0) return 0;
    close_watches(lanes);
    runner_->substitute(lanes);
    each_lane(lanes, [&](int lane) { runs_[lane] = {seats_.group(started_++), steps}; });
    return lanes;
  }

  /// Begins with the oldest run. One failed search is enough for the present, so that searching takes a small share of
  /// the time of so many `steps`.
  LaneSet find_dead_ends(LaneSet lanes, std::span<const std::uint8_t> awaited, std::int64_t steps) {
    const std::int64_t budget = std::max(steps, runner_->stride()) / 64;
    std::vector<int> by_age;
    each_lane(lanes, [&](int lane) { by_age.push_back(lane); });
    std::ranges::sort(by_age, {}, [&](int lane) { return std::pair(runs_[lane].first_step, lane); });
    LaneSet found = 0;
    bool searching = true;
    State state;
    for (const int lane : by_age) {
      std::vector<std::int64_t> pending;
      for (std::int64_t watch = 0; watch < std::ssize(awaited); ++watch) {
        if (awaited[watch] != 0 && verdict(watch, lane) == Verdict::pending) pending.push_back(watch);
      }
      runner_->batch().snapshot(lane, state);
      const Configuration& configuration = runner_->batch().configuration(lane);
      DeadEnds& dead_ends = dead_ends_.try_emplace(&configuration, configuration).first->second;
      const bool known = dead_ends.known(state, pending);
      if (!known && searching) searching = dead_ends.prove(state, pending, budget);
      if (known || searching) found |= LaneSet{1} << lane;
    }
    return found;
  }

  void visit(const Stop& stop) {
    go(stop.time);
    if (runner_->abandoned()) return;
    for (const std::size_t i : stop.opening) {
      const Errand& errand = plan_.errands_[i];
      each_lane(runner_->used(),
                [&](int lane) { openings_[i * lanes_ + lane] = totals(errand.term, lane, errand.from - stop.time); });
    }
    for (const std::size_t i : stop.closing) {
      each_lane(runner_->used(), [&](int lane) { close(plan_.errands_[i], openings_[i * lanes_ + lane], lane); });
    }
  }

  /// As they will be if the present state lasts for `further` more.
  [[nodiscard]] Totals totals(const Term& term, int lane, double further) const {
    if (term.tally >= 0) return {runner_->tally_sum(term.tally, lane), runner_->tally_count(term.tally, lane)};
    const double rate = runner_->readings().rate[runner_->slot(term.reward, lane)];
    return {runner_->earned(term.reward, lane) + (rate == 0 || further == 0 ? 0 : rate * further), 0};
  }

  void close(const Errand& errand, const Totals& opening, int lane) {
    const Term& term = errand.term;
    if (has_lane(cut_off_, lane)) return note(errand, lane, Mishap::cut_off);
    if (term.kind == TermKind::instant) {
      return record(errand, lane, runner_->readings().rate[runner_->slot(term.reward, lane)]);
    }
    const Totals end = totals(term, lane, errand.to < infinity ? 0 : infinity);
    const double amount = end.amount - opening.amount, count = end.count - opening.count;
    if (term.kind == TermKind::total) return record(errand, lane, amount);
    if (term.tally < 0) return record(errand, lane, amount / (errand.to - errand.from));
    if (term.statistic == Statistic::mean)
      return seats_.part(lane).ledger.at(runs_[lane].group, errand.column).add(amount, count);
    if (count > 0) record(errand, lane, amount / count);
  }

  void close_watches(LaneSet lanes) {
    for (const Errand& errand : plan_.errands_) {
      if (errand.term.watch >= 0) each_lane(lanes, [&](int lane) { close_watch(errand, lane); });
    }
  }

  void close_watch(const Errand& errand, int lane) {
    const Term& term = errand.term;
    const std::size_t slot = runner_->slot(term.watch, lane);
    const Readings& readings = runner_->readings();
    if (readings.verdict[slot] == Verdict::pending && has_lane(cut_off_, lane) && errand.to > readings.now[lane]) {
      return note(errand, lane, Mishap::cut_off);
    }
    const bool reached = readings.verdict[slot] == Verdict::reached &&
                         readings.decided_at[slot] <= errand.to * (1 + 2 * abi::time_tolerance);
    if (term.kind == TermKind::reach) return record(errand, lane, reached ? 1 : 0);
    if (reached) {
      return record(errand, lane, (term.kind == TermKind::time_to ? readings.decided_at : readings.earned_until)[slot]);
    }
    if (errand.to == infinity) note(errand, lane, Mishap::never);
    record(errand, lane, term.kind == TermKind::time_to ? infinity : not_a_number);
  }

  [[nodiscard]] Verdict verdict(std::int64_t watch, int lane) const {
    return runner_->readings().verdict[runner_->slot(watch, lane)];
  }
  void record(const Errand& errand, int lane, double value) {
    errand.recorder.record(value, seats_.part(lane), runs_[lane].group, errand.column);
  }
  void note(const Errand& errand, int lane, Mishap mishap) {
    Mishap& gravest = seats_.part(lane).mishaps[errand.column];
    gravest = std::max(gravest, mishap);
  }

  const Itinerary& plan_;
  std::size_t lanes_ = 0;
  std::vector<Totals> openings_;  ///< By errand and lane.
  std::map<const Configuration*, DeadEnds> dead_ends_;
  Runner* runner_ = nullptr;
  Seats seats_;
  LaneSet cut_off_ = 0;
  std::vector<Run> runs_;  ///< By lane.
  std::int64_t started_ = 0;
};

MakeRuns Itinerary::traveller() const {
  return [traveller = std::make_shared<Traveller>(*this)](Runner& runner, const Seats& seats) {
    traveller->travel(runner, seats);
  };
}

}  // namespace sdes
