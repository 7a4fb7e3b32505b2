#include "tools/iwf-lab/media_ports.hpp"

#include <fmt/core.h>

#include "iwf/loop/socket.hpp"

namespace iwf::lab {

Result<MediaPorts> MediaPorts::bind(const std::string& host, bool arbitrates) {
  MediaPorts media;
  media.arbitrates_ = arbitrates;
  const auto take = [&](Stream stream, std::uint16_t port) -> std::uint16_t {
    auto socket = bind_socket({host, port}, SOCK_DGRAM);
    SocketAddress bound;
    if (!socket || getsockname(socket->get(), bound.get(), &bound.size) != 0) return 0;
    media.sockets_.at(stream) = std::move(*socket);
    return bound.address().port;
  };
  // RTP takes an even port and RTCP the next (RFC 3550 11).
  for (int attempt = 0; attempt < 200; ++attempt) {
    const auto rtp = take(speech, 0);
    const auto rtcp = static_cast<std::uint16_t>(rtp + 1);
    if (rtp == 0 || rtp % 2 != 0 || take(reports, rtcp) == 0) continue;
    const auto control = take(floor, 0);
    if (control == 0) continue;
    media.ours_ = {{host, rtp, rtcp}, mcptt::FloorStream{host, control, {.queueing = arbitrates}}};
    return media;
  }
  return Error{fmt::format("no free media ports on {}", host)};
}

mcptt::Sdp MediaPorts::offer() {
  if (ours_.floor) ours_.floor->options.implicit_request = false;
  return describe(last_ ? &*last_ : nullptr);
}

Result<mcptt::Sdp> MediaPorts::answer(const mcptt::Sdp& offered) {
  const auto theirs = mcptt::read_media(offered);
  if (!theirs) return theirs.error();
  ours_.speech.payload_type = theirs->speech.payload_type;
  ours_.speech.octet_aligned = theirs->speech.octet_aligned;
  ours_.speech.modes = theirs->speech.modes;
  if (!theirs->floor) ours_.floor.reset();
  if (theirs->floor && ours_.floor && arbitrates_) {
    // TS 24.380 14.3: an answer has only options that were offered. The grant goes by message.
    const auto& asked = theirs->floor->options;
    ours_.floor->options = {asked.queueing, asked.priority, asked.implicit_request};
  }
  theirs_ = *theirs;
  return describe(&offered);
}

std::optional<Error> MediaPorts::take_answer(const mcptt::Sdp& answer) {
  const auto theirs = mcptt::read_media(answer, &ours_.speech);
  if (!theirs) return theirs.error();
  theirs_ = *theirs;
  return std::nullopt;
}

bool MediaPorts::has_input(Stream stream) const {
  return recv(socket(stream), nullptr, 0, MSG_PEEK) >= 0;
}

std::optional<std::vector<std::uint8_t>> MediaPorts::receive(Stream stream) const {
  std::vector<std::uint8_t> datagram(2048);
  const auto size = recv(socket(stream), datagram.data(), datagram.size(), 0);
  if (size < 0) return std::nullopt;
  datagram.resize(static_cast<std::size_t>(size));
  return datagram;
}

void MediaPorts::send(Stream stream, std::span<const std::uint8_t> datagram) const {
  const auto control = theirs_.floor.value_or(mcptt::FloorStream{});
  const auto remote =
      SocketAddress::of(stream == floor ? Address{control.address, control.port}
                                        : Address{theirs_.speech.address, theirs_.speech.port});
  if (!remote) return;
  sendto(socket(stream), datagram.data(), datagram.size(), 0, remote->get(), remote->size);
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
