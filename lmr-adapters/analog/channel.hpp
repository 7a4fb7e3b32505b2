#pragma once

#include <memory>
#include <system_error>

#include "lmr-adapters/analog/link.hpp"
#include "lmr-adapters/analog/signalling.hpp"

namespace lmr::analog {

/// One analogue channel: the whole adapter but for its socket, thread and clock. Call step() after
/// each other call, and at the time that it returns.
class Channel {
 public:
  /// Sends to `remote`.
  using Sender = std::function<std::error_code(Bytes datagram)>;

  Channel(Config config, const lmr_host& host, Sender sender, std::uint32_t seed);
  Channel(const Channel&) = delete;

  void start(Time now) { link_.start(now); }
  void receive(Bytes datagram, const Endpoint& from, Time now);
  /// The network has returned one of our packets.
  void bounced(std::error_code error) { link_.failed(error.message()); }
  void indicate(const lmr_indication& indication, Time now);
  Time step(Time now);
  /// Leaves the transmitter unkeyed.
  void stop(Time now) { transmitter_.unkey(now); }

  const Config& config() const { return config_; }

 private:
  /// Keeps a stream of bad packets from filling the log.
  struct Complaints {
    Time quiet_until;
    std::uint64_t count = 0;
  };

  void send(Bytes datagram, Time now);
  void complain(Complaints& complaints, const Endpoint& from, std::string_view why, Time now);

  Config config_;
  Host host_;
  Sender sender_;
  std::unique_ptr<Wire> wire_;
  Link link_;
  Transmitter transmitter_;
  Signalling signalling_;
  Receiver receiver_;
  bool link_was_up_ = true;
  Complaints strangers_;
  Complaints faults_;
};

}  // namespace lmr::analog
