#pragma once

#include <optional>
#include <string>
#include <vector>

#include "iwf/base/events.hpp"

namespace iwf::sip {

/// Keeps a UDP socket's buffer from overflowing, which would drop calls for help with the rest. It
/// refuses ordinary INVITEs before Sofia sees them, and keeps no state. Sofia's own refusals would
/// be retransmitted until their ACKs came, at a cost that grows with the square of their number.
class Shedder {
 public:
  /// A request that has one of these texts is never refused.
  void spare(const std::string& text);
  /// Takes ordinary INVITEs from the front of the socket, for as long as too much waits in it.
  void sift(int socket, Time now, Events& events);
  /// A 500 with Retry-After, if this is plainly an ordinary INVITE outside a dialog.
  std::optional<std::string> refusal_of(std::string_view datagram) const;

 private:
  bool is_crowded(int socket, Time now) const;

  std::vector<std::string> spared_{"emergency-ind", "alert-ind", "imminentperil-ind"};
  Time wary_until_;
};

}  // namespace iwf::sip
