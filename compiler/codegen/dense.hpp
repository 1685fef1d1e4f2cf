// The model's side of the dense kernel. Every family is unrolled, so each index is a constant.
#pragma once

#include <vector>

#include "codegen/clauses.hpp"
#include "codegen/dense_rates.hpp"
#include "codegen/dense_stock.hpp"

namespace sdesc::codegen {

class DenseCode {
 public:
  explicit DenseCode(Variant& variant);

  void init(Emitter& code);
  void watch(Emitter& code);
  void pending(Emitter& code);
  void schedule(Emitter& code);
  void mean_wait(Emitter& code);
  void earn(Emitter& code);
  void fire(Emitter& code);

 private:
  /// One member of an event.
  struct Instance {
    std::size_t family;
    int64_t member, number;
    sdes::Timing timing;
    int64_t rank;  ///< Among the events with a rate.
    /// Its clocks are kept oldest first. If it resumes, as many cells follow with the time left to the held ones.
    int64_t first_clock, clocks;
    bool resume;
  };
  struct Start {
    Place clock;
    Value wanted, delay;
  };
  /// An immediate event, or one clock.
  struct Candidate {
    const Instance* instance;
    int64_t slot;
    Place chosen;
  };

  /// What has been decided about a step. Where a plain rate fires is worked out at each use, to save registers.
  struct Choice {
    Value racing;
    RateSums::Pick pick;
    std::vector<Value> firings;  ///< By instance, for all other events.
  };

  EventMember enter(Emitter& code, const Instance& instance) {
    return enter_event(code, instance.family, code.integer(instance.member));
  }
  Place clock(Emitter& code, const Instance& instance, int64_t slot) const;
  Place held(Emitter& code, const Instance& instance, int64_t slot) const {
    return clock(code, instance, instance.clocks + slot);
  }

  /// The scratch begins with the sums of rates, and then has a cell for the servers of each immediate event.
  Place immediate_servers(Emitter& code, const Instance& instance) const {
    return place_parameter(code, 0).at(RateSums::scratch_cells_per_event * variant_.facts.rate_events +
                                       instance.number);
  }

  // dense_schedule.cpp
  void prepare_rates(Emitter& code);
  void adjust_clocks(Emitter& code, const Instance& instance, std::vector<Start>& starts);
  void start_clocks(Emitter& code, const std::vector<Start>& starts);
  void update_reward_rates(Emitter& code);

  // dense_fire.cpp
  std::vector<Candidate> choose_candidates(Emitter& code);
  void settle_tie(Emitter& code, const std::vector<Candidate>& candidates);
  Choice choose(Emitter& code, const std::vector<Candidate>& candidates);
  /// Where one of `count` members of a family fires.
  Value fires(Emitter& code, const Choice& choice, const Instance& first, int64_t count = 1);
  /// The event that fires in each lane, or -1. For rare paths only.
  Value event_numbers(Emitter& code, Choice choice);
  void remove_clock(Emitter& code, const Candidate& candidate);
  void earn_impulses(Emitter& code, const Choice& choice, const Instance& instance);
  void review(Emitter& code, const Choice& choice, const std::vector<std::vector<LateCheck>>& late_checks);
  void check_invariants_after(Emitter& code, const Choice& choice);
  void reactivate(Emitter& code, const Choice& choice, Value fired);

  Variant& variant_;
  const model::Model& model_;
  std::vector<Instance> instances_;
  RateSums rates_;
  DelayStock delays_;
};

}  // namespace sdesc::codegen
