#include "tools/iwf-lab/media_ports.hpp"

#include <fmt/core.h>

#include "iwf/loop/socket.hpp"

namespace iwf::lab {

Result<MediaPorts> MediaPorts::bind(const std::string& host) {
  MediaPorts media;
  const auto take = [&](std::uint16_t port) -> std::uint16_t {
    auto socket = bind_socket({host, port}, SOCK_DGRAM);
    SocketAddress bound;
    if (!socket || getsockname(socket->get(), bound.get(), &bound.size) != 0) return 0;
    media.sockets_.push_back(std::move(*socket));
    return bound.address().port;
  };
  // RTP takes an even port and RTCP the next (RFC 3550 11).
  for (int attempt = 0; attempt < 100; ++attempt) {
    media.sockets_.clear();
    const auto first = take(0);
    const auto floor = take(0);
    if (first == 0 || floor == 0 || take(first ^ 1U) == 0) continue;
    const auto rtp = static_cast<std::uint16_t>(first & ~1U);
    media.ours_ = {{host, rtp, static_cast<std::uint16_t>(rtp + 1)},
                   mcptt::FloorStream{host, floor}};
    return media;
  }
  return Error{fmt::format("no free media ports on {}", host)};
}

mcptt::Sdp MediaPorts::offer() {
  return describe(last_ ? &*last_ : nullptr);
}

Result<mcptt::Sdp> MediaPorts::answer(const mcptt::Sdp& offered) {
  const auto theirs = mcptt::read_media(offered);
  if (!theirs) return theirs.error();
  ours_.speech.payload_type = theirs->speech.payload_type;
  ours_.speech.octet_aligned = theirs->speech.octet_aligned;
  ours_.speech.modes = theirs->speech.modes;
  if (!theirs->floor) ours_.floor.reset();
  return describe(&offered);
}

mcptt::Sdp MediaPorts::describe(const mcptt::Sdp* layout) {
  auto sdp = mcptt::write_media(ours_, layout);
  sdp.session_id = ours_.speech.port;
  // RFC 3264 8: the version rises only with a change.
  sdp.version = last_ ? last_->version : 0;
  if (sdp != last_) ++sdp.version;
  last_ = sdp;
  return sdp;
}

}  // namespace iwf::lab
