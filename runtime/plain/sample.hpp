// What runs have yielded, and the rounds in which they are made.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "method/job.hpp"
#include "model/explorer.hpp"
#include "plain/runner.hpp"
#include "stats/histogram.hpp"
#include "stats/moments.hpp"

namespace sdes {

/// Why a run did not give a term its value; the later, the graver.
enum class Mishap : std::uint8_t { none, never, cut_off };

/// A state in which a run was found.
struct Sighting {
  State state;
  std::int64_t run = 0;
  std::size_t batch = 0;  ///< That which had just ended.
  double time = 0;
  bool memoryless = false;

  void fields(auto& archive) { archive(state, run, batch, time, memoryless); }
};

/// The yield of one unit of work, or of all so far.
struct Sample {
  Ledger ledger;
  std::vector<Histogram> histograms;  ///< By column, if any term is a quantile.
  std::vector<Mishap> mishaps;        ///< By column.
  std::vector<Sighting> sightings;
  std::int64_t runs = 0, dead_runs = 0, firings = 0;
  bool spoilt = false;  ///< A run could not be made as planned, which ends the round.

  Sample() = default;
  /// `centres` has one for each column, or is empty.
  Sample(std::size_t groups, std::size_t columns, const std::vector<double>& centres);

  [[nodiscard]] std::size_t groups_used() const;
  [[nodiscard]] double firings_per_run() const;
  /// Adds the runs that follow those that it has.
  void merge(const Sample& part);

  void fields(auto& archive) { archive(ledger, histograms, mishaps, sightings, runs, dead_runs, firings, spoilt); }
};

/// Where the observations of one term go: as themselves, or as whether they lie on one side of a threshold.
struct Recorder {
  Statistic statistic = Statistic::mean;
  double threshold = 0;  ///< For a quantile, its level; what counts is the histogram's centre.

  void record(double value, Sample& sample, std::size_t group, std::size_t column) const;
};

/// The runs that a sample is being extended to.
struct Round {
  std::int64_t goal = 0, runs_per_unit = 1;

  /// Fills whole batches unless `exactly`, and makes units of about so many milliseconds where runs are that short.
  static Round plan(const Job& job, const Sample& sample, double runs, bool exactly = false, double milliseconds = 1);
};

/// Where the runs of a batch go. Its lanes hold consecutive runs of one configuration, or the same run of several.
struct Seats {
  std::span<Sample> parts;  ///< The unit's sample of each configuration.
  std::int64_t first = 0;   ///< The position there of the run in lane 0.

  [[nodiscard]] Sample& part(int lane) const { return parts[parts.size() == 1 ? 0 : lane]; }
  [[nodiscard]] std::int64_t run(std::int64_t lane) const { return parts.size() == 1 ? first + lane : first; }
  /// Substitutes count as further lanes.
  [[nodiscard]] std::size_t group(std::int64_t lane) const { return run(lane) % parts[0].ledger.groups(); }
};

/// Makes the runs that the runner has just started.
using MakeRuns = std::function<void(Runner& runner, const Seats& seats)>;

/// How many groups a ledger with so many columns gets.
std::size_t groups_for(std::size_t columns);

/// Firings as a measure of computing time: in lanes they are about eight times as cheap. Budgets are in these units.
double cost_of(const Job& job, double firings);

}  // namespace sdes
