#pragma once

#include <array>
#include <atomic>
#include <functional>
#include <random>

#include "iwf/base/events.hpp"
#include "iwf/base/scheduler.hpp"
#include "iwf/base/settings.hpp"
#include "iwf/bridge/histogram.hpp"
#include "iwf/role/media_plane.hpp"
#include "mcptt/floor_timers.hpp"

/// Speech and floor control between the radios and the dialogs of each group. No I/O.
namespace iwf::bridge {

inline constexpr Duration frame_time = 20ms;

enum class Counter {
  transmissions,
  packets_in,
  packets_out,
  packets_from_strangers,
  packets_malformed,
  packets_unsent,
  frames_lost,
  frames_dropped,
  frames_skipped,
  calls_without_ports,
};

/// May be used from any thread.
class Counters {
 public:
  void add(Counter counter, std::size_t amount = 1) {
    values_.at(static_cast<std::size_t>(counter)).fetch_add(amount, std::memory_order_relaxed);
  }
  std::uint64_t operator[](Counter counter) const {
    return values_.at(static_cast<std::size_t>(counter)).load(std::memory_order_relaxed);
  }
  void add(Measure measure, Duration time) {
    histograms_.at(static_cast<std::size_t>(measure)).add(time);
  }
  std::vector<Count> list() const;
  /// In the order of Measure.
  std::vector<Spread> spreads() const;

 private:
  std::array<std::atomic<std::uint64_t>, 10> values_{};
  std::array<Histogram, 4> histograms_{
      Histogram(Measure::access_to_mcptt), Histogram(Measure::access_to_radio),
      Histogram(Measure::delay_to_mcptt), Histogram(Measure::delay_to_radio)};
};

/// What all the bridges of one thread share.
struct Context {
  const Settings& settings;
  Scheduler& scheduler;
  radio::Radios& radios;
  Events& events;
  Counters& counters;
  std::function<void(radio::Channel, Sign)> signal;
  /// Whether an adapter says when its channel is open.
  std::function<bool(AdapterId)> signals_open;
  std::mt19937 random;
  std::uint64_t tickets = 0;

  Time now() const { return scheduler.now(); }
  std::size_t hold_frames() const { return settings.timers.speech_hold / frame_time; }
  mcptt::FloorTimers floor_timers() const;
};

/// The record of one transmission.
struct Transmission {
  McpttId user;
  /// None if it came from MCPTT.
  std::optional<RadioId> radio;
  Priority priority = Priority::normal;
  /// From the key-up to the floor; or, from MCPTT, to the radio channel being open.
  std::optional<Duration> access;
  std::size_t frames = 0;
  /// In the network, and in the gateway.
  std::size_t lost = 0;
  std::size_t dropped = 0;
  /// Frames of pauses that were left out to catch up.
  std::size_t skipped = 0;
  std::string why;
};

void publish(Context& context, const GroupSettings& group, const Transmission& transmission);

}  // namespace iwf::bridge
