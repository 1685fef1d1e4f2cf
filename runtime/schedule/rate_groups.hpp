// Many rates, with changes and choice in constant time: composition and rejection (Slepoy, Thompson and Plimpton).
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "schedule/sum_tree.hpp"

namespace sdes {

/// The rates of one half of an octave form a group, in which each races at the highest rate that the group has had. A
/// winner is then accepted with the share of that bound that its own rate is; if not, time passes and nothing fires.
/// The total comes from counts, so it never drifts. Rates for which no group is left go to a tree.
class RateGroups {
 public:
  RateGroups() { group_of_.fill(unassigned); }

  void reset(std::int64_t leaves);
  /// Makes room for that many leaves, keeping the rates.
  void reserve(std::int64_t leaves);

  [[gnu::always_inline]] void set(std::int64_t leaf, double rate) {
    Leaf& entry = leaves_[leaf];
    if ((std::bit_cast<std::uint64_t>(rate) | std::bit_cast<std::uint64_t>(entry.rate)) == 0) return;
    std::int32_t group = group_of_[std::bit_cast<std::uint64_t>(rate) >> 51 & (classes - 1)];
    if (rate > groups_[group].bound || entry.in_tree) [[unlikely]] {
      group = admit(leaf, rate);
    }
    // Leaving a group and joining it again does no harm, and saves a branch that cannot be predicted.
    Group &from = groups_[entry.group], &to = groups_[group];
    const std::int32_t last = from.members[--from.count];
    from.members[entry.position] = last;
    leaves_[last].position = entry.position;
    entry.rate = rate;
    entry.group = static_cast<std::uint8_t>(group);
    entry.position = static_cast<std::int32_t>(to.count);
    to.members[to.count++] = static_cast<std::int32_t>(leaf);
  }

  /// The rate of the race: at least the sum of all rates, and at most half as much again.
  [[gnu::always_inline]] double total() {
    double sum = tree_.total();
    for (std::int32_t group = 1; group < used_; ++group) {
      groups_[group].before = sum;
      sum += static_cast<double>(groups_[group].count) * groups_[group].bound;
    }
    return sum;
  }

  /// The leaf whose share of the last `total` holds `pick`, or -1 if the random `bits` reject it.
  [[nodiscard, gnu::always_inline]] std::int64_t find(double pick, std::uint64_t bits) const {
    std::int32_t chosen = 0;
    for (std::int32_t group = 1; group < used_; ++group) chosen += groups_[group].before <= pick;
    if (chosen == 0) [[unlikely]] {
      return tree_.find(pick);
    }
    const Group& group = groups_[chosen];
    const __uint128_t spread = static_cast<__uint128_t>(bits) * static_cast<std::uint64_t>(group.count);
    const std::int32_t leaf = group.members[static_cast<std::size_t>(spread >> 64)];
    const double share =
        static_cast<double>(static_cast<std::int64_t>(static_cast<std::uint64_t>(spread) >> 11)) * 0x1p-53;
    return share * group.bound < leaves_[leaf].rate ? leaf : -1;
  }

 private:
  static constexpr std::size_t classes = 4096;
  /// Group 0 holds the leaves that are idle or in the tree. The bound of `unassigned` is negative.
  static constexpr std::uint8_t unassigned = 24;

  struct Leaf {
    double rate = 0;
    std::int32_t position = 0;
    std::uint8_t group = 0;
    bool in_tree = false;
  };
  struct Group {
    double bound = -1, before = 0;
    std::int64_t count = 0;
    std::vector<std::int32_t> members;
    std::size_t rate_class = 0;
  };

  /// Finds or opens the rate's group and raises its bound, or gives the rate to the tree.
  std::int32_t admit(std::int64_t leaf, double rate);

  std::vector<Leaf> leaves_;
  std::array<Group, unassigned + 1> groups_;
  std::int32_t used_ = 1;
  std::array<std::uint8_t, classes> group_of_;
  SumTree tree_;
  bool tree_is_set_up_ = false;
};

}  // namespace sdes
