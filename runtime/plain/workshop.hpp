// Carries out rounds of runs, on the team's threads or on the ranks of a cluster.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "method/cluster.hpp"
#include "plain/itinerary.hpp"
#include "plain/long_run.hpp"
#include "plain/plain.hpp"
#include "plain/sample.hpp"

namespace sdes {

/// How to make a round's runs.
struct Recipe {
  std::uint64_t first_replication = 0;
  std::vector<double> centres;
  std::optional<LongRun> long_run;  ///< For steady terms; or else the rest, for transient ones.
  std::vector<Errand> errands;
  std::int64_t run_firings = 0;
  bool substitutes = false;  ///< A lane whose run has ended takes the next of its unit.

  void fields(auto& archive) { archive(first_replication, centres, long_run, errands, run_firings, substitutes); }
};

/// Runs that a simulation is waiting for.
struct Commission {
  Round round;
  Recipe recipe;
  Sample* sample = nullptr;
};

/// A plain simulation whose runs its owner makes.
class Client {
 public:
  virtual ~Client() = default;
  /// Goes on until it needs runs. Gives nothing once it is done, or the control has said stop. `spent` is its own part
  /// of the events that the control has counted.
  virtual std::optional<Commission> proceed(std::int64_t spent) = 0;
  virtual std::vector<Result> results() = 0;
  [[nodiscard]] virtual std::string state() const = 0;
};

/// Refers to all its arguments but `saved`, which is an earlier `state`, or empty.
std::unique_ptr<Client> make_client(const Job& job, const PlainOptions& options, const HandOver& hand_over,
                                    std::string_view saved);

class Workshop {
 public:
  /// `cluster` may be null. `merged` is called whenever a sample has grown.
  Workshop(const Job& job, Cluster* cluster, std::function<void()> merged);

  /// Goes on until `sample` has reached the round's goal or is spoilt, or the control says stop.
  void carry_out(const Round& round, const Recipe& recipe, Sample& sample);

  /// From now on, `carry_out` only leaves a commission.
  void defer() { defers_ = true; }
  std::optional<Commission>& commission() { return commission_; }

  /// A rank's part of an order of the kind `runs`.
  static void serve(const Program& program, const Safeguards& safeguards, Team& team, const Transport& transport,
                    std::string_view order, Reply& reply);

 private:
  struct Order;

  void make_units(const Order& order, std::int64_t first, std::int64_t stride,
                  const std::function<void(const Sample&)>& take);
  bool spread_wave(const Order& order, const std::function<void(const Sample&)>& take);

  const Job& job_;
  Cluster* cluster_;
  std::function<void()> merged_;
  PerWorker<Runner> runners_;
  WaveSize wave_;
  bool defers_ = false;
  std::optional<Commission> commission_;
};

}  // namespace sdes
