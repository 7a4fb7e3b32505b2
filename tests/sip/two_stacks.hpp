#pragma once

#include <doctest/doctest.h>

#include <deque>

#include "iwf/loop/socket.hpp"
#include "iwf/sip/sofia_stack.hpp"

namespace iwf::test {

inline Address unused_address(const std::string& host) {
  const auto probe = bind_socket({host, 0}, SOCK_DGRAM);
  SocketAddress bound;
  REQUIRE(probe);
  REQUIRE(getsockname(probe->get(), bound.get(), &bound.size) == 0);
  return bound.address();
}

using Requests = std::deque<std::unique_ptr<signalling::Incoming>>;
using Responses = std::deque<signalling::Response>;

template <typename Item>
auto into(std::deque<Item>& queue) {
  return [&queue](Item item) { queue.push_back(std::move(item)); };
}

/// Shown when an assertion fails.
struct SipTrace : Events {
  void publish(const Event& event) override { text += event.text + "\n"; }
  std::string text;
};

/// Two real stacks on one loop, each the other's only peer.
struct TwoStacks {
  /// The caller has a listener on each of `spare_hosts` too, bound before the one that it must use.
  explicit TwoStacks(Transport transport = Transport::udp, const std::string& host = "127.0.0.1",
                     const std::vector<std::string>& spare_hosts = {}) {
    // Another test may take a port between the probe and the bind.
    for (int attempt = 0; attempt < 20 && !callee; ++attempt) {
      const Address near = unused_address(host);
      const Address far = unused_address(host);
      sip::Network network{.peers = {{far, near, transport}}};
      for (const auto& spare : spare_hosts) network.listen.push_back(unused_address(spare));
      network.listen.push_back(near);
      auto first = sip::start_stack(loop, network, events);
      auto second = sip::start_stack(loop, {{far}, {{near, far, transport}}}, events);
      if (!first || !second) {
        events.text += (first ? second : first).error().message + "\n";
        continue;
      }
      caller = std::move(*first);
      callee = std::move(*second);
      callee_address = far;
    }
    REQUIRE_MESSAGE(callee, events.text);
    callee->on_request(into(at_callee));
  }

  void await(const std::function<bool()>& condition) {
    const bool happened = loop.run_until(condition, 20s);
    REQUIRE_MESSAGE(happened, events.text);
  }

  template <typename Item>
  Item next(std::deque<Item>& queue) {
    await([&] { return !queue.empty(); });
    Item item = std::move(queue.front());
    queue.pop_front();
    return item;
  }

  signalling::Response final_response() {
    auto response = next(responses);
    while (response.status < 200) response = next(responses);
    return response;
  }

  Loop loop;
  SipTrace events;
  Address callee_address;
  std::unique_ptr<signalling::Stack> caller;
  std::unique_ptr<signalling::Stack> callee;
  const signalling::Route route{PeerId{0}, *Uri::parse("sip:near@a.example"),
                                *Uri::parse("sip:far@b.example")};
  Requests at_caller;
  Requests at_callee;
  Responses responses;
};

}  // namespace iwf::test
