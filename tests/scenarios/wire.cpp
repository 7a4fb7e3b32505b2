#include "tests/scenarios/wire.hpp"

#include <poll.h>
#include <sofia-sip/su.h>

#include <span>
#include <stdexcept>

namespace iwf::test {
namespace {

Wire* current = nullptr;

/// 0 unless it is a bound UDP socket.
std::uint16_t port_of(int socket) {
  int type = 0;
  socklen_t size = sizeof type;
  SocketAddress own;
  const bool udp = getsockopt(socket, SOL_SOCKET, SO_TYPE, &type, &size) == 0 &&
                   type == SOCK_DGRAM && getsockname(socket, own.get(), &own.size) == 0 &&
                   own.storage.ss_family == AF_INET;
  return udp ? own.address().port : 0;
}

}  // namespace

Wire::Wire() {
  current = this;
}

Wire::~Wire() {
  current = nullptr;
}

void Wire::carry(const Datagram& datagram) {
  for (const Duration delay : fate(datagram)) under_way_.emplace(now_ + delay, datagram);
}

void Wire::advance(Duration span) {
  const Time end = now_ + span;
  while (true) {
    const Time timer = loop_.scheduler().next_due().value_or(Time::max());
    const Time arrival = under_way_.empty() ? Time::max() : under_way_.begin()->first;
    if (std::min(timer, arrival) > end) break;
    now_ = std::max(now_, std::min(timer, arrival));
    if (arrival < timer) deliver(under_way_.extract(under_way_.begin()).mapped());
    loop_.poll();
  }
  now_ = end;
}

int Wire::socket_at(std::uint16_t port) {
  constexpr int most_descriptors = 1024;
  for (int socket = 0; !sockets_.contains(port) && socket < most_descriptors; ++socket) {
    if (port_of(socket) == port) sockets_.emplace(port, socket);
  }
  return sockets_.at(port);
}

void Wire::deliver(const Datagram& datagram) {
  call_if_set(on_arrival, datagram);
  constexpr int limit_ms = 20'000;
  const auto to = SocketAddress::of({"127.0.0.1", datagram.to}).value();
  pollfd receiver{socket_at(datagram.to), POLLIN, 0};
  const std::string& text = datagram.text;
  if (sendto(socket_at(datagram.from), text.data(), text.size(), 0, to.get(), to.size) < 0 ||
      ::poll(&receiver, 1, limit_ms) != 1) {
    throw std::runtime_error("loopback did not carry a datagram");
  }
}

}  // namespace iwf::test

// Takes the place of the function by which Sofia sends.
extern "C" issize_t su_vsend(su_socket_t socket, const su_iovec_t* iov, isize_t len, int /*flags*/,
                             const su_sockaddr_t* su, socklen_t sulen) {
  using namespace iwf::test;
  Datagram datagram{port_of(socket), iwf::SocketAddress::copy(su, sulen).address().port};
  for (const su_iovec_t& part : std::span(iov, len)) {
    datagram.text.append(static_cast<const char*>(part.siv_base), part.siv_len);
  }
  const auto size = static_cast<issize_t>(datagram.text.size());
  current->carry(datagram);
  return size;
}
