#pragma once

#include <netinet/in.h>
#include <sys/socket.h>

#include <string>

#include "iwf/loop/socket.hpp"
#include "tests/adapters/rig.hpp"

namespace iwf::radio::test {

/// A blocking TCP client, whose reads give up after a minute.
class SimClient {
 public:
  explicit SimClient(const Address& address) : socket_(::socket(AF_INET, SOCK_STREAM, 0)) {
    const timeval limit{60, 0};
    setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &limit, sizeof limit);
    const auto target = SocketAddress::of(address).value();
    REQUIRE(connect(socket_.get(), target.get(), target.size) == 0);
  }

  void send(std::string_view text) {
    REQUIRE(::send(socket_.get(), text.data(), text.size(), MSG_NOSIGNAL) == std::ssize(text));
  }
  void hang_up() { shutdown(socket_.get(), SHUT_WR); }

  /// Empty when the other side has closed.
  std::string line() {
    while (!has(unread_, "\n")) {
      std::array<char, 4096> chunk{};
      const auto size = recv(socket_.get(), chunk.data(), chunk.size(), 0);
      if (size < 0) throw std::runtime_error("no line arrived");
      if (size == 0) return {};
      unread_.append(chunk.data(), size);
    }
    auto first = unread_.substr(0, unread_.find('\n'));
    unread_.erase(0, first.size() + 1);
    return first;
  }

  std::string ask(const std::string& text) {
    send(text + '\n');
    return line();
  }

 private:
  Descriptor socket_;
  std::string unread_;
};

/// A running sim adapter.
struct SimRig : Rig {
  /// Bound but not listening, which keeps the port from other tests and leaves it to sim.
  Descriptor reservation{socket(AF_INET, SOCK_STREAM, 0)};
  Address address{"127.0.0.1", 0};
  Settings settings;

  explicit SimRig(std::vector<PluginSetting> keys = {}) {
    const int yes = 1;
    setsockopt(reservation.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    auto bound = SocketAddress::of(address).value();
    REQUIRE(bind(reservation.get(), bound.get(), bound.size) == 0);
    REQUIRE(getsockname(reservation.get(), bound.get(), &bound.size) == 0);
    address = bound.address();
    keys.push_back({"listen", address.str(), 12});
    settings.adapters = {adapter(SIM_PLUGIN, std::move(keys))};
    REQUIRE(!start(settings));
    REQUIRE(next<LinkState>().up);
  }

  /// Returns once the adapter knows the client.
  SimClient join() {
    SimClient client(address);
    REQUIRE(has(client.ask("{}"), "is missing"));
    return client;
  }
};

}  // namespace iwf::radio::test
