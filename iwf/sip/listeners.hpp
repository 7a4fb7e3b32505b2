#pragma once

#include <map>

#include "iwf/sip/headers.hpp"
#include "iwf/sip/sofia_stack.hpp"

namespace iwf::sip {

class Tls;

/// Where a request goes next, and from where.
struct Hop {
  /// Always numeric: Sofia's resolver ignores the hosts file, and can take minutes to fail.
  Address remote;
  LocalEnd local;
  /// The name of the listener to send from. It lives as long as the agent.
  const char* listener = nullptr;
  /// `remote` with the transport, as Sofia takes a next hop.
  std::string url;
};

/// The sockets that SIP is received on and sent from.
class Listeners : Pinned {
 public:
  Listeners(const Network& network, Tls& tls) : network_(network), tls_(tls) {}

  /// Throws std::runtime_error if one cannot be bound.
  void start(nta_agent_t* agent);
  /// Binds a further one if a wildcard calls for it.
  Result<Hop> toward(const Address& remote, Transport transport, const Neighbour& peer);

 private:
  struct Bound {
    Address address;
    std::string name;
  };

  Result<Address> local_end(const Address& remote, bool secure, const Neighbour& peer) const;
  const Bound& bind(const Address& address, bool secure);
  void add(const Bound& listener, Transport transport, const char* tls_folder = nullptr);

  const Network& network_;
  Tls& tls_;
  nta_agent_t* agent_ = nullptr;
  /// By the address that was asked for, and whether it is for TLS.
  std::map<std::pair<std::string, bool>, Bound> bound_;
};

}  // namespace iwf::sip
