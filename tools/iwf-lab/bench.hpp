#pragma once

#include "iwf/status/client.hpp"
#include "tools/iwf-lab/group_controller.hpp"
#include "tools/iwf-lab/radio_side.hpp"

namespace iwf::lab {

/// Everything that stands around the gateway for one scenario: its radios, the peers that its
/// groups are homed at, and a client of the status socket.
class Bench : Pinned {
 public:
  static Result<std::unique_ptr<Bench>> set_up(Loop& loop, Ladder& ladder, const Settings& settings,
                                               const Scenario& scenario, Duration limit);
  Bench(const Settings& settings, status::Client status)
      : settings_(settings), status_(std::move(status)) {}

  RadioSide& radios(const GroupSettings& group) { return *radios_.at(group.channel.adapter); }
  Wire& wire(const GroupSettings& group) { return *wires_.at(*group.home); }
  GroupController& controller(const GroupSettings& group) { return *controllers_.at(group.id); }

  /// The group's row of the status socket, or that of a radio in it: empty if there is none.
  Result<Facts> state(const GroupSettings& group, std::optional<RadioId> radio = std::nullopt);

  /// Why a connection to the gateway is lost.
  std::optional<Error> fault() const;
  /// A request that still waits for a decision, or null.
  const Arrival* any_held() const;
  void forget_heard();
  /// There is a call, or a request is held.
  bool busy() const;
  /// Ends every call. The gateway has taken note once all_answered().
  void leave();
  bool all_answered() const;

 private:
  std::optional<Error> add(const GroupSettings& group, Loop& loop, Ladder& ladder,
                           const sip::Network& network);
  void dispatch(Wire& wire, std::unique_ptr<signalling::Incoming> incoming);

  const Settings& settings_;
  status::Client status_;
  std::map<AdapterId, std::unique_ptr<RadioSide>> radios_;
  std::map<PeerId, std::unique_ptr<Wire>> wires_;
  std::map<GroupId, std::unique_ptr<GroupController>> controllers_;
};

}  // namespace iwf::lab
