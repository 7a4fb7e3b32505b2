#pragma once

#include <memory>
#include <string>
#include <vector>

#include "iwf/base/events.hpp"
#include "iwf/base/settings.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/signalling/stack.hpp"

namespace iwf::sip {

/// A peer with its address resolved, and the listener that reaches it.
struct Neighbour {
  Address remote;
  Address local;
  Transport transport = Transport::udp;
  std::vector<std::string> accept_from;
};

struct Network {
  /// Each gets a UDP and a TCP listener.
  std::vector<Address> listen;
  /// In the order of their PeerId.
  std::vector<Neighbour> peers;
  mcptt::ResourcePriorities resource_priorities;
};

/// Looks up the peers' host names, and replaces a wildcard listener by the local addresses that
/// route to the peers. It blocks, so it belongs before the loop runs.
Result<Network> resolve_network(const Settings& settings);

/// Binds the listeners and runs Sofia-SIP on the loop. Call it before other threads start.
/// Each request and response that crosses it is published as an event of kind "sip".
Result<std::unique_ptr<signalling::Stack>> start_stack(Loop& loop, Network network, Events& events);

}  // namespace iwf::sip
