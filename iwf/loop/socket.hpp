#pragma once

#include <sys/socket.h>

#include <system_error>

#include "iwf/base/address.hpp"
#include "iwf/loop/descriptor.hpp"

namespace iwf {

/// An address in the form that the system calls take.
struct SocketAddress {
  sockaddr_storage storage{};
  socklen_t size = sizeof storage;

  /// Fails unless the host is an IP address.
  static std::optional<SocketAddress> of(const Address& address);
  static SocketAddress copy(const void* raw, std::size_t size);

  Address address() const;
  sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }
  const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&storage); }
};

/// A bound, non-blocking socket of type SOCK_DGRAM or SOCK_STREAM.
Result<Descriptor, std::error_code> bind_socket(const Address& address, int type);

}  // namespace iwf
