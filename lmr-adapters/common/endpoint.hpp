#pragma once

#include <sys/socket.h>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace lmr {

/// An IP address and a port.
class Endpoint {
 public:
  Endpoint() = default;
  explicit Endpoint(const sockaddr_storage& address) : address_(address) {}

  /// Reads "127.0.0.1:7000" or "[::1]:7000". Port 0 is refused.
  static std::optional<Endpoint> parse(std::string_view text);
  /// Every local address of `peer`'s family, with a port of the system's choice.
  static Endpoint any_for(const Endpoint& peer);

  bool is_v6() const { return address_.ss_family == AF_INET6; }
  bool is_wildcard() const;
  bool is_multicast() const;
  std::uint16_t port() const;
  std::string text() const;

  bool same_address(const Endpoint& other) const {
    return address_bytes() == other.address_bytes();
  }
  bool operator==(const Endpoint& other) const {
    return same_address(other) && port() == other.port();
  }

  const sockaddr* data() const { return reinterpret_cast<const sockaddr*>(&address_); }
  socklen_t size() const;

 private:
  std::string_view address_bytes() const;

  sockaddr_storage address_{.ss_family = AF_INET};
};

}  // namespace lmr
