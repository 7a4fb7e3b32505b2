#include "iwf/media/port_pool.hpp"

#include <fmt/core.h>
#include <netinet/in.h>

#include "iwf/loop/socket.hpp"

namespace iwf::media {
namespace {

/// The fourth port is left free, as peers expect RTCP beside any even port.
constexpr std::uint32_t block = 4;

}  // namespace

PortPool::PortPool(const Settings& settings) : range_(settings.media_ports), dscp_(settings.dscp) {
  const std::uint32_t first = range_.first + range_.first % 2;
  const std::uint32_t blocks = (range_.last + 1 - first) / block;
  // Rounded up, but a normal call must still be possible.
  const std::uint32_t kept = std::min((blocks * settings.reserved_percent + 99) / 100, blocks - 1);
  common_ = {first, blocks - kept};
  reserve_ = {first + common_.blocks * block, kept};
}

Result<BoundPorts> PortPool::bind(const std::string& address, Priority priority) {
  for (Part* const part : {&common_, &reserve_}) {
    if (part == &reserve_ && priority == Priority::normal) break;
    if (std::chrono::steady_clock::now() < part->full_until) continue;
    for (auto left = part->blocks; left > 0; --left) {
      const std::uint32_t at = std::exchange(part->next, (part->next + 1) % part->blocks);
      auto bound = bind_block(address, part->first + at * block);
      if (bound) return std::move(*bound);
      if (bound.error() != std::errc::address_in_use) {
        return Error{fmt::format("cannot bind a media port: {}", bound.error().message())};
      }
    }
    part->full_until = std::chrono::steady_clock::now() + 100us * part->blocks;
  }
  return Error{fmt::format("no media ports are free in {}-{}{}", range_.first, range_.last,
                           priority == Priority::normal ? " for a normal call" : "")};
}

Result<BoundPorts, std::error_code> PortPool::bind_block(const std::string& address,
                                                         std::uint32_t first) const {
  const auto port = [&](std::size_t at) { return static_cast<std::uint16_t>(first + at); };
  BoundPorts bound{{address, port(0), port(2)}};
  for (std::size_t at = 0; at < bound.sockets.size(); ++at) {
    const Address local{address, port(at)};
    auto socket = bind_socket(local, SOCK_DGRAM);
    if (!socket) return socket.error();
    const int traffic_class = dscp_ << 2;
    setsockopt(socket->get(), local.is_ipv6() ? IPPROTO_IPV6 : IPPROTO_IP,
               local.is_ipv6() ? IPV6_TCLASS : IP_TOS, &traffic_class, sizeof traffic_class);
    bound.sockets.at(at) = std::move(*socket);
  }
  return bound;
}

}  // namespace iwf::media
