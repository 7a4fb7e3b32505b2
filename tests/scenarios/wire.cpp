#include "tests/scenarios/wire.hpp"

#include <poll.h>

#include <span>
#include <stdexcept>

extern "C" decltype(sendto) __real_sendto;  // NOLINT(bugprone-reserved-identifier)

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
  if (__real_sendto(socket_at(datagram.from), text.data(), text.size(), 0, to.get(), to.size) < 0 ||
      ::poll(&receiver, 1, limit_ms) != 1) {
    throw std::runtime_error("loopback did not carry a datagram");
  }
}

}  // namespace iwf::test

// The linker sends the SIP stack's calls of sendto and sendmsg here.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" ssize_t __wrap_sendto(int socket, const void* bytes, size_t size, int /*flags*/,
                                 const sockaddr* to, socklen_t to_size) {
  using namespace iwf::test;
  current->carry({port_of(socket), iwf::SocketAddress::copy(to, to_size).address().port,
                  std::string(static_cast<const char*>(bytes), size)});
  return static_cast<ssize_t>(size);
}

extern "C" ssize_t __wrap_sendmsg(int socket, const msghdr* message, int flags) {
  std::string text;
  for (const iovec& part : std::span(message->msg_iov, message->msg_iovlen)) {
    text.append(static_cast<const char*>(part.iov_base), part.iov_len);
  }
  return __wrap_sendto(socket, text.data(), text.size(), flags,
                       static_cast<const sockaddr*>(message->msg_name), message->msg_namelen);
}
// NOLINTEND(bugprone-reserved-identifier)
