// Which peer a request or a TLS connection is from.
#include <fmt/core.h>

#include "iwf/sip/agent.hpp"

namespace iwf::sip {
namespace {

constexpr Duration between_same_complaints = 10s;

bool accepts_from(const Peer& peer, const Address& source) {
  const auto& hosts = peer.settings().accept_from;
  return std::count(hosts.begin(), hosts.end(), source.host) != 0;
}

bool has_address(const Peer& peer, const Address& address) {
  return std::any_of(peer.links().begin(), peer.links().end(),
                     [&](const auto& link) { return link->hop().remote == address; });
}

/// The names that its certificate may have there. None if the host is not the peer's.
std::vector<std::string> names_on_host(const Peer& peer, const Address& source) {
  std::vector<std::string> names;
  const bool any = accepts_from(peer, source);
  for (const auto& link : peer.links()) {
    if (any || link->hop().remote.host == source.host) names.push_back(peer.name_at(*link));
  }
  return names;
}

}  // namespace

std::vector<PeerId> Agent::peers_at(const Origin& origin) const {
  const Address& source = origin.source;
  const auto certified = [&](const std::string& name) { return tls_.may_be(source, name); };
  std::vector<PeerId> by_port;
  std::vector<PeerId> by_via;
  std::vector<PeerId> by_host;
  std::vector<PeerId> by_leave;
  for (std::size_t at = 0; at < peers_.size(); ++at) {
    const Peer& peer = peers_[at];
    const auto names = names_on_host(peer, source);
    if (names.empty() && !accepts_from(peer, source)) continue;
    if (peer.settings().transport == Transport::tls) {
      if (!origin.secure) continue;
      if (peer.settings().tls_verify && std::none_of(names.begin(), names.end(), certified))
        continue;
    }
    (has_address(peer, source)                           ? by_port
     : accepts_from(peer, source)                        ? by_leave
     : has_address(peer, {source.host, origin.via_port}) ? by_via
                                                         : by_host)
        .push_back(PeerId{at});
  }
  // Peers behind one IP address are told apart by their ports, where a request shows one.
  auto found = !by_port.empty() ? by_port : !by_via.empty() ? by_via : by_host;
  found.insert(found.end(), by_leave.begin(), by_leave.end());
  return found;
}

bool Agent::may_be_unresolved_peer() const {
  return std::any_of(peers_.begin(), peers_.end(),
                     [](const Peer& peer) { return peer.unresolved(); });
}

Tls::Demand Agent::demand_of(const Address& remote) const {
  Tls::Demand at_address{.verify = false, .next_hop = true};
  Tls::Demand on_host{.verify = false};
  for (const Peer& peer : peers_) {
    if (peer.settings().transport != Transport::tls) continue;
    const bool exact = has_address(peer, remote);
    const auto names =
        exact ? std::vector{peer.name_at(*peer.nearest(remote))} : names_on_host(peer, remote);
    if (names.empty()) continue;
    auto& demand = exact ? at_address : on_host;
    demand.names.insert(demand.names.end(), names.begin(), names.end());
    demand.verify = demand.verify || peer.settings().tls_verify;
  }
  if (!at_address.names.empty()) return at_address;
  return on_host.names.empty() ? Tls::Demand{} : on_host;
}

void Agent::on_tls_failure(const Address& remote, bool accepted, const std::string& cause) {
  bool known = false;
  for (const Peer& peer : peers_) {
    if (accepted || !has_address(peer, remote)) continue;
    known = true;
    const auto link = peer.nearest(remote);
    link->failed(cause);
    link->cut(503);
  }
  if (known) return;
  auto text = fmt::format("TLS with {}: {}", remote.host, cause);
  if (text == last_complaint_ && scheduler_.now() < complained_ + between_same_complaints) return;
  complained_ = scheduler_.now();
  last_complaint_ = text;
  events_.publish({Severity::warning, "link", std::move(text)});
}

}  // namespace iwf::sip
