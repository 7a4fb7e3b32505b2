#pragma once

#include <deque>
#include <memory>

#include "iwf/bridge/leg.hpp"
#include "iwf/bridge/pacing.hpp"
#include "iwf/speech/codec.hpp"

namespace iwf::bridge {

/// A member who is invited while somebody is already talking. What it misses is kept, and played to
/// it once it has answered, until it has caught up.
class Latecomer : Pinned {
 public:
  /// One frame, or with `taken` the start of a transmission.
  struct Said {
    std::optional<mcptt::FloorMessage> taken;
    mcptt::AmrFrame frame;
    /// A radio's own speech, for a listener whose mode set rules out the frame.
    std::optional<radio::Pcm> pcm;
    /// Part of a pause.
    bool spare = false;
  };

  Latecomer(Context& context, Leg& leg, std::function<void()> caught_up);

  void keep(const std::shared_ptr<const Said>& said);
  /// Forgets what it has missed, and counts that as dropped.
  void skip();
  /// Begins once the leg is connected. `caught_up` may destroy this object.
  void play();

 private:
  void send(const Said& said);

  Context& context_;
  Leg& leg_;
  std::function<void()> caught_up_;
  std::deque<std::shared_ptr<const Said>> missed_;
  /// It missed more than can be held, so it will join as things then stand.
  bool overflowed_ = false;
  std::unique_ptr<speech::Encoder> encoder_;
  std::uint64_t spurt_;
  mcptt::RtpHeader header_;
  Cadence cadence_;
  Timer timer_;
};

}  // namespace iwf::bridge
