// One run that serves many transient terms: where it stops, and what it reads there.
#pragma once

#include <cstdint>
#include <vector>

#include "plain/dead_end.hpp"
#include "plain/sample.hpp"

namespace sdes {

/// A transient term with its numbers worked out.
struct Errand {
  Term term;
  std::size_t column = 0;
  double from = 0, to = 0;  ///< `to` is infinite for a watch with no time limit.
  Recorder recorder;
};

/// Throws `Refusal` if the term's times make no sense.
Errand errand_for(const Configuration& configuration, const Term& term, std::size_t column);

class Itinerary {
 public:
  /// A run with no time limit is cut off after `run_firings`.
  Itinerary(const Configuration& configuration, std::vector<Errand> errands, std::int64_t run_firings);

  /// Whether a lane can go on to another run when its own has ended, as all runs have the same single leg.
  [[nodiscard]] bool allows_substitutes() const;
  /// The function keeps scratch space, and refers to this object.
  [[nodiscard]] MakeRuns traveller() const;

 private:
  class Traveller;

  struct Stop {
    double time = 0;
    std::vector<std::size_t> opening, closing;  ///< The errands whose interval begins or ends here.
  };
  /// After the last stop, a lane goes on only while one of these watches is pending.
  struct Vigil {
    double deadline = 0;
    std::vector<std::uint8_t> awaited;
  };

  void plan_stops();
  void plan_vigils();

  const Configuration* configuration_;
  std::vector<Errand> errands_;
  std::int64_t run_firings_;
  std::vector<Stop> stops_;
  std::vector<Vigil> vigils_;
};

}  // namespace sdes
