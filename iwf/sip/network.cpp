#include "iwf/sip/network.hpp"

#include <fmt/core.h>
#include <ifaddrs.h>
#include <net/if.h>
#include <netdb.h>

#include <algorithm>
#include <future>
#include <thread>

#include "iwf/loop/socket.hpp"
#include "iwf/sip/sofia.hpp"

namespace iwf::sip {
namespace {

/// A name server that is down must not keep the other peers waiting after a restart.
constexpr Duration wait_for_names = 500ms;

using Hosts = Result<std::vector<std::string>>;

std::shared_future<Hosts> begin_look_up(const LookUp& look_up, const std::string& host) {
  std::packaged_task<Hosts()> task([look_up, host] { return look_up(host); });
  auto answer = task.get_future().share();
  std::thread(std::move(task)).detach();
  return answer;
}

/// For a peer whose address is not known yet: the first interface that leads off this machine.
Address likely_local_end(const Address& listener) {
  if (!listener.is_wildcard()) return listener;
  ifaddrs* first = nullptr;
  const Owned<ifaddrs, freeifaddrs> list(getifaddrs(&first) == 0 ? first : nullptr);
  const bool ipv6 = listener.is_ipv6();
  for (const auto* entry = list.get(); entry; entry = entry->ifa_next) {
    if (!entry->ifa_addr || entry->ifa_addr->sa_family != (ipv6 ? AF_INET6 : AF_INET)) continue;
    if ((entry->ifa_flags & (IFF_UP | IFF_LOOPBACK)) != IFF_UP) continue;
    const auto size = ipv6 ? sizeof(sockaddr_in6) : sizeof(sockaddr_in);
    const auto host = SocketAddress::copy(entry->ifa_addr, size).address().host;
    if (!host.starts_with("fe80:")) return {host, listener.port};
  }
  return {ipv6 ? "::1" : "127.0.0.1", listener.port};
}

void choose_ends(Neighbour& peer, const std::vector<Address>& listeners) {
  for (const auto& destination : peer.destinations) {
    for (const auto& host : destination.hosts) {
      const Address remote{host, destination.configured.port};
      if (const auto local = local_end_toward(remote, listeners)) {
        peer.remote = remote;
        peer.local = *local;
        return;
      }
    }
  }
  peer.local = likely_local_end(listeners.front());
}

}  // namespace

Result<std::vector<std::string>> system_look_up(const std::string& host) {
  const addrinfo hints{.ai_socktype = SOCK_DGRAM};
  addrinfo* first = nullptr;
  if (const int error = getaddrinfo(host.c_str(), nullptr, &hints, &first)) {
    return Error{gai_strerror(error)};
  }
  const Owned<addrinfo, freeaddrinfo> list(first);
  std::vector<std::string> found;
  for (const auto* entry = first; entry; entry = entry->ai_next) {
    found.push_back(SocketAddress::copy(entry->ai_addr, entry->ai_addrlen).address().host);
  }
  return found;
}

Result<Address> local_end_toward(const Address& remote, const std::vector<Address>& listeners) {
  const auto listener = std::find_if(listeners.begin(), listeners.end(), [&](const Address& one) {
    return one.is_ipv6() == remote.is_ipv6();
  });
  if (listener == listeners.end()) {
    return Error{fmt::format("no listener has the IP version of {}", remote.host)};
  }
  if (!listener->is_wildcard()) return *listener;
  // Connecting a UDP socket sends nothing: it only asks the routing table.
  const auto target = SocketAddress::of(remote);
  const auto probe = bind_socket({listener->host, 0}, SOCK_DGRAM);
  SocketAddress local;
  if (!target || !probe || connect(probe->get(), target->get(), target->size) != 0 ||
      getsockname(probe->get(), local.get(), &local.size) != 0) {
    return Error{fmt::format("no route to {}", remote.host)};
  }
  return Address{local.address().host, listener->port};
}

std::vector<std::string> Neighbour::hosts() const {
  auto all = accept_from;
  for (const auto& one : destinations) all.insert(all.end(), one.hosts.begin(), one.hosts.end());
  return all;
}

Network resolve_network(const Settings& settings, const LookUp& look_up) {
  Network network{.resource_priorities = settings.resource_priorities,
                  .tls = settings.tls,
                  .timers = settings.timers,
                  .look_up = look_up};
  for (const auto& address : settings.listen) {
    (address.is_wildcard() ? network.wildcards : network.listen).push_back(address);
  }

  std::map<std::string, std::shared_future<Hosts>> answers;
  for (const auto& peer : settings.peers) {
    auto& neighbour = network.peers.emplace_back(Neighbour{.transport = peer.transport,
                                                           .accept_from = peer.accept_from,
                                                           .name = peer.name,
                                                           .destinations = {{peer.address}},
                                                           .tls_name = peer.tls_name,
                                                           .tls_verify = peer.tls_verify});
    for (const auto& address : peer.fallbacks) neighbour.destinations.push_back({address});
    for (auto& [address, hosts] : neighbour.destinations) {
      if (address.is_numeric()) {
        hosts = {address.host};
      } else if (!answers.contains(address.host)) {
        answers.emplace(address.host, begin_look_up(look_up, address.host));
      }
    }
  }

  const auto deadline = std::chrono::steady_clock::now() + wait_for_names;
  for (auto& peer : network.peers) {
    for (auto& [address, hosts] : peer.destinations) {
      if (address.is_numeric()) continue;
      const auto& answer = answers.at(address.host);
      if (answer.wait_until(deadline) == std::future_status::ready && answer.get()) {
        hosts = *answer.get();
      }
    }
    choose_ends(peer, settings.listen);
    if (std::count(network.listen.begin(), network.listen.end(), peer.local) == 0) {
      network.listen.push_back(peer.local);
    }
  }
  return network;
}

Resolver::Resolver(Loop& loop, LookUp look_up) : look_up_(std::move(look_up)) {
  way_back_->loop = &loop;
}

Resolver::~Resolver() {
  const std::lock_guard lock(way_back_->mutex);
  way_back_->loop = nullptr;
}

void Resolver::resolve(const std::string& host, const Handler& handler) {
  try {
    std::thread([way = way_back_, look_up = look_up_, host, handler] {
      const auto hosts = look_up(host);
      const std::lock_guard lock(way->mutex);
      if (!way->loop) return;
      way->loop->post([way, hosts, handler] {
        if (way->loop) handler(hosts);
      });
    }).detach();
  } catch (const std::system_error& error) {
    handler(Error{error.what()});
  }
}

}  // namespace iwf::sip
