#pragma once

#include <map>

#include "lmr-adapters/dmr/alarms.hpp"
#include "lmr-adapters/dmr/receiver.hpp"
#include "lmr-adapters/dmr/session.hpp"
#include "lmr-adapters/dmr/transmitter.hpp"

namespace lmr::dmr {

/// One time slot of a Homebrew network: the whole adapter, less its sockets, thread and clock.
/// Call `advance` after every input, and at the time that it returns.
class Peer {
 public:
  /// `seed` is for stream IDs.
  Peer(Context context, std::uint32_t seed)
      : context_(std::move(context)), outlet_(context_, seed) {}
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;

  void from_master(Bytes datagram, Time now);
  void from_vocoder(Bytes datagram, Time now);
  void indicate(const lmr_indication& indication, Time now);
  Time advance(Time now);
  /// Ends our call and the session.
  void leave(Time now);

  const Options& options() const { return context_.options; }

 private:
  /// What stands on a talkgroup or a private line.
  struct State {
    std::uint32_t priority = LMR_PRIORITY_NORMAL;
    /// When a priority that no talker has shown is to be announced.
    std::optional<Time> announce_at;
    bool broadcast = false;
    /// The user of a private line has an alert.
    bool alerted = false;

    bool operator==(const State&) const = default;
  };

  void route(const Traffic& traffic);
  void result(const lmr_indication& indication);
  void talker(const lmr_indication& indication);
  void unreachable(const lmr_indication& indication);
  void incoming_call(const lmr_indication& indication);
  void call_changed(const lmr_indication& indication);
  void private_alert(const lmr_indication& indication);
  void priority_changed(Path path, std::uint32_t priority);
  void update_standing(Path path);
  Time announce();
  std::uint32_t radio_for(const lmr_indication& indication) const;
  void report_link();

  Context context_;
  Outlet outlet_;
  Session session_{context_};
  Vocoder vocoder_{context_};
  Receiver receiver_{context_, outlet_, vocoder_};
  Transmitter transmitter_{context_, outlet_, vocoder_};
  Alarms alarms_{context_, outlet_};
  std::map<Path, State> states_;
  std::string link_detail_;
};

}  // namespace lmr::dmr
