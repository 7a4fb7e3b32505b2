#pragma once

#include <bitset>
#include <deque>
#include <optional>
#include <span>

#include "iwf/base/types.hpp"
#include "iwf/speech/timeline.hpp"
#include "mcptt/amr_wb.hpp"
#include "mcptt/rtp.hpp"

namespace iwf::speech {

/// Puts one transmission's frames in order and hands them out every 20 ms. Its delay starts small
/// and grows when frames come late. It loses no frame that comes early, however early, and
/// when it is behind it shortens the pauses in which the sender was silent.
class JitterBuffer {
 public:
  /// It holds at most this many frames, and counts the rest as dropped.
  explicit JitterBuffer(std::size_t capacity);

  void put(const mcptt::RtpHeader& header, std::span<const mcptt::AmrFrame> frames, Time now);
  /// The talker has finished, so nothing more is made up once the last frame has gone. Stragglers
  /// are still taken until then.
  void finish(Time now);

  /// When take() next has a frame or finished() may turn true; none while it waits for a packet.
  std::optional<Time> due() const;
  /// The next frame if it is due. A gap is filled with frames of type `lost`, or `no_data` where
  /// the sender was silent.
  std::optional<mcptt::AmrFrame> take(Time now);
  bool finished(Time now) const;

  /// Frames that never came, or came too late.
  std::size_t lost() const;
  std::size_t dropped() const;

 private:
  struct Held {
    Place place;
    std::uint16_t sequence = 0;
    std::int64_t packet_frames = 0;
    std::int64_t index_in_packet = 0;
    Time arrival;
    mcptt::AmrFrame frame;
    std::int64_t dropped_before = 0;
  };

  void hold(Held held);
  /// False for a duplicate.
  bool note_late(Place place);
  /// False at the longest delay.
  bool grow();
  bool waiting() const;
  mcptt::AmrFrame make_up();
  mcptt::AmrFrame play(Time turn);
  mcptt::AmrFrame release_first();
  void advance(std::int64_t frames);

  std::size_t capacity_;
  /// How long a frame that comes on time should wait.
  Duration delay_;
  Timeline timeline_;
  std::deque<Held> held_;
  /// The latest frame that was handed out and not made up.
  std::optional<Held> last_;
  Place next_;
  Time due_;
  std::optional<Time> end_;

  /// Which of the places before next_ have had their frame, the nearest first.
  std::bitset<128> came_;
  std::int64_t first_of_run_ = 0;
  /// Turns that passed with nothing held. They count towards the gap that follows, if any.
  std::int64_t overdue_ = 0;
  /// Turns by which the delay has yet to grow. That is done at a loss, where it is heard least.
  std::int64_t stretch_ = 0;
  /// The length of the present pause.
  std::int64_t quiet_ = 0;
  std::int64_t dropped_at_end_ = 0;
  std::size_t lost_ = 0;
  std::size_t dropped_ = 0;
};

}  // namespace iwf::speech
