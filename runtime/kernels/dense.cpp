// The kernel for small models: one replication in each lane, and every event looked at in every step, under masks.
//
// The exponential events race as one, by Gillespie's direct method, against the earliest clock.
#include "kernels/linkage.hpp"
#include "kernels/stock.hpp"

namespace {

using sdes::abi::Header;
constexpr int lanes = SDES_LANES;
using Reals = sdes::Reals<lanes>;
using Ints = sdes::Ints<lanes>;
using Mask = sdes::Mask<lanes>;
using Trajectory = sdes::Trajectory<lanes>;

SDES_INLINE Reals all(double value) { return sdes::splat<lanes>(value); }

}  // namespace

extern "C" {
void sdes_model_init(Header*);
/// Tells where an awaited watch is still pending.
void sdes_model_pending(Header*, Mask* pending);
/// Decides the watches, and keeps `pending` up to date.
void sdes_model_watch(Header*, Mask* pending);
/// Brings each event to its number of clocks and each reward to its rate. Leaves in `scratch` what firing needs.
void sdes_model_schedule(Header*, void* scratch, Reals* total_rate, Reals* earliest_clock, Mask* immediate);
void sdes_model_mean_wait(Header*, void* scratch, const Reals* total_rate, Reals* mean_wait);
void sdes_model_earn(Header*, const Reals* duration);
/// Fires an exponential event, a clock due by `deadline`, or an immediate event; at most one of these applies in a
/// lane. Clears `fired` where thinning rejects the event.
void sdes_model_fire(Header*, void* scratch, const Mask* by_rate, const sdes::Words<lanes>* bits, const Reals* deadline,
                     const Mask* immediate, const Mask* overrun, Mask* fired);
}

SDES_HOOK void sdes_uniform(Trajectory* run, Reals* out) { *out = run->generator.uniform(); }

