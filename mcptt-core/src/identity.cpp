#include "mcptt/identity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdint>

#include "mcptt/text.hpp"

namespace mcptt {
namespace {

constexpr std::size_t longest_uri = 255;  // The most that a floor-control field can carry.
constexpr std::string_view unreserved_marks = "-_.!~*'()";

bool alphanumeric_or(char letter, std::string_view others) {
  return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z') ||
         (letter >= '0' && letter <= '9') || others.find(letter) != std::string_view::npos;
}

/// RFC 3261 25.1: unreserved characters, the given others and escapes.
std::optional<std::string> canonical_escapes(std::string_view part, std::string_view others) {
  std::string result;
  for (std::size_t at = 0; at < part.size(); ++at) {
    if (part[at] != '%') {
      if (!alphanumeric_or(part[at], unreserved_marks) && !alphanumeric_or(part[at], others)) {
        return std::nullopt;
      }
      result += part[at];
      continue;
    }
    std::uint8_t code = 0;
    const char* const digits = part.data() + at + 1;
    if (part.size() - at < 3 || std::from_chars(digits, digits + 2, code, 16).ptr != digits + 2) {
      return std::nullopt;
    }
    const auto letter = static_cast<char>(code);
    result += alphanumeric_or(letter, unreserved_marks) ? std::string(1, letter)
                                                        : fmt::format("%{:02X}", code);
    at += 2;
  }
  return result;
}

bool valid_host_and_port(std::string_view authority) {
  const bool ipv6 = authority.starts_with('[');
  const auto end = ipv6 ? authority.find(']') : std::min(authority.find(':'), authority.size());
  if (end == std::string_view::npos) return false;
  const auto host = ipv6 ? authority.substr(1, end - 1) : authority.substr(0, end);
  const auto port = authority.substr(ipv6 ? end + 1 : end);
  const auto allowed = [&](char letter) {
    return ipv6 ? std::string_view("0123456789abcdefABCDEF:.").find(letter) != host.npos
                : alphanumeric_or(letter, "-._");
  };
  return !host.empty() && std::all_of(host.begin(), host.end(), allowed) &&
         (port.empty() || (port[0] == ':' && text::number<std::uint16_t>(port.substr(1))));
}

}  // namespace

Result<std::string> canonical_uri(std::string_view text) {
  text = text::trim(text);
  const auto refuse = [&](std::string_view cause) {
    return Error{fmt::format("\"{}\" is not a SIP URI: {}",
                             text::printable(text.substr(0, longest_uri)), cause)};
  };
  if (text.size() > longest_uri) return refuse("it is longer than 255 characters");

  const auto colon = text.find(':');
  std::string uri = text::lower(text.substr(0, colon)) + ':';
  if (colon == std::string_view::npos || (uri != "sip:" && uri != "sips:")) {
    return refuse("it must start with sip: or sips:");
  }
  auto rest = text.substr(colon + 1);
  if (const auto at = rest.find('@'); at != std::string_view::npos) {
    const auto user = canonical_escapes(rest.substr(0, at), "&=+$,;?/");
    if (!user || user->empty()) return refuse("the user part is empty or has a bad character");
    uri += *user + '@';
    rest.remove_prefix(at + 1);
  }
  const auto authority = rest.substr(0, rest.find(';'));
  if (!valid_host_and_port(authority)) return refuse("the host is missing or malformed");
  const auto parameters = canonical_escapes(rest.substr(authority.size()), ";=[]/:&+$");
  if (!parameters) return refuse("a parameter has a bad character");
  return uri + text::lower(authority) + *parameters;
}

}  // namespace mcptt
