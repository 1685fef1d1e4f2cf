#include "model/host.hpp"

#include <fmt/format.h>

#include <bit>

#include "model/block.hpp"

using sdes::Host;
using std::int64_t;

sdes::ModelError Host::error(const std::string& cause, int64_t lane, double now, int64_t event) const {
  ModelError error = event >= 0 ? program.error_in(event, cause) : ModelError(cause);
  error.lane = static_cast<int>(lane);
  if (has_time) error.time = now;
  if (!replications.empty()) error.replication = replications[lane];
  return error;
}

void sdes_fail(Host* host, int64_t lane, double now, int64_t event, int64_t site_number, sdes::Cell value) {
  const sdes::Site& site = host->program.description().sites[site_number];
  std::string cause = site.message;
  if (const std::size_t slot = cause.find("{}"); slot != std::string::npos) {
    const auto real = std::bit_cast<double>(value);
    cause.replace(slot, 2, !site.real ? fmt::to_string(value) : real != real ? "NaN" : fmt::to_string(real));
  }
  sdes::ModelError error = host->error(cause, lane, now, event);
  error.place = site.place;
  error.line = site.line;
  throw std::move(error);
}

void sdes_fail_instant(Host* host, int64_t lane, double now, int64_t event) {
  throw host->error("events keep firing while no time passes; if that is meant, raise --max-instant-firings", lane, now,
                    event);
}

void sdes_fail_weights(Host* host, int64_t lane, double now, int64_t event) {
  throw host->error(sdes::abi::zero_weights, lane, now, event);
}

void sdes_observe(Host* host, std::uint64_t lanes, const int64_t* tallies, const double* values) {
  for (; lanes != 0; lanes &= lanes - 1) {
    const int lane = std::countr_zero(lanes);
    host->observe(lane, tallies[lane], values[lane]);
  }
}

double sdes_draw(Host* host, int64_t kind, const double* parameters, int64_t count) {
  return host->chance->draw(static_cast<sdes::DistKind>(kind), {parameters, parameters + count});
}

void sdes_report_dist(Host* host, int64_t kind, const double* parameters, int64_t count) {
  host->dist->kind = static_cast<sdes::DistKind>(kind);
  host->dist->parameters.assign(parameters, parameters + count);
}

void sdes_impulse(Host* host, int64_t reward, double value) { host->yield.impulses.emplace_back(reward, value); }

void sdes_offer(Host* host, int64_t event, int64_t timing, int64_t servers, double rate) {
  // Field by field: copying a whole offer that has just been written would stall on its narrow field.
  sdes::Offer& offer = host->offers.emplace_back();
  offer.event = event;
  offer.timing = static_cast<sdes::Timing>(timing);
  offer.servers = servers;
  offer.rate = rate;
}

void sdes_offer_modes(Host* host, int64_t event, int64_t in_order) { host->offer_modes(event, in_order != 0); }
