#pragma once

#include <optional>
#include <span>

#include "iwf/base/types.hpp"
#include "mcptt/amr_wb.hpp"
#include "mcptt/rtp.hpp"

namespace iwf::speech {

/// Puts one transmission's frames in order and hands them out every 20 ms. Its delay starts small
/// and grows when frames come late. It loses no frame that comes early, however early.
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
};

}  // namespace iwf::speech
