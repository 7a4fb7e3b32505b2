#pragma once

#include <fmt/format.h>

#include <string>

#include "iwf/base/settings.hpp"
#include "iwf/signalling/message.hpp"
#include "iwf/sip/sofia.hpp"

/// Between the typed headers and SIP's text.
namespace iwf::sip {

inline constexpr const char* allowed_methods =
    "INVITE, ACK, BYE, CANCEL, OPTIONS, PRACK, UPDATE, INFO, MESSAGE, PUBLISH, SUBSCRIBE, NOTIFY";
inline constexpr const char* accepted_types =
    "application/sdp, multipart/mixed, application/vnd.3gpp.mcptt-info+xml, "
    "application/vnd.3gpp.mcptt-location-info+xml, application/pidf+xml, "
    "application/simple-filter+xml, application/resource-lists+xml";
inline constexpr const char* known_option_tags = "timer, 100rel, resource-priority";

/// As a URI's transport parameter has it.
inline std::string_view name(Transport transport) {
  return transport == Transport::udp ? "udp" : transport == Transport::tcp ? "tcp" : "tls";
}

/// Where a peer reaches us.
struct LocalEnd {
  Address address;
  Transport transport = Transport::udp;
  std::string text = address.str();
};

using HeaderText = fmt::basic_memory_buffer<char, 1024>;

/// Adds a request's lines, other than those of its transaction, dialog and body.
void write_headers(HeaderText& out, signalling::Method method, const signalling::Headers& headers,
                   const LocalEnd& local, const mcptt::ResourcePriorities& priorities);

/// A response's headers and body as Sofia's tags take them.
class Rendering : Pinned {
 public:
  Rendering(const signalling::Response& response, const LocalEnd& local,
            const mcptt::ResourcePriorities& priorities);

  const tagi_t* tags() const { return tags_.data(); }

 private:
  HeaderText headers_;
  mcptt::Part body_;
  sip_payload_t payload_{};
  std::array<tagi_t, 4> tags_{};
};

std::optional<signalling::Method> read_method(sip_method_t method);
signalling::Headers read_headers(const sip_t& sip, const mcptt::ResourcePriorities& priorities);
mcptt::Body read_body(const sip_t& sip);
/// Without parameters. Empty if it is not a SIP URI.
Uri read_uri(const url_t& url);

}  // namespace iwf::sip
