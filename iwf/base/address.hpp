#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "iwf/base/types.hpp"

namespace iwf {

/// A host and a port. An IP address has its canonical spelling and no brackets.
struct Address {
  std::string host;
  std::uint16_t port = 0;

  /// Reads "host", "host:port", "[::1]" or "[::1]:port". With no default, the port is required.
  static Result<Address> parse(std::string_view text, std::optional<std::uint16_t> default_port);

  bool is_numeric() const;
  bool is_ipv6() const { return host.find(':') != std::string::npos; }
  bool is_loopback() const { return host == "::1" || (is_numeric() && host.starts_with("127.")); }
  bool is_wildcard() const { return host == "0.0.0.0" || host == "::"; }
  /// "127.0.0.1:5060" or "[::1]:5060".
  std::string str() const;

  bool operator==(const Address&) const = default;
};

/// The canonical spelling of an IPv4 or IPv6 address, which may be in brackets.
std::optional<std::string> canonical_ip(std::string_view text);

}  // namespace iwf
