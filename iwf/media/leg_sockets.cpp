#include "iwf/media/leg_sockets.hpp"

#include <netinet/in.h>

#include <cstring>

namespace iwf::media {
namespace {

using bridge::Counter;
using bridge::Port;

/// So that a flood on one socket leaves the others their turn.
constexpr int most_reads = 64;

bool same_endpoint(const SocketAddress& one, const SocketAddress& other) {
  if (one.storage.ss_family != other.storage.ss_family) return false;
  if (one.storage.ss_family == AF_INET) {
    const auto& left = reinterpret_cast<const sockaddr_in&>(one.storage);
    const auto& right = reinterpret_cast<const sockaddr_in&>(other.storage);
    return left.sin_port == right.sin_port && left.sin_addr.s_addr == right.sin_addr.s_addr;
  }
  const auto& left = reinterpret_cast<const sockaddr_in6&>(one.storage);
  const auto& right = reinterpret_cast<const sockaddr_in6&>(other.storage);
  return left.sin6_port == right.sin6_port &&
         std::memcmp(&left.sin6_addr, &right.sin6_addr, sizeof left.sin6_addr) == 0;
}

}  // namespace

LegSockets::LegSockets(const Surroundings& surroundings, bridge::LegId id,
                       const signalling::MediaUse& use, std::array<Descriptor, 3> sockets)
    : around_(surroundings), id_(id), channel_(use.channel) {
  for (std::size_t at = 0; at < paths_.size(); ++at) {
    paths_.at(at).socket = std::move(sockets.at(at));
  }
  around_.bridge.open(id, use, *this);
}

LegSockets::~LegSockets() {
  // The last words may have come just ahead of the BYE.
  if (path(Port::speech).watch) drain(Port::speech);
  around_.bridge.close(id_);
  if (around_.tap && !call_id_.empty()) around_.tap->on_dialog(call_id_, channel_, false);
}

void LegSockets::connect(const signalling::MediaTerms& terms) {
  if (around_.tap && call_id_.empty()) {
    call_id_ = terms.call_id;
    around_.tap->on_dialog(call_id_, channel_, true);
  }
  const auto& speech = terms.theirs.speech;
  const auto floor = terms.theirs.floor.value_or(mcptt::FloorStream{});
  aim(Port::speech, {speech.address, speech.port});
  aim(Port::reports, {speech.address, speech.rtcp_port});
  aim(Port::floor, {floor.address, floor.port});
  around_.bridge.connect(id_, terms);
}

void LegSockets::aim(Port port, const Address& address) {
  Path& aimed = path(port);
  if (!aimed.watch) {
    aimed.watch = around_.loop.watch(aimed.socket.get(), [this, port] { on_readable(port); });
  }
  if (std::exchange(aimed.named, address) == address) return;
  const bool usable = address.port != 0 && !address.is_wildcard();
  aimed.remote = usable ? SocketAddress::of(address) : std::nullopt;
  aimed.latched = false;
}

void LegSockets::send(Port port, bridge::Bytes datagram) {
  const Path& out = path(port);
  if (!out.remote || sendto(out.socket.get(), datagram.data(), datagram.size(), 0,
                            out.remote->get(), out.remote->size) < 0) {
    around_.counters.add(Counter::packets_unsent);
  } else if (port == Port::floor) {
    show_floor(*out.remote, datagram, true, false);
  }
}

void LegSockets::show_floor(const SocketAddress& remote, bridge::Bytes datagram, bool outgoing,
                            bool ignored) {
  if (!around_.tap || !around_.tap->wants_packets() || datagram.empty()) return;
  const auto copy = [&] {
    SocketAddress local;
    getsockname(path(Port::floor).socket.get(), local.get(), &local.size);
    return Packet{local.address(), remote.address(), Transport::udp,
                  std::string(datagram.begin(), datagram.end())};
  };
  around_.tap->on_floor({channel_, call_id_, outgoing, ignored, datagram[0]}, std::cref(copy));
}

/// Speech and floor control travel apart. A talker's speech was sent before its release, and
/// anybody else's floor message before its speech, so they are read in that order.
void LegSockets::on_readable(Port port) {
  const bool talking = around_.bridge.is_talking(id_);
  if (port == Port::floor && talking) drain(Port::speech);
  if (port == Port::speech && !talking) drain(Port::floor);
  drain(port);
}

void LegSockets::drain(Port port) {
  Path& in = path(port);
  std::array<std::uint8_t, 2048> buffer;
  for (int count = 0; count < most_reads; ++count) {
    SocketAddress source;
    const ssize_t size =
        recvfrom(in.socket.get(), buffer.data(), buffer.size(), 0, source.get(), &source.size);
    if (size < 0) return;
    const bridge::Bytes datagram(buffer.data(), static_cast<std::size_t>(size));
    const bool accepted = accepts(in, source, datagram);
    if (port == Port::floor) show_floor(source, datagram, false, !accepted);
    if (accepted) {
      around_.bridge.receive(id_, port, datagram);
    } else {
      around_.counters.add(Counter::packets_from_strangers);
    }
    // What follows a Floor Taken in its socket must wait for the speech between them.
    if (port == Port::floor && around_.bridge.is_talking(id_)) return;
  }
}

bool LegSockets::accepts(Path& in, const SocketAddress& source, bridge::Bytes datagram) const {
  if (in.remote && same_endpoint(*in.remote, source)) {
    in.latched = true;
    return true;
  }
  // RFC 7362: once only, to something like RTP or RTCP, and from the peer's own addresses.
  if (!around_.latch || in.latched || datagram.size() < 8 || datagram[0] >> 6U != 2) return false;
  const std::string host = source.address().host;
  if (host != in.named.host &&
      std::count(around_.latch->begin(), around_.latch->end(), host) == 0) {
    return false;
  }
  in.remote = source;
  in.latched = true;
  return true;
}

}  // namespace iwf::media
