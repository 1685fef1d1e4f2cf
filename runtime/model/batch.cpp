#include "model/batch.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "containers/modes.hpp"
#include "model/block.hpp"
#include "schedule/schedule.hpp"

namespace sdes {

namespace {

/// All that belongs to one lane of the dense kernel's block.
std::vector<abi::Field> fields_of_a_run(const abi::Exports& exports, const Description& model) {
  const abi::Facts& facts = *exports.facts;
  std::vector<abi::Field> fields{
      {abi::offset(abi::Register::origin, facts.lanes), 8, static_cast<std::int64_t>(abi::Register::end)},
      {facts.clocks, 8, facts.clock_count}};
  for (const std::int64_t offset : {facts.earned, facts.rate}) fields.push_back({offset, 8, facts.rewards});
  for (const std::int64_t offset : {facts.tally_count, facts.tally_sum}) fields.push_back({offset, 8, model.tallies});
  for (const std::int64_t offset : {facts.verdict, facts.decided_at, facts.earned_until})
    fields.push_back({offset, 8, model.watches});
  std::int64_t cells = 0;
  for (const abi::Field* field = exports.fields; cells < facts.state_cells; cells += field++->cells)
    fields.push_back(*field);
  return fields;
}

}  // namespace

struct Batch::Parts {
  Parts(const Configuration& configuration, const abi::Simultaneous* shared);
  ~Parts() {
    if (tap != nullptr) tap->closing(this);
  }
  void link_schedule();
  void start(std::uint64_t first);
  void take_from_bench(int lane);
  void settle_rewards();
  void read_watches();
  /// Moves the sums at that offset of the block to `out`, and starts them again from zero.
  void take(std::int64_t offset, std::int64_t items, std::vector<double>& out);

  const Configuration& configuration;
  const Description& description;
  const abi::Exports& exports;
  const abi::Simultaneous* shared;  ///< Null, unless the lanes have the configurations of `by_lane`.
  std::vector<const Configuration*> by_lane;
  std::vector<Cell> lane_cells;
  const abi::Facts& facts;
  const std::int64_t lanes;
  BatchTap* const tap = shared == nullptr ? configuration.program().tap() : nullptr;
  Host host;
  Block block, stock;
  Store store;
  std::optional<Schedule> schedule;
  std::unique_ptr<ModeKeeper> modes;

