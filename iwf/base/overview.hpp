#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "iwf/base/records.hpp"

namespace iwf {

struct AlertView {
  McpttId user;
  std::optional<Position> position;
  WallTime since;
};

/// One group as an operator sees it. States go by their names in TS 24.379 annex G.
struct GroupView {
  GroupId id;
  std::string adapter;
  Talkgroup talkgroup{};
  std::string_view role;
  bool call = false;
  std::string_view emergency;       ///< MEG
  std::string_view imminent_peril;  ///< MIG
  std::vector<McpttId> alerts;
  /// Alerts, emergencies and perils from radios that the controlling side has not yet answered.
  std::size_t undelivered = 0;
  /// Who raised the present emergency or peril. Known only for a group homed here.
  std::vector<McpttId> initiators;
  /// Of the gateway's own ID, at the group's home.
  std::string_view affiliation;
  /// Those of `undelivered` that have failed at least once.
  std::size_t failing = 0;
  /// Those of `alerts`, in the same order.
  std::vector<AlertView> alert_details;
  std::string name;
  /// Whose speech is flowing; empty if nobody's.
  McpttId talker;
};

/// A call for help that stands, or that is on its way.
struct IncidentView {
  /// "emergency", "imminent_peril" or "alert".
  std::string_view kind;
  /// Who raised it. Empty if unknown.
  McpttId user;
  /// If that is a radio.
  std::optional<RadioId> radio;
  /// The radio's, from the configuration.
  std::string name;
  std::string adapter;
  /// None on a private line.
  std::optional<GroupId> group;
  std::string group_name;
  Talkgroup talkgroup{};
  /// On a private line, the other end.
  McpttId other;
  std::optional<Position> position;
  WallTime since;
  /// A radio's has been accepted by the MCPTT side. An MCPTT user's has been handed to an adapter
  /// whose link is up.
  bool delivered = false;
};

/// A call; or a private line that has none, but an emergency or an alert.
struct CallView {
  /// "prearranged", "chat", "broadcast" or "private".
  std::string_view type;
  /// "calling", "ringing", "up" or "none".
  std::string_view state;
  std::string_view role;
  std::string adapter;
  Priority priority = Priority::normal;
  /// Who began the call, and when it came up. Empty if unknown.
  McpttId caller;
  std::optional<WallTime> since;

  // A group's call.
  std::optional<GroupId> group;
  Talkgroup talkgroup{};

  // A private line.
  RadioId radio{};
  RadioId target{};
  McpttId user;
  std::string_view emergency;       ///< MEPP
  std::string_view emergency_call;  ///< MEPC
  std::string_view alert;           ///< MPEA
  std::vector<AlertView> alerts;
  /// As in GroupView.
  std::size_t undelivered = 0;
  std::size_t failing = 0;
};

/// Where a radio last said that it was.
struct PositionView {
  RadioId radio{};
  std::string adapter;
  McpttId id;
  Position position;
  Duration age{};
};

/// One radio on one talkgroup.
struct RadioView {
  RadioId radio{};
  std::string adapter;
  Talkgroup talkgroup{};
  McpttId id;
  bool emergency_state = false;          ///< MES
  std::string_view alert;                ///< MEA
  std::string_view emergency_call;       ///< MEGC
  std::string_view imminent_peril_call;  ///< MIGC
  std::string name;
};

/// A number that only grows.
struct Count {
  std::string_view name;
  std::string_view meaning;
  std::uint64_t value = 0;
};

/// How a measured time is spread.
struct Spread {
  std::string_view name;
  std::string_view meaning;
  /// "to_mcptt" or "to_radio".
  std::string_view direction;
  /// The upper ends of the buckets, which `counts` follows with one more for all above.
  std::vector<Duration> bounds;
  std::vector<std::uint64_t> counts;
  Duration sum{};
};

struct AlarmView {
  std::string name;
  std::string text;
};

/// One address of a peer.
struct PeerView {
  std::string name;
  /// As configured.
  std::string address;
  /// With the port. Empty while a name has given none.
  std::string ip;
  std::string_view transport;
  std::string_view state;
  /// New requests go here.
  bool in_use = false;
  /// Why it is down.
  std::string cause;
};

class Overview : Pinned {
 public:
  virtual ~Overview() = default;
  virtual std::vector<GroupView> groups() const = 0;
  virtual std::vector<RadioView> radios() const = 0;
  virtual std::vector<CallView> calls() const { return {}; }
  /// Emergencies, then alerts, then perils; the oldest of each first.
  virtual std::vector<IncidentView> incidents() const { return {}; }
  /// The configured name of the radio with this ID, or nothing.
  virtual std::string name_of(const McpttId& /*user*/) const { return {}; }
  virtual std::vector<Spread> spreads() const { return {}; }
  virtual std::size_t dialogs() const { return 0; }
  virtual std::vector<PositionView> positions() const { return {}; }
  virtual std::vector<Count> counts() const { return {}; }
  virtual std::vector<AlarmView> alarms() const { return {}; }
  virtual std::vector<PeerView> peers() const { return {}; }
};

}  // namespace iwf
