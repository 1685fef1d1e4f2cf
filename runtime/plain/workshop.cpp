#include "plain/workshop.hpp"

#include <algorithm>

#include "method/archive.hpp"

namespace sdes {
namespace {

/// Rank 0 holds all the samples of a wave at once.
constexpr std::int64_t most_units_per_rank = 256;

}  // namespace

/// The runs from `begin` up to `end`, in units.
struct Workshop::Order {
  Recipe recipe;
  std::int64_t begin = 0, end = 0, runs_per_unit = 1;
  std::size_t groups = 0, columns = 0;

  [[nodiscard]] std::int64_t units() const { return (end - begin + runs_per_unit - 1) / runs_per_unit; }
  void fields(auto& archive) { archive(recipe, begin, end, runs_per_unit, groups, columns); }
};

Workshop::Workshop(const Job& job, Cluster* cluster, std::function<void()> merged)
    : job_(job),
      cluster_(cluster),
      merged_(std::move(merged)),
      runners_(job.team),
      wave_(job.team.size(), most_units_per_rank) {}

/// Makes every `stride`th unit from `first` on.
void Workshop::make_units(const Order& order, std::int64_t first, std::int64_t stride,
                          const std::function<void(const Sample&)>& take) {
  const Recipe& recipe = order.recipe;
  const Itinerary itinerary(job_.configuration, recipe.errands, recipe.run_firings);
  const std::int64_t lanes = job_.configuration.program().lanes();
  const std::int64_t at_once = recipe.substitutes ? order.runs_per_unit : lanes;
  const auto work = [&](Unit& unit) {
    const std::int64_t begin = order.begin + (first + unit.index() * stride) * order.runs_per_unit;
    const std::int64_t count = std::min(order.runs_per_unit, order.end - begin);
    Sample part(std::min<std::size_t>(order.groups, count), order.columns, recipe.centres);
    Runner& runner = runners_.get(unit, job_.configuration);
    const MakeRuns make = recipe.long_run ? recipe.long_run->maker(begin) : itinerary.traveller();
    while (part.runs < count && !unit.abandoned() && !part.spoilt) {
      const std::int64_t runs = std::min(count - part.runs, at_once);
      runner.start(unit, job_.seed, recipe.first_replication + begin + part.runs, runs);
      make(runner, {{&part, 1}, part.runs});
      part.runs += runs - runner.waiting();
    }
    part.firings = unit.firings();
    return part;
  };
  job_.team.map((order.units() - first + stride - 1) / stride, work, [&](std::int64_t, const Sample& part) {
    take(part);
    return !part.spoilt;
  });
}

void Workshop::carry_out(const Round& round, const Recipe& recipe, Sample& sample) {
  Order order{recipe, sample.runs, round.goal, round.runs_per_unit, sample.ledger.groups(), sample.ledger.columns()};
  const auto take = [&](const Sample& part) {
    sample.merge(part);
    merged_();
  };
  if (sample.spoilt) return;
  if (defers_) {
    if (sample.runs < round.goal && !job_.control().stopped()) commission_ = {round, recipe, &sample};
    return;
  }
  if (cluster_ == nullptr) return make_units(order, 0, 1, take);
  for (bool going = true; going && sample.runs < round.goal && !job_.control().stopped();) {
    const std::int64_t wave_runs = wave_.get() * cluster_->size() * round.runs_per_unit;
    const double began = job_.control().seconds();
    order.begin = sample.runs;
    order.end = std::min(round.goal, sample.runs + wave_runs);
    going = spread_wave(order, take);
    if (order.end - order.begin == wave_runs) wave_.adapt(job_.control().seconds() - began);
    job_.control().tick();
  }
}

/// Returns whether it took all.
bool Workshop::spread_wave(const Order& order, const std::function<void(const Sample&)>& take) {
  Control& control = job_.control();
  const std::vector<Reply> replies =
      cluster_->ask(OrderKind::runs, pack(job_.configuration.params(), job_.seed, order), control);
  return take_in_order<Sample>(replies, order.units(), control, [&](const Sample& part) {
    take(part);
    return !part.spoilt;
  });
}

void Workshop::serve(const Program& program, const Safeguards& safeguards, Team& team, const Transport& transport,
                     std::string_view order, Reply& reply) {
  std::vector<std::vector<Cell>> params;
  std::uint64_t seed = 0;
  Order runs;
  unpack(order, params, seed, runs);
  const Configuration configuration(program, params, safeguards);
  const Job job{.configuration = configuration, .team = team, .seed = seed};
  const auto take = [&](const Sample& part) { reply.items.push_back(pack(part)); };
  Workshop(job, nullptr, {}).make_units(runs, transport.rank(), transport.size(), take);
}

}  // namespace sdes
