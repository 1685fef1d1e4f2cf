#include "analysis/step_times.hpp"

#include <algorithm>
#include <set>

namespace sdesc::analysis {

using namespace model;

namespace {

constexpr double step_in_lanes = 2, rate_in_lanes = 0.2, immediate_in_lanes = 1.2, clock_in_lanes = 2.8;
constexpr double pooled_step = 7, pooled_refresh = 2, other_step = 45, other_refresh = 7;

/// For what a firing of the event refreshes. The readers of an array are taken to be spread evenly over it.
double refresh_time(const Model& model, const Event& event, const Plan& plan, EffectFinder& effects) {
  const auto time_of = [&](std::size_t number) {
    const Reader& reader = plan.wakes.readers[number];
    const bool scheduled = reader.kind == ReaderKind::event && plan.events[reader.position].pool < 0;
    return scheduled ? other_refresh : pooled_refresh;
  };
  double time = 0;
  std::set<std::size_t> whole;
  for (const auto& [variable, writes] : effects.of(event.action, event).writes) {
    const VariableReaders& readers = plan.wakes.variables[static_cast<std::size_t>(variable)];
    whole.insert(readers.whole.begin(), readers.whole.end());
    for (const Roster& roster : readers.rosters) time += time_of(roster.entries.front().reader);
    for (const auto* subscriptions : {&readers.direct, &readers.tabled}) {
      for (const Subscription& one : *subscriptions) {
        const double share = static_cast<double>(plan.wakes.readers[one.reader].family->size()) /
                             static_cast<double>(std::max<std::int64_t>(elements(*model.variables[variable].type), 1));
        time += static_cast<double>(writes.size()) * share * time_of(one.reader);
      }
    }
  }
  for (const std::size_t reader : whole)
    time += static_cast<double>(plan.wakes.readers[reader].family->size()) * time_of(reader);
  return time;
}

}  // namespace

double firing_time_in_lanes(const Model& model, const Plan& plan, int vector_bits) {
  double time = step_in_lanes;
  std::size_t position = 0;
  for (const Event& event : model.events) {
    const auto clocks = static_cast<double>(plan.events[position++].clocks);
    const double each = event.rate ? rate_in_lanes : event.delay ? clocks * clock_in_lanes : immediate_in_lanes;
    time += static_cast<double>(event.size()) * each;
  }
  return time * 256 / vector_bits;
}

double sparse_firing_time(const Model& model, const Plan& plan, EffectFinder& effects) {
  double sum = 0;
  std::size_t position = 0;
  for (const Event& event : model.events) {
    const double step = plan.events[position++].pool >= 0 ? pooled_step : other_step;
    sum += static_cast<double>(event.size()) * (step + refresh_time(model, event, plan, effects));
  }
  return sum / static_cast<double>(std::max<std::int64_t>(plan.event_numbers.back(), 1));
}

}  // namespace sdesc::analysis
