#include <fmt/core.h>
#include <netdb.h>

#include <algorithm>

#include "iwf/loop/socket.hpp"
#include "iwf/sip/sofia.hpp"
#include "iwf/sip/sofia_stack.hpp"

namespace iwf::sip {
namespace {

Result<std::vector<Address>> look_up(const Address& address) {
  const addrinfo hints{.ai_socktype = SOCK_DGRAM};
  addrinfo* first = nullptr;
  if (const int error = getaddrinfo(address.host.c_str(), nullptr, &hints, &first)) {
    return Error{fmt::format("cannot look up {}: {}", address.host, gai_strerror(error))};
  }
  const Owned<addrinfo, freeaddrinfo> list(first);
  std::vector<Address> found;
  for (const auto* entry = first; entry; entry = entry->ai_next) {
    found.push_back(
        {SocketAddress::copy(entry->ai_addr, entry->ai_addrlen).address().host, address.port});
  }
  return found;
}

/// Connecting a UDP socket sends nothing: it only asks the routing table.
Result<Address> local_end_toward(const Address& remote, const Address& listener) {
  if (!listener.is_wildcard()) return listener;
  const auto target = SocketAddress::of(remote);
  const auto probe = bind_socket({listener.host, 0}, SOCK_DGRAM);
  SocketAddress local;
  if (!target || !probe || connect(probe->get(), target->get(), target->size) != 0 ||
      getsockname(probe->get(), local.get(), &local.size) != 0) {
    return Error{fmt::format("no route to {}; give sip.listen a specific address", remote.host)};
  }
  return Address{local.address().host, listener.port};
}

Result<Neighbour> resolve_peer(const PeerSettings& peer, const std::vector<Address>& listeners) {
  const auto addresses = look_up(peer.address);
  if (!addresses) return addresses.error();
  for (const auto& remote : *addresses) {
    for (const auto& listener : listeners) {
      if (listener.is_ipv6() != remote.is_ipv6()) continue;
      const auto local = local_end_toward(remote, listener);
      if (!local) return local.error();
      Neighbour neighbour{remote, *local, peer.transport, peer.accept_from};
      for (const auto& other : *addresses) neighbour.accept_from.push_back(other.host);
      return neighbour;
    }
  }
  return Error{fmt::format("{} has no address of the IP version of sip.listen", peer.address.host)};
}

}  // namespace

Result<Network> resolve_network(const Settings& settings) {
  Network network{.resource_priorities = settings.resource_priorities};
  const auto add_listener = [&](const Address& address) {
    const bool known = std::count(network.listen.begin(), network.listen.end(), address) != 0;
    if (!known && !address.is_wildcard()) network.listen.push_back(address);
  };
  std::for_each(settings.listen.begin(), settings.listen.end(), add_listener);
  for (const auto& peer : settings.peers) {
    auto neighbour = resolve_peer(peer, settings.listen);
    if (!neighbour) return Error{fmt::format("peer {}: {}", peer.name, neighbour.error().message)};
    add_listener(neighbour->local);
    network.peers.push_back(std::move(*neighbour));
  }
  return network;
}

}  // namespace iwf::sip
