#pragma once

#include <map>
#include <string>
#include <vector>

#include "iwf/loop/loop.hpp"
#include "iwf/loop/socket.hpp"

namespace iwf::test {

struct Datagram {
  std::uint16_t from = 0;
  std::uint16_t to = 0;
  std::string text;

  bool has(std::string_view part) const { return text.find(part) != std::string::npos; }
};

/// The network between Sofia stacks on loopback, and their clock. It holds back each datagram that
/// Sofia sends and delivers one at a time, so that a run does not depend on the machine's load.
class Wire : Pinned {
 public:
  /// One delay for each copy that is to arrive.
  using Delays = std::vector<Duration>;

  Wire();
  ~Wire();

  Loop& loop() { return loop_; }
  Time now() const { return now_; }
  void advance(Duration span);
  void carry(const Datagram& datagram);

  std::function<Delays(const Datagram&)> fate = [](const Datagram&) { return Delays{5ms}; };
  std::function<void(const Datagram&)> on_arrival;

 private:
  int socket_at(std::uint16_t port);
  void deliver(const Datagram& datagram);

  Time now_ = Time{} + 24h;
  Loop loop_{[this] { return now_; }};
  std::multimap<Time, Datagram> under_way_;
  std::map<std::uint16_t, int> sockets_;
};

}  // namespace iwf::test
