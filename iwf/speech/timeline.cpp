#include "iwf/speech/timeline.hpp"

#include <cmath>

#include "mcptt/amr_wb.hpp"

namespace iwf::speech {
namespace {

/// A gap that is this many frames longer than the wait for its end is a jump, not a pause.
constexpr std::int64_t longest_unexplained_gap = 50;
/// In packets. Further back, the sender has started its numbers again.
constexpr int most_behind = 500;
/// In frames: how far a new run may have come when the last packets of the old one arrive.
constexpr std::int64_t most_overtaking = 10;

}  // namespace

std::optional<Place> Timeline::Run::admit(const Run& packet) {
  if (packet.header.ssrc != header.ssrc) return std::nullopt;
  const auto packets = static_cast<std::int16_t>(packet.header.sequence - header.sequence);
  const auto ticks = static_cast<std::int32_t>(packet.header.timestamp - header.timestamp);
  const std::int64_t frames = std::llround(ticks / double{mcptt::AmrFrame::ticks});
  const Place found{place.run, place.frame + frames};

  if (packets <= 0) {
    const auto earliest =
        packets * std::int64_t{mcptt::AmrPayload::most_frames} - longest_unexplained_gap;
    if (packets < -most_behind || frames > 0 || frames < earliest) return std::nullopt;
    return found;
  }
  // A packet may repeat frames (RFC 4867 3.7.1), but it brings at least one that is new.
  const auto gap = frames - count;
  const auto waited = (packet.arrival - arrival) / frame_time;
  if (gap + packet.count <= 0 || gap > waited + longest_unexplained_gap) return std::nullopt;
  *this = packet;
  place = found;
  return found;
}

Place Timeline::place(const mcptt::RtpHeader& header, std::size_t count, std::uint64_t playing,
                      Time now) {
  Run packet{header, {}, static_cast<std::int64_t>(count), now};
  if (current_) {
    if (const auto found = current_->admit(packet)) return *found;
    const bool news =
        previous_ && static_cast<std::int16_t>(header.sequence - previous_->header.sequence) > 0;
    if (const auto found = previous_ ? previous_->admit(packet) : std::nullopt) {
      // News soon after the change is a straggler. Later, it means that its sender is back.
      if (!news || (found->run >= playing && current_->place.frame <= most_overtaking)) {
        return *found;
      }
    }
    packet.place.run = current_->place.run + 1;
  }
  previous_ = current_;
  current_ = packet;
  return packet.place;
}

}  // namespace iwf::speech
