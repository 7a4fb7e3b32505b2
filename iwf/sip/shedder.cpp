#include "iwf/sip/shedder.hpp"

#include <fmt/core.h>
#include <linux/sock_diag.h>

#include <algorithm>
#include <array>

#include "iwf/loop/socket.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

/// By this the ACK of a refusal is known.
constexpr std::string_view shed_tag = ";tag=overload";

bool is_datagram_socket(int socket) {
  int type = 0;
  socklen_t size = sizeof type;
  return getsockopt(socket, SOL_SOCKET, SO_TYPE, &type, &size) == 0 && type == SOCK_DGRAM;
}

}  // namespace

void Shedder::spare(const std::string& text) {
  spared_.push_back(mcptt::text::lower(text));
}

/// Half full at first, so that a burst passes. Once that has been seen, a few dozen messages.
bool Shedder::is_crowded(int socket, Time now) const {
  std::array<std::uint32_t, SK_MEMINFO_VARS> memory{};
  socklen_t size = sizeof memory;
  if (getsockopt(socket, SOL_SOCKET, SO_MEMINFO, memory.data(), &size) != 0) return false;
  const std::uint32_t half = memory[SK_MEMINFO_RCVBUF] / 2;
  return memory[SK_MEMINFO_RMEM_ALLOC] > (now < wary_until_ ? std::min(half, 100'000U) : half);
}

void Shedder::sift(int socket, Time now, Events& events) {
  constexpr int most_at_once = 64;
  if (!is_crowded(socket, now) || !is_datagram_socket(socket)) return;
  std::array<char, 8192> buffer;
  for (int count = 0; count < most_at_once && is_crowded(socket, now); ++count) {
    SocketAddress source;
    const ssize_t size = recvfrom(socket, buffer.data(), buffer.size(), MSG_PEEK | MSG_DONTWAIT,
                                  source.get(), &source.size);
    if (size <= 0 || static_cast<std::size_t>(size) == buffer.size()) return;
    const std::string_view datagram(buffer.data(), static_cast<std::size_t>(size));
    const auto refusal = refusal_of(datagram);
    if (!refusal && !(datagram.starts_with("ACK ") && datagram.find(shed_tag) != datagram.npos))
      return;
    recv(socket, buffer.data(), 1, MSG_DONTWAIT);
    if (!refusal) continue;
    sendto(socket, refusal->data(), refusal->size(), MSG_DONTWAIT, source.get(), source.size);
    if (std::exchange(wary_until_, now + 2s) <= now) {
      events.publish({Severity::error, "sip",
                      "the SIP socket is filling up, so ordinary INVITEs are refused"});
    }
  }
}

std::optional<std::string> Shedder::refusal_of(std::string_view datagram) const {
  if (!datagram.starts_with("INVITE ")) return std::nullopt;
  const std::string lowered = mcptt::text::lower(datagram);
  const auto is_in = [&](const std::string& text) { return lowered.find(text) != lowered.npos; };
  const auto head_end = datagram.find("\r\n\r\n");
  if (head_end == datagram.npos || std::any_of(spared_.begin(), spared_.end(), is_in)) {
    return std::nullopt;
  }

  std::string refusal = "SIP/2.0 500 Server Internal Error\r\n";
  bool addressed = false;
  for (auto at = datagram.find("\r\n") + 2; at < head_end;) {
    const auto length = datagram.find("\r\n", at) - at;
    const auto line = std::string_view(lowered).substr(at, length);
    const auto name = mcptt::text::cut(line, ':').first;
    const bool to = name == "to" || name == "t";
    // A folded line, or a request in a dialog, is left to the real parser.
    if (line.starts_with(' ') || line.starts_with('\t') || (to && line.find("tag") != line.npos)) {
      return std::nullopt;
    }
    if (to || name == "via" || name == "v" || name == "from" || name == "f" || name == "call-id" ||
        name == "i" || name == "cseq") {
      refusal.append(datagram.substr(at, length)).append(to ? shed_tag : "").append("\r\n");
    }
    addressed = addressed || to;
    at += length + 2;
  }
  if (!addressed) return std::nullopt;
  // Spread out, so that they do not all come back together.
  const auto wait = 1 + std::hash<std::string>()(refusal) % 5;
  return refusal + fmt::format("Retry-After: {}\r\nContent-Length: 0\r\n\r\n", wait);
}

}  // namespace iwf::sip
