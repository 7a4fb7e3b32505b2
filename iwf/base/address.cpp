#include "iwf/base/address.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <array>

#include "mcptt/text.hpp"

namespace iwf {

std::optional<std::string> canonical_ip(std::string_view text) {
  if (text.starts_with('[') && text.ends_with(']')) text = text.substr(1, text.size() - 2);
  if (text.find('\0') != text.npos) return std::nullopt;
  const int family = text.find(':') == text.npos ? AF_INET : AF_INET6;
  in6_addr bytes{};
  std::array<char, INET6_ADDRSTRLEN> spelling{};
  if (inet_pton(family, std::string(text).c_str(), &bytes) != 1) return std::nullopt;
  return inet_ntop(family, &bytes, spelling.data(), spelling.size());
}

Result<Address> Address::parse(std::string_view text, std::optional<std::uint16_t> default_port) {
  text = mcptt::text::trim(text);
  const auto refuse = [&](std::string_view cause) {
    return Error{fmt::format("\"{}\" is not an address: {}", mcptt::text::printable(text), cause)};
  };
  const bool bracketed = text.starts_with('[');
  if (!bracketed && text.find(':') != text.rfind(':')) {
    return refuse("write host:port, with an IPv6 address in brackets as in [::1]:5060");
  }
  const auto colon = text.find(':', bracketed ? text.find(']') : 0);
  const auto host = text.substr(0, colon);

  auto port = default_port;
  if (colon != text.npos) port = mcptt::text::number<std::uint16_t>(text.substr(colon + 1));
  if (port.value_or(0) == 0) return refuse("it needs a port from 1 to 65535");

  if (auto ip = canonical_ip(host)) return Address{std::move(*ip), *port};
  auto name = mcptt::text::lower(host);
  if (name.find_first_not_of("0123456789.") == name.npos ||
      name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_") != name.npos) {
    return refuse("the host is neither an IP address nor a name");
  }
  return Address{std::move(name), *port};
}

bool Address::is_numeric() const {
  return canonical_ip(host).has_value();
}

std::string Address::str() const {
  return is_ipv6() ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
}

}  // namespace iwf
