#include "iwf/sip/transport.hpp"

#include <sofia-sip/nta_tport.h>
#include <sofia-sip/tport.h>

#include <filesystem>
#include <set>

#include "iwf/loop/socket.hpp"
#include "mcptt/text.hpp"

// Exported but not declared. It is how Sofia itself acts on an ICMP error or a broken connection,
// and the only way to stop the retransmissions of a request other than INVITE.
extern "C" void tport_error_report(tport_t* transport, int error, const su_sockaddr_t* remote);

namespace iwf::sip {
namespace {

using OwnedTransport = Owned<tport_t, tport_unref>;

/// Else the kernel would go on sending what a closed connection still holds. Sofia has no accessor
/// for a connection's descriptor.
void discard_on_close(const Address& remote) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    const auto number = mcptt::text::number<std::uint32_t>(entry.path().filename().native());
    const int descriptor = number ? static_cast<int>(*number) : -1;
    SocketAddress far;
    if (getpeername(descriptor, far.get(), &far.size) != 0) continue;
    const bool internet = far.storage.ss_family == AF_INET || far.storage.ss_family == AF_INET6;
    if (!internet || far.address() != remote) continue;
    const linger reset{1, 0};
    setsockopt(descriptor, SOL_SOCKET, SO_LINGER, &reset, sizeof reset);
  }
}

}  // namespace

void break_off(std::vector<OwnedOutgoing> transactions, const Address& remote) {
  std::set<OwnedTransport> transports;
  for (const auto& transaction : transactions) {
    OwnedTransport used(transaction ? nta_outgoing_transport(transaction.get()) : nullptr);
    if (used) transports.insert(std::move(used));
  }
  // First, so that no transaction is left to swallow a late 2xx to an INVITE.
  transactions.clear();
  const auto target = SocketAddress::of(remote).value();
  for (const auto& transport : transports) {
    if (tport_is_secondary(transport.get()) != 0 && tport_is_closed(transport.get()) == 0) {
      discard_on_close(remote);
    }
    tport_error_report(transport.get(), ETIMEDOUT,
                       reinterpret_cast<const su_sockaddr_t*>(target.get()));
  }
}

void repeat_request(nta_outgoing_t* transaction, const Hop& hop) {
  const OwnedTransport transport(nta_outgoing_transport(transaction));
  const OwnedMessage request(nta_outgoing_getrequest(transaction));
  if (!transport || !request) return;
  const auto host = hop.remote.is_ipv6() ? "[" + hop.remote.host + "]" : hop.remote.host;
  const auto port = std::to_string(hop.remote.port);
  const tp_name_t target{"udp", host.c_str(), host.c_str(), port.c_str(), nullptr, hop.listener};
  tport_tsend(transport.get(), request.get(), &target, TPTAG_MTU(UINT16_MAX), TAG_END());
}

bool is_secure(nta_agent_t* agent, nta_incoming_t* transaction) {
  const OwnedTransport transport(nta_incoming_transport(agent, transaction, nullptr));
  return transport && tport_has_tls(transport.get()) != 0;
}

}  // namespace iwf::sip
