// Transient terms, by independent replications.
#pragma once

#include <cstdint>
#include <vector>

#include "plain/evidence.hpp"
#include "plain/plain.hpp"
#include "plain/workshop.hpp"

namespace sdes {

class Transient {
 public:
  /// `terms` is in ascending order. Throws `Refusal`.
  Transient(const Job& job, const PlainOptions& options, std::vector<std::int64_t> terms);

  /// Plans the next round. Terms that are not asked for get no more data.
  void plan(const Demand& demand);
  /// Carries out the round that is planned, or the rest of it.
  void run(Workshop& workshop);
  [[nodiscard]] Evidence evidence(std::int64_t term, double confidence) const;

  void fields(auto& archive) { archive(wanted_, centres_, rehearsing_, round_, sample_); }

 private:
  [[nodiscard]] std::size_t column_of(std::int64_t term) const;
  [[nodiscard]] Evidence measured(std::size_t column, double confidence) const;
  void add_mishaps(std::size_t column, Evidence& evidence) const;
  [[nodiscard]] std::vector<Errand> wanted_errands() const;
  [[nodiscard]] bool takes_substitutes() const;
  void recentre();

  const Job& job_;
  const PlainOptions& options_;
  std::vector<std::int64_t> terms_;
  std::vector<Errand> errands_;
  bool certain_start_ = false;

  std::vector<std::int64_t> wanted_;
  std::vector<double> centres_;  ///< By column, if any term is a quantile.
  bool rehearsing_ = false;      ///< The first round is made twice if it has to find the centres.
  Round round_;
  Sample sample_;
};

}  // namespace sdes
