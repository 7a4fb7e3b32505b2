#pragma once

#include <compare>
#include <string>
#include <string_view>

#include "mcptt/result.hpp"

namespace mcptt {

/// Checks a sip: or sips: URI and gives it one spelling (RFC 3261 19.1.4): scheme and host in lower
/// case, and no needless escapes. Parameters keep their case and order. What passes is safe between
/// the angle brackets of a SIP header.
Result<std::string> canonical_uri(std::string_view text);

/// A checked SIP URI. The tag keeps one kind of identity from standing in for another.
template <typename Tag>
class Identity {
 public:
  Identity() = default;
  template <typename OtherTag>
  explicit Identity(const Identity<OtherTag>& other) : uri_(other.str()) {}

  static Result<Identity> parse(std::string_view text) {
    auto uri = canonical_uri(text);
    if (!uri) return uri.error();
    Identity identity;
    identity.uri_ = std::move(*uri);
    return identity;
  }

  const std::string& str() const { return uri_; }
  bool empty() const { return uri_.empty(); }

  /// What stands between the scheme and the "@"; empty if there is no "@".
  std::string_view user() const {
    const auto start = uri_.find(':') + 1;
    const auto at = uri_.find('@');
    return std::string_view(uri_).substr(start, at == std::string::npos ? 0 : at - start);
  }

  /// The host, with its port if there is one.
  std::string_view domain() const {
    const auto at = uri_.find('@');
    const auto rest = std::string_view(uri_).substr((at == uri_.npos ? uri_.find(':') : at) + 1);
    return rest.substr(0, rest.find(';'));
  }

  bool operator==(const Identity&) const = default;
  std::strong_ordering operator<=>(const Identity& other) const {
    return uri_.compare(other.uri_) <=> 0;
  }

 private:
  std::string uri_;
};

using McpttId = Identity<struct McpttIdTag>;
using GroupId = Identity<struct GroupIdTag>;
/// A public service identity, or a URI whose kind only its context tells.
using Uri = Identity<struct UriTag>;

}  // namespace mcptt
