#include "plain/sample.hpp"

#include <algorithm>
#include <cmath>

#include "method/statistic.hpp"

namespace sdes {
namespace {

constexpr double unit_cost = 1 << 16;
constexpr double start_firings = 32;  // Starting and reading a run takes about as long.
constexpr double least_units = 64;

}  // namespace

Sample::Sample(std::size_t groups, std::size_t columns, const std::vector<double>& centres)
    : ledger(groups, columns), histograms(centres.begin(), centres.end()), mishaps(columns) {}

std::size_t Sample::groups_used() const { return std::min<std::size_t>(runs, ledger.groups()); }

double Sample::firings_per_run() const {
  return runs == 0 ? 0 : static_cast<double>(firings) / static_cast<double>(runs);
}

void Sample::merge(const Sample& part) {
  ledger.merge(part.ledger, runs);
  for (std::size_t i = 0; i < histograms.size(); ++i) histograms[i].merge(part.histograms[i]);
  for (std::size_t i = 0; i < mishaps.size(); ++i) mishaps[i] = std::max(mishaps[i], part.mishaps[i]);
  sightings.insert(sightings.end(), part.sightings.begin(), part.sightings.end());
  runs += part.runs;
  dead_runs += part.dead_runs;
  firings += part.firings;
  spoilt = spoilt || part.spoilt;
}

void Recorder::record(double value, Sample& sample, std::size_t group, std::size_t column) const {
  Moments& cell = sample.ledger.at(group, column);
  const auto count = [&](bool hit) { cell.add(std::isnan(value) ? value : static_cast<double>(hit), 1); };
  switch (statistic) {
    case Statistic::mean: return cell.add(value, 1);
    case Statistic::variance: return cell.observe(value);
    case Statistic::quantile:
      sample.histograms[column].add(value);
      return count(value <= sample.histograms[column].centre());
    default: return count(counts_toward(statistic, threshold, value));
  }
}

Round Round::plan(const Job& job, const Sample& sample, double runs, bool exactly, double milliseconds) {
  const int lanes = job.configuration.program().lanes();
  const double batches = std::ceil(runs / lanes), new_batches = batches - static_cast<double>(sample.runs) / lanes;
  const double batch_cost = cost_of(job, lanes * (sample.firings_per_run() + start_firings));
  const double per_unit =
      sample.runs == 0 ? 1 : std::min(milliseconds * unit_cost / batch_cost, new_batches / least_units);
  return {static_cast<std::int64_t>(exactly ? runs : batches * lanes),
          std::max<std::int64_t>(1, static_cast<std::int64_t>(per_unit)) * lanes};
}

std::size_t groups_for(std::size_t columns) { return columns <= 8192 ? 128 : 32; }

double cost_of(const Job& job, double firings) {
  return job.configuration.program().lanes() > 1 ? firings / 8 : firings;
}

}  // namespace sdes
