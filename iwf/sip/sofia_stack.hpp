#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "iwf/base/events.hpp"
#include "iwf/base/settings.hpp"
#include "iwf/base/tap.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/signalling/stack.hpp"

namespace iwf::sip {

/// The IP addresses of a host name, best first. It may block, and runs on a thread of its own.
using LookUp = std::function<Result<std::vector<std::string>>(const std::string& host)>;
Result<std::vector<std::string>> system_look_up(const std::string& host);

/// One entry of a peer's `address`.
struct Destination {
  Address configured;
  /// The IP addresses that it stands for, as far as they are known.
  std::vector<std::string> hosts;
};

struct Neighbour {
  /// Its first address at the start. The host is empty if none was known.
  Address remote;
  /// The listener in clear that reaches `remote`.
  Address local;
  Transport transport = Transport::udp;
  std::vector<std::string> accept_from;
  std::string name;
  /// In order of preference. With none, `remote` is the only one.
  std::vector<Destination> destinations;
  std::string tls_name;
  bool tls_verify = true;

  /// Every IP address that it is known by.
  std::vector<std::string> hosts() const;
};

struct Network {
  /// Each gets a UDP and a TCP listener.
  std::vector<Address> listen;
  /// In the order of their PeerId.
  std::vector<Neighbour> peers;
  mcptt::ResourcePriorities resource_priorities;
  /// Each stands for the local addresses that route to the peers.
  std::vector<Address> wildcards;
  TlsSettings tls;
  Timers timers;
  LookUp look_up = system_look_up;
};

/// Gives the peers' host names half a second to resolve; the stack goes on with those that do not.
/// It blocks, so it belongs before the loop runs.
Network resolve_network(const Settings& settings, const LookUp& look_up = system_look_up);

/// What is wrong with the PEM files, if anything.
std::optional<Error> check_tls_files(const TlsSettings& settings);

/// Binds the listeners and runs Sofia-SIP on the loop. Call it before other threads start.
/// Each request and response that crosses it is published as an event of kind "sip".
Result<std::unique_ptr<signalling::Stack>> start_stack(Loop& loop, Network network, Events& events,
                                                       Tap* tap = nullptr);

}  // namespace iwf::sip
