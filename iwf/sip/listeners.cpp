#include "iwf/sip/listeners.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "iwf/loop/socket.hpp"
#include "iwf/sip/network.hpp"
#include "iwf/sip/tls.hpp"

namespace iwf::sip {
namespace {

constexpr unsigned udp_buffer = 4U << 20;
constexpr unsigned longest_tcp_queue = 1000;  // Sofia's ceiling.

Address with_free_port(const Address& address) {
  const auto probe = bind_socket(address, SOCK_STREAM);
  SocketAddress local;
  return probe && getsockname(probe->get(), local.get(), &local.size) == 0 ? local.address()
                                                                           : address;
}

}  // namespace

void Listeners::start(nta_agent_t* agent) {
  agent_ = agent;
  for (const auto& address : network_.listen) bind(address, false);
  for (const auto& address : network_.tls.listen) {
    if (!address.is_wildcard()) bind(address, true);
  }
  for (const auto& peer : network_.peers) {
    if (peer.transport != Transport::tls || peer.remote.host.empty()) continue;
    if (const auto local = local_end(peer.remote, true, peer)) bind(*local, true);
  }
}

Result<Address> Listeners::local_end(const Address& remote, bool secure,
                                     const Neighbour& peer) const {
  if (secure && !network_.tls.listen.empty()) return local_end_toward(remote, network_.tls.listen);
  auto choices = network_.wildcards;
  choices.push_back(peer.local);
  choices.insert(choices.end(), network_.listen.begin(), network_.listen.end());
  auto local = local_end_toward(remote, choices);
  // Sofia sends from a chosen address only if it also listens there.
  if (local && secure) local->port = 0;
  return local;
}

Result<Hop> Listeners::toward(const Address& remote, Transport transport, const Neighbour& peer) {
  const bool secure = transport == Transport::tls;
  const auto local = local_end(remote, secure, peer);
  if (!local) return local.error();
  try {
    const Bound& listener = bind(*local, secure);
    return Hop{remote,
               {listener.address, transport},
               listener.name.c_str(),
               fmt::format("sip:{};transport={}", remote.str(), name(transport))};
  } catch (const std::runtime_error& error) {
    return Error{error.what()};
  }
}

const Listeners::Bound& Listeners::bind(const Address& address, bool secure) {
  const std::pair key(address.str(), secure);
  if (const auto known = bound_.find(key); known != bound_.end()) return known->second;

  const Address actual = address.port == 0 ? with_free_port(address) : address;
  const Bound listener{actual, actual.str()};
  if (secure) {
    tls_.equip([&](const char* folder) { add(listener, Transport::tls, folder); });
  } else {
    // One call for each protocol: with "transport=udp,tcp", Sofia reads a list that is out of
    // scope.
    add(listener, Transport::udp);
    add(listener, Transport::tcp);
  }
  return bound_.emplace(key, listener).first->second;
}

void Listeners::add(const Bound& listener, Transport transport, const char* tls_folder) {
  const auto failure = [&](const std::error_code& cause) {
    const char* const protocol = tls_folder ? "TLS" : transport == Transport::udp ? "UDP" : "TCP";
    return std::runtime_error(fmt::format("cannot listen for SIP on {} ({}): {}", listener.name,
                                          protocol, cause.message()));
  };
  // Sofia's errno is not always the cause.
  const int type = transport == Transport::udp ? SOCK_DGRAM : SOCK_STREAM;
  if (const auto probe = bind_socket(listener.address, type); !probe) throw failure(probe.error());
  const auto url = fmt::format("{}:{};transport={}", tls_folder ? "sips" : "sip", listener.name,
                               name(transport));
  if (nta_agent_add_tport(agent_, url_text(url.c_str()), TPTAG_IDENT(listener.name.c_str()),
                          TPTAG_UDP_RMEM(udp_buffer), TPTAG_UDP_WMEM(udp_buffer),
                          TPTAG_QUEUESIZE(longest_tcp_queue),
                          TAG_IF(tls_folder, TPTAG_CERTIFICATE(tls_folder)),
                          // Else a request on a connection that closes waits 32 s for its answer.
                          TPTAG_SDWN_ERROR(1), TAG_END()) < 0) {
    throw failure({errno, std::generic_category()});
  }
}

}  // namespace iwf::sip