namespace {

struct Outlook {
  Reals total_rate, earliest_clock;
  Mask immediate;
};

struct Step {
  Reals wait, time;
  sdes::Words<lanes> bits;  ///< To choose the event with.
  Mask by_rate, by_clock;
};

SDES_INLINE bool has_instants() { return sdes_facts.clock_events + sdes_facts.immediate_events > 0; }

SDES_INLINE void race(Trajectory& run, void* scratch, const Outlook& outlook, Step& step) {
  step.wait = all(sdes::infinity);
  step.bits = sdes::Words<lanes>{};
  if (sdes_facts.rate_events > 0) {
    sdes::stock_of(run).take(run, step.wait, step.bits);
    Reals mean_wait;
    sdes_model_mean_wait(&run.header, scratch, &outlook.total_rate, &mean_wait);
    step.wait *= mean_wait;
  }
  step.time = run.time + step.wait;
  step.by_clock = Mask{};
  if (sdes_facts.clock_events > 0) {
    step.by_clock = outlook.earliest_clock <= step.time && !outlook.immediate;
    step.wait = step.by_clock ? outlook.earliest_clock - run.time : step.wait;
    step.time = step.by_clock ? outlook.earliest_clock : step.time;
  }
  step.wait = outlook.immediate ? all(0) : step.wait;
  step.time = outlook.immediate ? run.time : step.time;
  step.by_rate = !step.by_clock && !outlook.immediate;
}

/// Moves the lanes of `due` to their next firing, and fires. Returns how many did.
SDES_INLINE int fire(Trajectory& run, void* scratch, const Outlook& outlook, const Step& step, const Mask& due) {
  const Reals duration = due ? step.wait : all(0);
  sdes_model_earn(&run.header, &duration);
  run.time = due ? step.time : run.time;

  Mask overrun{};
  if (has_instants()) {
    run.streak = duration > 0 ? Ints{} : run.streak;
    run.streak = due ? run.streak + 1 : run.streak;
    overrun = run.streak > run.header.firings_per_instant;
  }
  const Mask by_rate = due && step.by_rate;
  const Reals deadline = due && step.by_clock ? step.time * (1 + sdes::abi::time_tolerance) : all(-1);
  const Mask immediate = due && outlook.immediate;
  Mask fired = due;
  sdes_model_fire(&run.header, scratch, &by_rate, &step.bits, &deadline, &immediate, &overrun, &fired);
  return __builtin_popcountll(sdes::bits<lanes>(fired));
}

/// Moves the lanes of `arrived`, which have no firing before `until`, up to that time.
SDES_INLINE void coast(Trajectory& run, const Reals& until, const Mask& arrived) {
  const Reals end = until - run.origin;
  const Mask moves = arrived && end > run.time && until < sdes::infinity;
  const Reals duration = moves ? end - run.time : all(0);
  sdes_model_earn(&run.header, &duration);
  run.time = moves ? end : run.time;
  run.streak = moves ? Ints{} : run.streak;
}

[[gnu::noinline]] void advance(Header* home, sdes::abi::Request* request) {
  // The optimiser turns a private copy of the block into registers.
  void* block = __builtin_alloca_with_align(sdes_facts.block_bytes, 512);
  void* scratch = __builtin_alloca_with_align(sdes_facts.scratch_bytes, 512);
  __builtin_memcpy(block, home, sdes_facts.block_bytes);
  Trajectory& run = *static_cast<Trajectory*>(block);

  Reals until;
  __builtin_memcpy(&until, request->until, sizeof until);
  const Reals limit = sdes::horizon<lanes>(until);
  const bool awaiting = request->awaiting != 0 && sdes_facts.verdict != sdes_facts.decided_at;
  std::uint64_t running = request->lanes, dead = 0;
  Mask pending;
  sdes_model_pending(&run.header, &pending);
  std::int64_t firings = 0;
  for (std::int64_t steps = request->steps;; --steps) {
    sdes_model_watch(&run.header, &pending);
    Outlook outlook;
    sdes_model_schedule(&run.header, scratch, &outlook.total_rate, &outlook.earliest_clock, &outlook.immediate);
    if (steps == 0) break;
    Step step;
    race(run, scratch, outlook, step);
    const Mask due =
        step.time <= (sdes_facts.clock_events > 0 ? limit - run.origin : limit) && (awaiting ? pending != 0 : !Mask{});
    // As a branch, this lets the processor go on to the firing before it knows the time.
    if (const std::uint64_t stopping = (lanes == 1 ? 1 : running) & ~sdes::bits<lanes>(due); stopping != 0)
        [[unlikely]] {
      running ^= stopping;
      dead |= stopping & sdes::bits<lanes>(step.time >= sdes::abi::never / 2);
      if (lanes == 1 || running == 0) break;
    }
    firings += fire(run, scratch, outlook, step, sdes::mask_of<lanes>(lanes == 1 ? 1 : running));
  }

  const std::uint64_t wanted = request->lanes & (awaiting ? sdes::bits<lanes>(pending) : ~std::uint64_t{0});
  coast(run, until, sdes::mask_of<lanes>(wanted & ~running));
  request->unfinished = wanted & running;
  request->dead = wanted & dead;
  request->firings = firings;
  __builtin_memcpy(home, block, sdes_facts.block_bytes);
}

void start(Header* header, std::uint64_t seed, std::uint64_t first_stream) {
  Trajectory& run = *reinterpret_cast<Trajectory*>(header);
  run.generator.seed(seed, first_stream);
  sdes::stock_of(run).start(run);
  sdes_model_init(header);
  const double until[lanes] = {};
  sdes::abi::Request settle{.until = until};
  advance(header, &settle);
}

}  // namespace

extern "C" const sdes::abi::Exports sdes_exports{sdes_description,   &sdes_facts, sdes_fields, &sdes_probe,
                                                 &sdes_simultaneous, start,       advance};
