#include "lmr-adapters/common/endpoint.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>
#include <netinet/in.h>

#include <array>
#include <charconv>
#include <cstddef>
#include <cstring>

namespace lmr {

std::optional<Endpoint> Endpoint::parse(std::string_view text) {
  const auto colon = text.rfind(':');
  if (colon == std::string_view::npos) return std::nullopt;
  std::uint16_t number = 0;
  const char* const end = text.data() + text.size();
  if (std::from_chars(text.data() + colon + 1, end, number).ptr != end || number == 0) {
    return std::nullopt;
  }

  const std::string host(text.substr(0, colon));
  sockaddr_storage storage{};
  if (host.starts_with('[') && host.ends_with(']')) {
    sockaddr_in6 six{.sin6_family = AF_INET6, .sin6_port = htons(number)};
    const auto inner = host.substr(1, host.size() - 2);
    if (inet_pton(AF_INET6, inner.c_str(), &six.sin6_addr) != 1) return std::nullopt;
    std::memcpy(&storage, &six, sizeof six);
  } else {
    sockaddr_in four{.sin_family = AF_INET, .sin_port = htons(number)};
    if (inet_pton(AF_INET, host.c_str(), &four.sin_addr) != 1) return std::nullopt;
    std::memcpy(&storage, &four, sizeof four);
  }
  return Endpoint(storage);
}

Endpoint Endpoint::any_for(const Endpoint& peer) {
  return Endpoint(sockaddr_storage{.ss_family = peer.address_.ss_family});
}

bool Endpoint::is_wildcard() const {
  return same_address(any_for(*this));
}

bool Endpoint::is_multicast() const {
  const auto first = static_cast<std::uint8_t>(address_bytes().front());
  return is_v6() ? first == 0xFF : (first & 0xF0) == 0xE0;
}

std::uint16_t Endpoint::port() const {
  static_assert(offsetof(sockaddr_in, sin_port) == offsetof(sockaddr_in6, sin6_port));
  sockaddr_in four{};
  std::memcpy(&four, &address_, sizeof four);
  return ntohs(four.sin_port);
}

std::string Endpoint::text() const {
  std::array<char, INET6_ADDRSTRLEN> host{};
  inet_ntop(address_.ss_family, address_bytes().data(), host.data(), host.size());
  return is_v6() ? fmt::format("[{}]:{}", host.data(), port())
                 : fmt::format("{}:{}", host.data(), port());
}

socklen_t Endpoint::size() const {
  return is_v6() ? sizeof(sockaddr_in6) : sizeof(sockaddr_in);
}

std::string_view Endpoint::address_bytes() const {
  const auto* const start = reinterpret_cast<const char*>(&address_);
  if (is_v6()) return {start + offsetof(sockaddr_in6, sin6_addr), sizeof(in6_addr)};
  return {start + offsetof(sockaddr_in, sin_addr), sizeof(in_addr)};
}

}  // namespace lmr
