#pragma once

#include <atomic>

#include "iwf/daemon/inbox.hpp"
#include "iwf/gateway/gateway.hpp"
#include "iwf/media/plane.hpp"

namespace iwf {

/// Takes what the adapters' threads and the media threads have for the signalling thread.
class RadioFeed : Pinned {
 public:
  RadioFeed(Loop& loop, radio::Radios& radios, Events& events);

  /// Before the adapters start. Both must last until the adapters have stopped.
  void attach(Gateway& gateway, media::Plane& plane);
  void close() { inbox_.close(); }

  void on_input(radio::Input input);
  void on_sign(radio::Channel channel, Sign sign);
  /// Past a limit only errors are passed on, and the rest are counted.
  void on_event(Event event);

 private:
  void turn_away(const radio::Request& request);

  Loop& loop_;
  radio::Radios& radios_;
  Events& events_;
  Gateway* gateway_ = nullptr;
  media::Plane* plane_ = nullptr;
  Inbox inbox_;
  std::atomic<std::uint64_t> key_ups_ = 0;
  std::atomic<std::size_t> events_waiting_ = 0;
  std::atomic<std::size_t> events_dropped_ = 0;
  std::atomic<bool> refusal_posted_ = false;
};

}  // namespace iwf
