#pragma once

#include <lmr/adapter.h>

#include <atomic>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "lmr-adapters/common/endpoint.hpp"
#include "lmr-adapters/common/types.hpp"

namespace lmr {

/// The sockets, thread and clock of a plugin whose logic has none. Receivers, the timer and `call`
/// run one at a time, and what they throw is logged. Declare it after all that they use, so that
/// it is destroyed first.
class UdpThread {
 public:
  using Receiver = std::function<void(Bytes datagram, const Endpoint& from, Time now)>;
  using Bounced = std::function<void(std::error_code error)>;
  /// Does what is due, and returns when more will be, or Time::max(). It also runs after every
  /// datagram and every `call`.
  using Timer = std::function<Time(Time now)>;

  explicit UdpThread(const lmr_host& host) : host_(host) {}
  ~UdpThread();

  /// Binds a socket, before `start`, and returns its index for `send`. Throws std::system_error.
  std::size_t open(const Endpoint& local, Receiver receiver);
  /// Before `start`: reports the ICMP errors that the socket's packets cause.
  void watch_bounces(std::size_t socket, Bounced bounced);
  /// Throws std::system_error.
  void start(Timer timer);
  /// Runs `work` on the caller's thread.
  void call(const std::function<void(Time now)>& work) noexcept;
  /// Never blocks.
  std::error_code send(std::size_t socket, Bytes datagram, const Endpoint& to) const;

 private:
  struct Socket {
    int descriptor;
    Receiver receiver;
    Bounced bounced;
  };

  void run();
  void read(const Socket& socket, std::span<std::uint8_t> buffer);
  void read_bounces(const Socket& socket);
  void guarded(const std::function<void(Time now)>& work) noexcept;

  const lmr_host& host_;
  std::vector<Socket> sockets_;
  Timer timer_;
  int wake_ = -1;
  std::atomic<bool> stopping_ = false;
  std::mutex mutex_;
  std::thread thread_;
};

}  // namespace lmr
