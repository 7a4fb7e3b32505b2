#include "iwf/sip/wiretap.hpp"

#include <dlfcn.h>
#include <sofia-sip/msg_addr.h>
#include <sofia-sip/tport.h>

#include <array>

#include "iwf/loop/socket.hpp"
#include "iwf/sip/sofia.hpp"

namespace iwf::sip {
namespace {

Tap* installed_tap = nullptr;

bool is_tapped() {
  return installed_tap != nullptr && installed_tap->wants_packets();
}

template <typename Function>
Function* sofias_own(const char* name) {
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

Address address_in(const su_addrinfo_t& info) {
  return SocketAddress::copy(info.ai_addr, info.ai_addrlen).address();
}

/// Empty for a message that Sofia began to parse before anybody watched.
std::string wire_bytes(msg_t* message) {
  std::vector<msg_iovec_t> pieces(std::max(msg_iovec(message, nullptr, 0), 0));
  msg_iovec(message, pieces.data(), static_cast<isize_t>(pieces.size()));
  std::size_t size = 0;
  for (const auto& piece : pieces) size += piece.mv_len;
  std::string bytes;
  bytes.reserve(size);
  for (const auto& piece : pieces) {
    bytes.append(static_cast<const char*>(piece.mv_base), piece.mv_len);
  }
  return bytes;
}

void show_to_tap(tport_t* transport, msg_t* message, bool outgoing) {
  const sip_t* const sip = sip_object(message);
  if (!sip || (!sip->sip_request && !sip->sip_status)) return;
  const SipHead head{outgoing, sip->sip_request != nullptr,
                     view(sip->sip_cseq ? sip->sip_cseq->cs_method_name : nullptr),
                     sip->sip_cseq ? sip->sip_cseq->cs_seq : 0,
                     view(sip->sip_call_id ? sip->sip_call_id->i_id : nullptr)};
  installed_tap->on_sip(head, [transport, message] {
    // A connection's address is that of its far end.
    const tport_t* const listener =
        tport_is_secondary(transport) != 0 ? tport_parent(transport) : transport;
    const Transport kind = tport_has_tls(transport) != 0  ? Transport::tls
                           : tport_is_udp(transport) != 0 ? Transport::udp
                                                          : Transport::tcp;
    return Packet{
        address_in(*tport_get_address(listener)),
        address_in(listener == transport ? *msg_addrinfo(message) : *tport_get_address(transport)),
        kind, wire_bytes(message)};
  });
}

}  // namespace

Wiretap::Wiretap(Tap* tap) : tap_(tap) {
  if (tap_) installed_tap = tap_;
}

Wiretap::~Wiretap() {
  if (installed_tap == tap_) installed_tap = nullptr;
}

// Sofia can only print its messages or send them to a socket of its own. So these three stand in
// front of the functions of the same names, which it exports and calls through the dynamic linker.

extern "C" void tport_sent_message(tport_t* transport, msg_t* message, int error) {
  static auto* const own = sofias_own<void(tport_t*, msg_t*, int)>("tport_sent_message");
  if (is_tapped() && error == 0) show_to_tap(transport, message, true);
  own(transport, message, error);
}

extern "C" void tport_base_deliver(tport_t* transport, msg_t* message, su_time_t now) {
  static auto* const own = sofias_own<void(tport_t*, msg_t*, su_time_t)>("tport_base_deliver");
  if (is_tapped()) show_to_tap(transport, message, false);
  own(transport, message, now);
}

/// Without the flag, the parser cuts the received bytes up where they lie.
extern "C" int msg_extract(msg_t* msg) {
  static auto* const own = sofias_own<int(msg_t*)>("msg_extract");
  if (is_tapped()) msg_set_flags(msg, MSG_FLG_EXTRACT_COPY);
  return own(msg);
}

}  // namespace iwf::sip
