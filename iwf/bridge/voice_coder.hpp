#pragma once

#include <map>

#include "iwf/bridge/leg.hpp"
#include "iwf/speech/codec.hpp"

namespace iwf::bridge {

/// Turns one radio transmission into RTP. It encodes once for all listeners, unless their mode sets
/// have nothing in common.
class VoiceCoder {
 public:
  explicit VoiceCoder(Context& context) : context_(context) {}

  /// Returns the frame in the mode that most listeners got.
  mcptt::AmrFrame send(const radio::Pcm& pcm, std::span<Leg* const> listeners);

 private:
  Context& context_;
  speech::Encoder encoder_;
  /// For the listeners that cannot take the first one's mode.
  std::map<std::uint8_t, speech::Encoder> others_;
  std::uint64_t spurt_ = 0;
  mcptt::RtpHeader header_;
  Time last_;
};

}  // namespace iwf::bridge
