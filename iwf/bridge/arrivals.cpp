#include "iwf/bridge/arrivals.hpp"

#include <algorithm>

namespace iwf::bridge {

void Arrivals::put(const Leg::Heard& heard, Time now) {
  const auto frames = heard.payload.frames();
  if (frames.empty()) return;
  auto place = timeline_.place(heard.header, frames.size(), taken_ ? taken_->run : 0, now);
  for (const auto& frame : frames) {
    const auto at = std::partition_point(entries_.begin(), entries_.end(),
                                         [&](const Entry& each) { return each.place < place; });
    const bool known = (taken_ && place <= *taken_) || (at != entries_.end() && at->place == place);
    if (frame.is_speech() && !known && entries_.size() < capacity_) {
      entries_.insert(at, {place, frame, now});
    }
    ++place.frame;
  }
}

std::optional<Time> Arrivals::take(const mcptt::AmrFrame& frame) {
  if (!frame.is_speech()) return std::nullopt;
  const auto found = std::find_if(entries_.begin(), entries_.end(),
                                  [&](const Entry& each) { return each.frame == frame; });
  if (found == entries_.end()) return std::nullopt;
  const Time time = found->time;
  taken_ = found->place;
  // Those before it came too late to be played.
  entries_.erase(entries_.begin(), std::next(found));
  return time;
}

}  // namespace iwf::bridge
