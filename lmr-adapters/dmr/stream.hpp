#pragma once

#include <deque>

#include "lmr-adapters/dmr/context.hpp"
#include "lmr-adapters/dmr/homebrew.hpp"

namespace lmr::dmr {

/// What the bursts of one received transmission have said so far.
struct Stream {
  Stream(const Traffic& first, Time now);

  bool owns(const Traffic& traffic) const;
  void take(const Traffic& traffic, const Options& options, Time now);
  /// The cancels that this kind of key-up stands for.
  std::vector<std::uint32_t> cancels(const Options& options) const;

  /// Silent for so long that it no longer keeps another from the slot.
  Time quiet_at() const { return heard + 360ms; }
  /// Its terminator is taken to be lost.
  Time lost_at() const { return heard + 1500ms; }
  /// With no header, so long is spent waiting for the embedded link control.
  Time known_at() const { return has_lc || terminated ? began : began + 780ms; }
  bool live(Time now) const { return !terminated && now < quiet_at(); }

  std::uint32_t id;
  std::uint32_t radio;
  std::uint32_t destination;
  bool is_private;
  /// Its private line, its talkgroup, or the talkgroup that that stands for.
  Path path;
  /// LMR_PRIORITY_*. It only rises: a clear bit is no cancel.
  std::uint32_t priority = LMR_PRIORITY_NORMAL;
  unsigned dmr_priority = 0;
  bool encrypted = false;
  bool broadcast = false;
  bool has_lc = false;
  bool has_header = false;
  bool terminated = false;
  Time began;
  Time heard;
  /// Speech that has not been passed on.
  std::deque<Ambe> held;

 private:
  bool is_fresh(const Traffic& traffic, Time now);
  bool learn(const std::optional<LinkControl>& lc);

  EmbeddedReader embedded_;
  std::optional<std::uint8_t> sequence_;
  unsigned phase_ = 0;
};

}  // namespace lmr::dmr
