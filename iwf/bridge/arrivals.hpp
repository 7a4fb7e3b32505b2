#pragma once

#include <vector>

#include "iwf/bridge/leg.hpp"
#include "iwf/speech/timeline.hpp"

namespace iwf::bridge {

/// When the speech frames in a jitter buffer came. The buffer reorders, discards and makes up
/// frames, so they cannot be paired by counting.
class Arrivals {
 public:
  explicit Arrivals(std::size_t capacity) : capacity_(capacity) {}

  void put(const Leg::Heard& heard, Time now);
  /// For each frame that the buffer hands out. None if it is no speech, or was made up.
  std::optional<Time> take(const mcptt::AmrFrame& frame);

 private:
  struct Entry {
    speech::Place place;
    mcptt::AmrFrame frame;
    Time time;
  };

  std::size_t capacity_;
  speech::Timeline timeline_;
  /// By place. It holds a few, and keeps its room.
  std::vector<Entry> entries_;
  std::optional<speech::Place> taken_;
};

}  // namespace iwf::bridge
