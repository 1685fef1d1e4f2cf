// The memory that a model's code works on, and the object that the code calls back.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "containers/store.hpp"
#include "model/explorer.hpp"
#include "model/program.hpp"
#include "sdes/abi.hpp"

namespace sdes {

class Host {
 public:
  explicit Host(const Program& program) : program(program) {}

  [[nodiscard]] ModelError error(const std::string& cause, std::int64_t lane, double now, std::int64_t event) const;

  const Program& program;
  bool has_time = true;                     ///< It has not while the params are being set.
  std::vector<std::uint64_t> replications;  ///< By lane, if the runs have numbers.
  std::function<void(int lane, std::int64_t tally, double value)> observe;

  // Where the probe's calls go.
  Chance* chance = nullptr;
  Dist* dist = nullptr;
  Yield yield;
  std::vector<Offer> offers;
  std::function<void(std::int64_t event, bool in_order)> offer_modes;
};

/// Laid out as sdes/abi.hpp says.
class Block {
 public:
  Block(std::int64_t bytes, std::int64_t lanes);

  [[nodiscard]] abi::Header* header() { return memory_.data(); }
  template <class T>
  [[nodiscard]] T* at(std::int64_t offset) {
    return reinterpret_cast<T*>(reinterpret_cast<char*>(memory_.data()) + offset);
  }
  template <class T>
  [[nodiscard]] const T* at(std::int64_t offset) const {
    return reinterpret_cast<const T*>(reinterpret_cast<const char*>(memory_.data()) + offset);
  }
  [[nodiscard]] double* vector(abi::Register which) { return at<double>(abi::offset(which, lanes_)); }
  [[nodiscard]] Cell* configuration() { return at<Cell>(abi::configuration_offset(lanes_)); }

  /// Sets all that follows the header to zero, but for the configuration's cells.
  void reset(const std::vector<Cell>& configuration_cells);
  /// Gives a lane the cells that one of a like block has in that field.
  void copy_lane(int lane, const Block& from, int from_lane, const abi::Field& field) {
    const auto copy = [&]<class T>(T* cells) {
      for (std::int64_t item = 0; item < field.cells * lanes_; item += lanes_)
        cells[item + lane] = from.at<T>(field.offset)[item + from_lane];
    };
    field.bytes == 4 ? copy(at<std::int32_t>(field.offset)) : copy(at<Cell>(field.offset));
  }

 private:
  std::vector<abi::Header> memory_;  ///< For its alignment.
  std::int64_t lanes_;
};

}  // namespace sdes