  LaneSet used = 0;
  std::uint64_t seed = 0, next_replication = 0;
  /// Substitutes are started together in a batch of their own, where they wait from lane `next_on_bench` on.
  std::unique_ptr<Parts> bench;
  int next_on_bench = 0;
  std::vector<abi::Field> lane_fields;
  std::vector<std::uint8_t> none_awaited;
  std::vector<std::int64_t> last_events, watched_rewards;
  std::vector<double> earned_before;  ///< By watch and lane: what earlier readings took from its reward.
  Readings readings;
};

Batch::Parts::Parts(const Configuration& configuration, const abi::Simultaneous* shared)
    : configuration(configuration),
      description(configuration.program().description()),
      exports(configuration.program().exports()),
      shared(shared),
      facts(shared == nullptr ? *exports.facts : *shared->facts),
      lanes(facts.lanes),
      host(configuration.program()),
      block(facts.block_bytes, lanes),
      stock(facts.stock_bytes, lanes),
      store(description, configuration.safeguards().memory_bytes),
      none_awaited(description.watches),
      earned_before(description.watches * lanes) {
  *block.header() = {.host = &host,
                     .firings_per_instant = configuration.safeguards().firings_per_instant,
                     .stock = stock.header(),
                     .containers = store.table()};
  if (facts.sparse) link_schedule();
  if (shared != nullptr) block.header()->schedule = &schedule.emplace(facts, 0);
  for (std::int64_t watch = 0; watch < description.watches; ++watch) {
    watched_rewards.push_back(exports.probe->watched_reward(block.header(), watch));
  }
  readings.now.resize(lanes);
  readings.rate.resize(description.rewards * lanes);
  readings.earned.resize(description.rewards * lanes);
  readings.tally_count.resize(description.tallies * lanes);
  readings.tally_sum.resize(description.tallies * lanes);
  readings.verdict.resize(description.watches * lanes);
  readings.decided_at.resize(description.watches * lanes);
  readings.earned_until.resize(description.watches * lanes);
}

void Batch::Parts::link_schedule() {
  const std::int64_t memory_bytes = configuration.safeguards().memory_bytes;
  block.reset(configuration.cells());
  block.header()->schedule = &schedule.emplace(facts, memory_bytes);
  exports.subscribe(block.header());
  schedule->readers.seal();
  if (!facts.bindings) return;
  modes = make_mode_keeper(description, *block.header(), exports.modes, store, *schedule, memory_bytes);
  schedule->modes = modes.get();
}

void Batch::Parts::start(std::uint64_t first) {
  next_replication = first + lanes;
  next_on_bench = static_cast<int>(lanes);
  if (shared == nullptr) host.replications.resize(lanes);
  std::iota(host.replications.begin(), host.replications.end(), first);
  block.reset(shared == nullptr ? configuration.cells() : lane_cells);
  store.clear();
  std::ranges::fill(earned_before, 0.0);
  abi::Header& header = *block.header();
  header.awaited = none_awaited.data();
  header.elapsed = header.elapsed_error = 0;
  shared == nullptr ? exports.start(&header, seed, first) : shared->start(&header, seed, first, used);
}

void Batch::Parts::take_from_bench(int lane) {
  if (!bench) {
    bench = std::make_unique<Parts>(configuration, nullptr);
    lane_fields = fields_of_a_run(exports, description);
  }
  if (next_on_bench == lanes) {
    bench->seed = seed;
    bench->start(next_replication);
    next_on_bench = 0;
  }
  for (const abi::Field& field : lane_fields) block.copy_lane(lane, bench->block, next_on_bench, field);
  stock.copy_lane(lane, bench->stock, next_on_bench++, {0, 8, abi::race_stock_vectors});
  for (std::int64_t watch = 0; watch < description.watches; ++watch) earned_before[watch * lanes + lane] = 0;
  host.replications[lane] = next_replication++;
}

/// The sparse kernel adds to a reward only when its rate is refreshed.
void Batch::Parts::settle_rewards() {
  abi::Header& header = *block.header();
  auto *since = block.at<double>(facts.since), *since_error = block.at<double>(facts.since_error);
  for (std::int64_t reward = 0; reward < facts.rewards; ++reward) {
    const double span = (header.elapsed - since[reward]) + (header.elapsed_error - since_error[reward]);
    block.at<double>(facts.earned)[reward] += block.at<double>(facts.rate)[reward] * span;
    since[reward] = since_error[reward] = 0;
  }
  header.elapsed = header.elapsed_error = 0;
}

void Batch::Parts::read_watches() {
  for (std::int64_t watch = 0; watch < description.watches; ++watch) {
    const std::int64_t reward = watched_rewards[watch];
    for (std::int64_t lane = 0, item = watch * lanes; lane < lanes; ++lane, ++item) {
      readings.verdict[item] = static_cast<Verdict>(block.at<std::int64_t>(facts.verdict)[item]);
      readings.decided_at[item] = block.at<double>(facts.decided_at)[item];
      if (reward < 0) continue;
      if (readings.verdict[item] == Verdict::pending) earned_before[item] += readings.earned[reward * lanes + lane];
      readings.earned_until[item] = earned_before[item] + block.at<double>(facts.earned_until)[item];
    }
  }
}

void Batch::Parts::take(std::int64_t offset, std::int64_t items, std::vector<double>& out) {
  std::copy_n(block.at<double>(offset), items * lanes, out.begin());
  std::fill_n(block.at<double>(offset), items * lanes, 0.0);
}

Batch::Batch(const Configuration& configuration) : parts_(std::make_unique<Parts>(configuration, nullptr)) {}

Batch::Batch(std::vector<const Configuration*> block)
    : parts_(std::make_unique<Parts>(*block[0], block[0]->program().exports().simultaneous)) {
  // Spare lanes never run, but must hold a valid state.
  block.resize(parts_->lanes, block[0]);
  for (std::size_t cell = 0; cell < block[0]->cells().size(); ++cell) {
    for (const Configuration* configuration : block) parts_->lane_cells.push_back(configuration->cells()[cell]);
  }
  parts_->by_lane = std::move(block);
}

Batch::Batch(Batch&&) noexcept = default;
Batch& Batch::operator=(Batch&&) noexcept = default;
Batch::~Batch() = default;

int Batch::lanes() const { return static_cast<int>(parts_->lanes); }

const Configuration& Batch::configuration(int lane) const {
  return parts_->shared == nullptr ? parts_->configuration : *parts_->by_lane[lane];
}

const abi::Toll& Batch::toll() const { return *parts_->block.at<abi::Toll>(parts_->shared->layout->toll); }

void Batch::start(std::uint64_t seed, std::uint64_t first, LaneSet lanes, std::int64_t substitutes) {
  Parts& parts = *parts_;
  parts.used = lanes & (~LaneSet{0} >> (64 - parts.lanes));
  if (parts.tap != nullptr) parts.tap->starting(&parts, parts.configuration, seed, first, parts.used, substitutes);
  parts.seed = seed;
  parts.start(first);
}

void Batch::substitute(LaneSet lanes) {
  Parts& parts = *parts_;
  if (parts.tap != nullptr) parts.tap->substituting(&parts, lanes, parts.next_replication);
  if (lanes == parts.used && parts.next_on_bench == parts.lanes) return parts.start(parts.next_replication);
  each_lane(lanes, [&](int lane) { parts.take_from_bench(lane); });
}

std::uint64_t Batch::replication(int lane) const { return parts_->host.replications[lane]; }

Progress Batch::advance(const Leg& leg) {
  Parts& parts = *parts_;
  abi::Header& header = *parts.block.header();
  header.awaited = leg.awaited.empty() ? parts.none_awaited.data() : leg.awaited.data();
  header.undecided = 0;
  for (std::size_t watch = 0; parts.facts.sparse && watch < leg.awaited.size(); ++watch) {
    header.undecided += leg.awaited[watch] != 0 && parts.block.at<std::int64_t>(parts.facts.verdict)[watch] == 0;
  }
  std::ranges::fill(parts.last_events, -1);
  const bool awaiting = std::ranges::any_of(leg.awaited, [](std::uint8_t flag) { return flag != 0; });
  abi::Request request{leg.until.data(), leg.lanes & parts.used, leg.steps, awaiting};
  if (parts.tap != nullptr) parts.tap->advancing(&parts, leg);
  if (request.lanes != 0) (parts.shared == nullptr ? parts.exports.advance : parts.shared->advance)(&header, &request);
  const Progress progress{request.unfinished, request.dead, request.firings};
  if (parts.tap != nullptr) parts.tap->advanced(&parts, progress);
  return progress;
}

const Readings& Batch::read() {
  Parts& parts = *parts_;
  const abi::Facts& facts = parts.facts;
  Readings& readings = parts.readings;
  if (facts.sparse) parts.settle_rewards();
  for (std::int64_t lane = 0; lane < parts.lanes; ++lane) {
    readings.now[lane] =
        parts.block.vector(abi::Register::origin)[lane] + parts.block.vector(abi::Register::time)[lane];
  }
  std::copy_n(parts.block.at<double>(facts.rate), facts.rewards * parts.lanes, readings.rate.begin());
  parts.take(facts.earned, facts.rewards, readings.earned);
  parts.take(facts.tally_count, parts.description.tallies, readings.tally_count);
  parts.take(facts.tally_sum, parts.description.tallies, readings.tally_sum);
  parts.read_watches();
  return readings;
}

void Batch::snapshot(int lane, std::vector<Cell>& state) const {
  const Parts& parts = *parts_;
  state.clear();
  const abi::Field* field = parts.shared == nullptr ? parts.exports.fields : parts.shared->fields;
  for (; std::ssize(state) < parts.facts.state_cells; ++field) {
    for (std::int64_t cell = 0, item = lane; cell < field->cells; ++cell, item += parts.lanes) {
      state.push_back(field->bytes == 4 ? parts.block.at<std::int32_t>(field->offset)[item]
                                        : parts.block.at<Cell>(field->offset)[item]);
    }
  }
  parts.store.save(state);
}

LaneSet Batch::memoryless() const {
  const Parts& parts = *parts_;
  if (parts.shared != nullptr) return 0;
  if (parts.schedule) return parts.schedule->clocks.size() == 0 ? parts.used : 0;
  LaneSet lanes = parts.used;
  for (std::int64_t item = 0; item < parts.facts.clock_count * parts.lanes; ++item) {
    if (std::isfinite(parts.block.at<double>(parts.facts.clocks)[item])) lanes &= ~(LaneSet{1} << item % parts.lanes);
  }
  return lanes;
}

void Batch::record_events() {
  parts_->last_events.assign(parts_->lanes, -1);
  parts_->block.header()->fired = parts_->last_events.data();
}

std::int64_t Batch::last_event(int lane) const { return parts_->last_events[lane]; }

void Batch::on_observation(std::function<void(int, std::int64_t, double)> sink) {
  parts_->block.header()->observing = sink != nullptr;
  parts_->host.observe = std::move(sink);
}

}  // namespace sdes
