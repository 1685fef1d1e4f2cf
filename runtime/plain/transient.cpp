#include "plain/transient.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "method/formula.hpp"
#include "method/statistic.hpp"

namespace sdes {
namespace {

constexpr double first_runs = 32;
/// Lanes idle at the end of each unit.
constexpr double unit_milliseconds_with_substitutes = 16;

const std::string& reader_of(const Job& job, std::int64_t term) {
  const auto reads = [&](const Request& request) {
    return std::ranges::binary_search(terms_of(job.measure(request).formula), term);
  };
  return job.measure(*std::ranges::find_if(job.requests, reads)).name;
}

/// Whether each run gives 0 or 1.
bool counts_hits(const Term& term) {
  if (term.statistic != Statistic::mean) return is_probability(term.statistic);
  return term.kind == TermKind::reach || (term.kind == TermKind::instant && term.indicator);
}

}  // namespace

Transient::Transient(const Job& job, const PlainOptions& options, std::vector<std::int64_t> terms)
    : job_(job), options_(options), terms_(std::move(terms)) {
  for (const std::int64_t term : terms_) {
    try {
      errands_.push_back(errand_for(job.configuration, job.description().terms[term], errands_.size()));
    } catch (const Refusal& refusal) {
      throw Refusal(fmt::format("measure {}: {}", reader_of(job, term), refusal.what()));
    }
    rehearsing_ = rehearsing_ || errands_.back().term.statistic == Statistic::quantile;
  }
  if (std::ranges::count(errands_, 0.0, &Errand::to) > 0) certain_start_ = start_is_certain(job.configuration);
  if (rehearsing_) centres_.assign(terms_.size(), not_a_number);
  sample_ = Sample(groups_for(terms_.size()), terms_.size(), centres_);
}

std::size_t Transient::column_of(std::int64_t term) const {
  return std::ranges::lower_bound(terms_, term) - terms_.begin();
}

void Transient::recentre() {
  for (const std::int64_t term : wanted_) {
    const Errand& errand = errands_[column_of(term)];
    if (errand.term.statistic != Statistic::quantile) continue;
    centres_[errand.column] = Quantiles(sample_.histograms[errand.column]).at(errand.recorder.threshold);
  }
}

void Transient::plan(const Demand& demand) {
  wanted_ = demand.terms;
  sample_.spoilt = false;
  recentre();
  const double runs = std::max(first_runs, static_cast<double>(sample_.runs) * demand.growth);
  const bool last = job_.runs && runs + 64 >= static_cast<double>(*job_.runs);
  round_ = Round::plan(job_, sample_, last ? static_cast<double>(*job_.runs) : runs, last,
                       takes_substitutes() ? unit_milliseconds_with_substitutes : 1);
}

/// A run's draws depend on its neighbours in the lanes. Paired runs must keep theirs, or they would have less in
/// common.
bool Transient::takes_substitutes() const {
  return !options_.pairing &&
         Itinerary(job_.configuration, wanted_errands(), options_.run_firings).allows_substitutes();
}

std::vector<Errand> Transient::wanted_errands() const {
  std::vector<Errand> errands;
  errands.reserve(wanted_.size());
  for (const std::int64_t term : wanted_) errands.push_back(errands_[column_of(term)]);
  return errands;
}

void Transient::run(Workshop& workshop) {
  if (wanted_.empty()) return;
  const Recipe recipe{.centres = centres_,
                      .errands = wanted_errands(),
                      .run_firings = options_.run_firings,
                      .substitutes = takes_substitutes()};
  workshop.carry_out(round_, recipe, sample_);
  if (!rehearsing_ || sample_.runs < round_.goal) return;
  rehearsing_ = false;
  recentre();
  sample_ = Sample(sample_.ledger.groups(), terms_.size(), centres_);
  run(workshop);
}

Evidence Transient::measured(std::size_t column, double confidence) const {
  const Term& term = errands_[column].term;
  const std::vector<Moments> groups = sample_.ledger.pooled(sample_.groups_used(), column, column + 1);
  Estimate estimate = estimator_of(term.statistic)(groups);
  if (term.statistic == Statistic::quantile) {
    const double level = errands_[column].recorder.threshold;
    return weigh_quantile(sample_.histograms[column], level, std::move(estimate), confidence);
  }
  const bool share_of_time = term.statistic == Statistic::mean && term.kind == TermKind::average && term.indicator;
  Evidence evidence = weigh(std::move(estimate), counts_hits(term) || share_of_time, sample_.runs, confidence);
  if (counts_hits(term) && std::isfinite(evidence.estimate.value)) {
    const Moments total = total_of(groups);
    evidence.interval = binomial_interval(total.sum.value(), total.weight, confidence);
  }
  return evidence;
}

Evidence Transient::evidence(std::int64_t term, double confidence) const {
  const std::size_t column = column_of(term);
  Evidence evidence = measured(column, confidence);
  const double value = evidence.estimate.value;
  if (certain_start_ && errands_[column].to == 0 && std::isfinite(value)) {
    evidence = {.estimate = {value, {}, infinity}, .certain = true};
  }
  evidence.runs = evidence.samples = sample_.runs;
  evidence.firings = static_cast<double>(sample_.firings);
  evidence.detail = "replications";

  add_mishaps(column, evidence);
  return evidence;
}

void Transient::add_mishaps(std::size_t column, Evidence& evidence) const {
  const Term& term = errands_[column].term;
  if (sample_.mishaps[column] == Mishap::cut_off) {
    evidence.estimate.value = not_a_number;
    evidence.hopeless = evidence.cut_off = true;
    // A mean time or reward is then beyond reach, if it exists at all; but a probability surely has a value.
    evidence.undefined = term.kind != TermKind::reach;
    evidence.warnings.push_back(fmt::format(
        "a run had not reached the goal after {} firings, and may never do so; give the measure a time limit, or raise "
        "--max-run-firings",
        options_.run_firings));
    return;
  }
  if (std::isfinite(evidence.estimate.value)) return;
  // An early guess at a quantile may be infinite although the quantile is not.
  const bool early =
      term.statistic == Statistic::quantile && (sample_.runs < 1024 || std::isfinite(evidence.interval->low));
  const bool observed = total_of(sample_.ledger.pooled(sample_.groups_used(), column, column + 1)).weight > 0;
  if (early || !observed) return;
  evidence.hopeless = evidence.undefined = true;
  evidence.warnings.emplace_back(sample_.mishaps[column] == Mishap::never
                                     ? "it has no value, since a run can never reach the goal"
                                     : "it has no value, since a run gave a number that is not finite");
}

}  // namespace sdes
