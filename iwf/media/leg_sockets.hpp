#pragma once

#include "iwf/base/tap.hpp"
#include "iwf/bridge/bridge.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/loop/socket.hpp"
#include "iwf/media/port_pool.hpp"

namespace iwf::media {

/// One dialog's sockets, on its media thread. They take packets only from where the SDP says.
class LegSockets final : public bridge::Wire {
 public:
  struct Surroundings {
    Loop& loop;
    bridge::Bridge& bridge;
    bridge::Counters& counters;
    /// If the peer is behind a NAT, the further IP addresses that its media may come from.
    const std::optional<std::vector<std::string>>& latch;
    Tap* tap = nullptr;
  };

  LegSockets(const Surroundings& surroundings, bridge::LegId id, const signalling::MediaUse& use,
             std::array<Descriptor, 3> sockets);
  ~LegSockets() override;

  /// Nothing is read before this, so what came early waits in the sockets.
  void connect(const signalling::MediaTerms& terms);
  void send(bridge::Port port, bridge::Bytes datagram) override;

 private:
  struct Path {
    Descriptor socket;
    std::optional<SocketAddress> remote;
    /// As the SDP names it.
    Address named;
    bool latched = false;
    std::unique_ptr<Loop::Watch> watch;
  };

  Path& path(bridge::Port port) { return paths_.at(static_cast<std::size_t>(port)); }
  void aim(bridge::Port port, const Address& address);
  void on_readable(bridge::Port port);
  void drain(bridge::Port port);
  bool accepts(Path& in, const SocketAddress& source, bridge::Bytes datagram) const;
  void show_floor(const SocketAddress& remote, bridge::Bytes datagram, bool outgoing, bool ignored);

  /// First, where the bridge's prefetch finds the speech path.
  std::array<Path, 3> paths_;
  Surroundings around_;
  bridge::LegId id_;
  radio::Channel channel_;
  /// Empty until it is connected.
  std::string call_id_;
};

}  // namespace iwf::media
