#include "iwf/loop/socket.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <array>
#include <cstring>

namespace iwf {

std::optional<SocketAddress> SocketAddress::of(const Address& address) {
  if (address.is_ipv6()) {
    sockaddr_in6 raw{.sin6_family = AF_INET6, .sin6_port = htons(address.port)};
    if (inet_pton(AF_INET6, address.host.c_str(), &raw.sin6_addr) != 1) return std::nullopt;
    return copy(&raw, sizeof raw);
  }
  sockaddr_in raw{.sin_family = AF_INET, .sin_port = htons(address.port)};
  if (inet_pton(AF_INET, address.host.c_str(), &raw.sin_addr) != 1) return std::nullopt;
  return copy(&raw, sizeof raw);
}

SocketAddress SocketAddress::copy(const void* raw, std::size_t size) {
  SocketAddress result;
  result.size = static_cast<socklen_t>(std::min(size, sizeof result.storage));
  std::memcpy(&result.storage, raw, result.size);
  return result;
}

Address SocketAddress::address() const {
  std::array<char, INET6_ADDRSTRLEN> host{};
  if (storage.ss_family == AF_INET6) {
    sockaddr_in6 raw{};
    std::memcpy(&raw, &storage, sizeof raw);
    return {inet_ntop(AF_INET6, &raw.sin6_addr, host.data(), host.size()), ntohs(raw.sin6_port)};
  }
  sockaddr_in raw{};
  std::memcpy(&raw, &storage, sizeof raw);
  return {inet_ntop(AF_INET, &raw.sin_addr, host.data(), host.size()), ntohs(raw.sin_port)};
}

Result<Descriptor, std::error_code> bind_socket(const Address& address, int type) {
  const auto local = SocketAddress::of(address);
  if (!local) return std::make_error_code(std::errc::invalid_argument);
  Descriptor bound(socket(local->storage.ss_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
  // For TCP alone: a restart must not wait for old connections. On UDP it would share the port.
  const int reuse = type == SOCK_STREAM ? 1 : 0;
  if (!bound || setsockopt(bound.get(), SOL_SOCKET, SO_REUSEADDR, &reuse, sizeof reuse) != 0 ||
      bind(bound.get(), local->get(), local->size) != 0) {
    return std::error_code(errno, std::generic_category());
  }
  return bound;
}

}  // namespace iwf
