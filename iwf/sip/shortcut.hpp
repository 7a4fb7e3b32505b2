#pragma once

#include "iwf/loop/socket.hpp"
#include "iwf/sip/sofia.hpp"

namespace iwf::sip {

/// Sends a request's first datagram to one address ahead of Sofia, which needs several times as
/// long for its transaction. A fan-out's last member then waits for the sends alone.
class Shortcut {
 public:
  /// False if nothing went, as when Sofia has never sent there. Sofia must then send it.
  bool send(std::string_view datagram) const;

  /// While it lives, what Sofia sends shows the way. If it has `gone` already, it is held back.
  class Watch : Pinned {
   public:
    Watch(Shortcut& shortcut, bool gone);
    ~Watch();

    /// Whether the datagram is to be held back.
    bool sees(int socket, const su_sockaddr_t* remote, socklen_t size);

   private:
    Shortcut& shortcut_;
    bool gone_;
  };

 private:
  /// A listener's, which lives as long as the agent.
  int socket_ = -1;
  SocketAddress remote_;
};

}  // namespace iwf::sip
