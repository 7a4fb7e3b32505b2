#include "lmr-adapters/common/udp_thread.hpp"

#include <linux/errqueue.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>

namespace lmr {
namespace {

constexpr std::size_t largest_datagram = 65536;
/// So that a flood cannot starve the timer.
constexpr int most_reads_in_a_row = 32;
constexpr Duration longest_sleep{1000};

std::error_code last_error() {
  return {errno, std::generic_category()};
}

}  // namespace

UdpThread::~UdpThread() {
  if (thread_.joinable()) {
    stopping_ = true;
    eventfd_write(wake_, 1);
    thread_.join();
  }
  for (const auto& each : sockets_) close(each.descriptor);
  if (wake_ >= 0) close(wake_);
}

std::size_t UdpThread::open(const Endpoint& local, Receiver receiver) {
  const int descriptor =
      socket(local.data()->sa_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (descriptor < 0 || bind(descriptor, local.data(), local.size()) != 0) {
    const auto error = last_error();
    if (descriptor >= 0) close(descriptor);
    throw std::system_error(error, "cannot listen on " + local.text());
  }
  sockets_.push_back({descriptor, std::move(receiver)});
  return sockets_.size() - 1;
}

void UdpThread::watch_bounces(std::size_t socket, Bounced bounced) {
  Socket& watched = sockets_.at(socket);
  watched.bounced = std::move(bounced);
  // The one that is not for the socket's family fails, or does nothing.
  const int on = 1;
  setsockopt(watched.descriptor, IPPROTO_IP, IP_RECVERR, &on, sizeof on);
  setsockopt(watched.descriptor, IPPROTO_IPV6, IPV6_RECVERR, &on, sizeof on);
}

void UdpThread::start(Timer timer) {
  timer_ = std::move(timer);
  wake_ = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
  if (wake_ < 0) throw std::system_error(last_error(), "cannot make an event descriptor");
  thread_ = std::thread([this] { run(); });
}

void UdpThread::call(const std::function<void(Time now)>& work) noexcept {
  guarded(work);
  eventfd_write(wake_, 1);
}

std::error_code UdpThread::send(std::size_t socket, Bytes datagram, const Endpoint& to) const {
  const auto sent = sendto(sockets_.at(socket).descriptor, datagram.data(), datagram.size(), 0,
                           to.data(), to.size());
  return sent < 0 ? last_error() : std::error_code{};
}

void UdpThread::run() {
  std::vector<pollfd> watched;
  watched.reserve(sockets_.size() + 1);
  for (const auto& each : sockets_) watched.push_back({.fd = each.descriptor, .events = POLLIN});
  watched.push_back({.fd = wake_, .events = POLLIN});
  std::vector<std::uint8_t> buffer(largest_datagram);

  while (!stopping_) {
    auto due = Time::max();
    guarded([&](Time now) { due = timer_(now); });
    const auto now = Clock::now();
    const auto sleep = std::chrono::ceil<Duration>(std::clamp(due, now, now + longest_sleep) - now);
    if (poll(watched.data(), watched.size(), static_cast<int>(sleep.count())) <= 0) continue;

    eventfd_t wakes = 0;
    if (watched.back().revents != 0) eventfd_read(wake_, &wakes);
    for (std::size_t i = 0; i < sockets_.size(); ++i) {
      if ((watched[i].revents & POLLERR) != 0) read_bounces(sockets_[i]);
      if (watched[i].revents != 0) read(sockets_[i], buffer);
    }
  }
}

void UdpThread::read(const Socket& socket, std::span<std::uint8_t> buffer) {
  for (int i = 0; i < most_reads_in_a_row; ++i) {
    sockaddr_storage from{};
    socklen_t size = sizeof from;
    const auto length = recvfrom(socket.descriptor, buffer.data(), buffer.size(), 0,
                                 reinterpret_cast<sockaddr*>(&from), &size);
    if (length < 0) return;
    guarded([&](Time now) { socket.receiver(buffer.first(length), Endpoint(from), now); });
  }
}

void UdpThread::read_bounces(const Socket& socket) {
  for (int i = 0; socket.bounced && i < most_reads_in_a_row; ++i) {
    alignas(cmsghdr) std::array<char, 256> control{};
    msghdr message{.msg_control = control.data(), .msg_controllen = control.size()};
    if (recvmsg(socket.descriptor, &message, MSG_ERRQUEUE) < 0) return;
    const cmsghdr* const header = CMSG_FIRSTHDR(&message);
    if (header == nullptr) continue;
    sock_extended_err error{};
    std::memcpy(&error, CMSG_DATA(header), sizeof error);
    guarded([&](Time) {
      socket.bounced({static_cast<int>(error.ee_errno), std::generic_category()});
    });
  }
}

void UdpThread::guarded(const std::function<void(Time now)>& work) noexcept {
  try {
    const std::lock_guard lock(mutex_);
    work(Clock::now());
  } catch (const std::exception& error) {
    host_.log(&host_, LMR_LOG_ERROR, error.what());
  }
}

}  // namespace lmr
