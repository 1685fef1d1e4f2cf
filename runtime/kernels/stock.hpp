// The variates of the race, drawn ahead of their use. So a step never waits for a logarithm, and a single lane gets
// its variates at the price of a vector's.
#pragma once

#include "kernels/linkage.hpp"
#include "random/elementary.hpp"

namespace sdes {

/// In lanes, a pipeline: each step takes a variate, and moves the next three on by one stage.
template <int N>
struct Stock {
  /// Being volatile keeps them out of the registers, which the model's state needs.
  volatile Reals<N> ready, s, halvings, drawn;

  SDES_INLINE void start(Trajectory<N>& run) {
    s = Reals<N>{};
    halvings = Reals<N>{};
    drawn = splat<N>(1);
    for (int stage = 0; stage < 3; ++stage) move_on(run);
  }

  /// A standard exponential variate, and random bits to choose the event with.
  SDES_INLINE void take(Trajectory<N>& run, Reals<N>& exponential, Words<N>& word) {
    word = sdes_facts.rate_events > 1 ? run.generator.next_fraction() : Words<N>{};
    exponential = ready;
    move_on(run);
  }

  SDES_INLINE void move_on(Trajectory<N>& run) {
    ready = elementary::negative_log<N>(elementary::ReducedLog<N>{s, halvings});
    const elementary::ReducedLog<N> reduced = elementary::reduce_log<N>(drawn);
    s = reduced.s;
    halvings = reduced.halvings;
    drawn = run.generator.open_uniform();
  }
};

/// For one lane, a shelf that eight generators fill. The lane seeds them from its own.
template <>
struct Stock<1> {
  static constexpr int size = 128, width = 8, chunk = 32;

  double exponentials[size];
  std::uint64_t words[size];
  Generator<width> generators;

  SDES_INLINE void start(Trajectory<1>& run) {
    run.header.stocked = 0;
    generators.seed(run.generator.next(), 0);
  }

  SDES_INLINE void take(Trajectory<1>& run, double& exponential, std::uint64_t& word) {
    if (run.header.stocked == 0) [[unlikely]] {
      refill();
      run.header.stocked = size;
    }
    exponential = exponentials[--run.header.stocked];
    word = words[run.header.stocked];
  }

  /// The bits of the step after next, unless the shelf runs out first.
  [[nodiscard]] SDES_INLINE std::uint64_t coming_word(const Trajectory<1>& run) const {
    return words[(run.header.stocked - 2) & (size - 1)];
  }

 private:
  [[gnu::noinline]] void refill() {
    Generator<width> copy = generators;
    for (int first = 0; first < size; first += width) {
      *reinterpret_cast<Reals<width>*>(exponentials + first) = copy.open_uniform();
      *reinterpret_cast<Words<width>*>(words + first) = copy.next_fraction();
    }
    generators = copy;
    for (int first = 0; first < size; first += chunk) {
      auto* values = reinterpret_cast<Reals<chunk>*>(exponentials + first);
      *values = elementary::negative_log<chunk>(*values);
    }
  }
};

template <int N>
SDES_INLINE Stock<N>& stock_of(Trajectory<N>& run) {
  static_assert(sizeof(Stock<N>) <= abi::race_stock_bytes);
  static_assert(N == 1 || sizeof(Stock<N>) == abi::race_stock_vectors * sizeof(Reals<N>));
  return *static_cast<Stock<N>*>(run.header.stock);
}

}  // namespace sdes
