#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "iwf/base/address.hpp"
#include "iwf/base/events.hpp"
#include "iwf/base/radio.hpp"
#include "iwf/base/timers.hpp"

namespace iwf {

enum class Transport { udp, tcp, tls };
enum class GroupType { prearranged, chat };
enum class Right {
  alert,
  cancel_alert,
  emergency,
  cancel_emergency,
  imminent_peril,
  cancel_imminent_peril,
  emergency_private,
  cancel_emergency_private
};
using Rights = std::set<Right>;

/// Both ends are included.
struct Range {
  std::uint32_t first = 0;
  std::uint32_t last = 0;

  bool contains(std::uint32_t value) const { return first <= value && value <= last; }
  bool operator==(const Range&) const = default;
};

struct PeerSettings {
  std::string name;
  /// The next hop of every request outside a dialog.
  Address address;
  /// Tried in this order while `address` is dead.
  std::vector<Address> fallbacks;
  /// Further IP addresses that this peer sends SIP from.
  std::vector<std::string> accept_from;
  Transport transport = Transport::udp;
  Uri participating_psi;
  Uri controlling_psi;
  bool affiliate = true;
  /// Each radio too, once it is heard on a group.
  bool affiliate_radios = false;
  /// What imminentperil-ind says in our 403 to an unauthorised peril cancel.
  bool refused_peril_cancel_ind = true;
  /// Its media may come from another port or address than its SDP names.
  bool latch = false;
  /// The name that its certificate must have; empty for the host of its address.
  std::string tls_name;
  bool tls_verify = true;
  /// A second. Calls for help are not counted.
  std::uint32_t request_rate = 2000;

  bool operator==(const PeerSettings&) const = default;
};

/// A user's or a radio's part in private calls. Where a list is absent, it holds everybody.
struct PrivateProfile {
  using Users = std::optional<std::set<McpttId>>;

  /// The ways in which it may call. With none it may not call.
  std::set<AnswerMode> may_call{AnswerMode::automatic, AnswerMode::manual};
  bool may_be_called = true;
  Users callees;
  Users callers;
  /// TS 24.379 6.3.3.1.13.1 and .2.
  Users alert_recipients;
  Users emergency_recipients;
  /// These two are for a radio: what its calls ask for, and how it answers. The second is not
  /// `forced`.
  AnswerMode calls = AnswerMode::automatic;
  AnswerMode answers = AnswerMode::automatic;

  bool operator==(const PrivateProfile&) const = default;
};

/// What a user may do in the groups and calls that are homed here (TS 24.379 6.3.3.1.13).
struct Profile {
  Rights allow;
  std::string organisation;
  bool dispatcher = false;
  /// The groups in which a right may be used. With no entry, all.
  std::map<Right, std::set<GroupId>> targets;
  PrivateProfile private_calls;

  bool operator==(const Profile&) const = default;
};

/// A key of an [[adapter]] that belongs to its plugin.
struct PluginSetting {
  std::string key;
  /// A string as it is; any other value in TOML's spelling.
  std::string value;
  unsigned line = 0;
};

struct AdapterSettings {
  std::string name;
  /// A plugin's name, or the absolute path of a shared object.
  std::string plugin;
  std::string domain;
  /// The radios that have an MCPTT ID.
  std::vector<Range> radios{{1, UINT32_MAX}};
  Profile profile;
  std::vector<PluginSetting> plugin_settings;
  unsigned line = 0;
  unsigned plugin_line = 0;
};

/// One radio that differs from the rest of its adapter's.
struct RadioSettings {
  std::string name;
  /// Empty for the usual one.
  McpttId id;
  /// Where these are absent, the adapter's count.
  std::optional<Rights> allow;
  std::optional<std::string> organisation;
  bool dispatcher = false;
  /// The adapter's, with the radio's own keys over it. Null if it has no such key.
  std::shared_ptr<const PrivateProfile> private_calls;
};

/// How the calls of a group homed here begin and end.
struct CallRules {
  std::vector<McpttId> required;
  Duration required_wait = 5s;  ///< TNG1
  bool abandon_without_required = false;
  /// MCPTT members who must be affiliated, and must answer, for a prearranged call.
  std::size_t least_members = 0;
  std::size_t most_members = SIZE_MAX;
  Duration limit = timer_off;  ///< TNG3
  bool ends_with_initiator = false;
  std::vector<McpttId> may_not_start;
  std::vector<McpttId> may_not_join;

  bool operator==(const CallRules&) const = default;
};

struct GroupSettings {
  GroupId id;
  /// The peer that controls the group; none if it is homed here.
  std::optional<PeerId> home;
  GroupType type = GroupType::prearranged;
  radio::Channel channel;
  bool auto_join = false;
  std::vector<McpttId> members;
  std::vector<McpttId> affiliated;
  Rights allow;
  /// Only whoever raised it, or a dispatcher, may cancel an alert, emergency or peril.
  bool only_initiator_cancels = false;
  CallRules calls;
  /// Every call on it is a broadcast.
  bool broadcast = false;
  /// For people. It may be empty.
  std::string name;

  bool operator==(const GroupSettings&) const = default;
  /// A private line has settings of this kind too, but is no group to an operator.
  std::optional<GroupId> shown_id() const {
    return channel.is_private() ? std::nullopt : std::optional(id);
  }
};

struct UserSettings {
  McpttId id;
  PeerId peer{};
  Profile profile;
  /// A domain whose other users act through this one, as the radios of another gateway do.
  std::string speaks_for;
  /// Its number on the air; 0 if it has none.
  RadioId radio_id{};

  bool operator==(const UserSettings&) const = default;
};

struct TlsSettings {
  /// With no addresses, TLS is used only toward the peers.
  std::vector<Address> listen;
  /// Paths of PEM files. With no authorities, the system's count.
  std::string certificate;
  std::string key;
  std::string authorities;
  bool require_client_certificate = false;

  bool operator==(const TlsSettings&) const = default;
};

struct HttpSettings {
  Address listen;
  /// Empty only on loopback.
  std::string token;
  /// The names that a Host header may have besides the listener's own, in lower case.
  std::vector<std::string> hosts;

  bool operator==(const HttpSettings&) const = default;
};

/// Where copies of the SIP messages go, as HEP 3 over UDP.
struct HepSettings {
  Address address;
  std::uint32_t agent_id = 2001;
  std::string password;

  bool operator==(const HepSettings&) const = default;
};

enum class LogFormat { text, json };

/// The checked configuration, with every default filled in and every path absolute. A reload
/// changes the daemon's in place, so only its signalling thread may read it, and nothing may keep a
/// pointer into `groups`, `users` or `radios` unless it is told of reloads.
struct Settings {
  /// The configuration file's folder.
  std::string folder;

  std::string domain;
  std::string state_dir;
  McpttId gateway_id;

  /// IP addresses, at most one of each family.
  std::vector<Address> listen;
  Uri participating_psi;
  Uri controlling_psi;

  TlsSettings tls;
  std::uint32_t most_dialogs = 20000;

  Range media_ports{20000, 20999};
  /// Empty for the SIP address.
  std::string media_address;
  std::uint8_t reserved_percent = 10;
  std::uint8_t dscp = 46;
  std::uint8_t speech_mode = 2;

  std::string status_socket;
  std::optional<HttpSettings> http;
  std::optional<HepSettings> hep;
  LogFormat log_format = LogFormat::text;
  Severity log_level = Severity::info;

  mcptt::ResourcePriorities resource_priorities;
  bool participating_sends_priority = true;
  bool controlling_sends_priority = true;

  /// The private calls that radios start are controlled by the callee's peer, not here.
  bool private_calls_at_peer = false;
  /// Lent to the users who call a radio and have no radio_id.
  Range spare_numbers{16'776'000, 16'776'415};

  Timers timers;

  std::vector<PeerSettings> peers;
  std::vector<AdapterSettings> adapters;
  std::vector<GroupSettings> groups;
  std::vector<UserSettings> users;
  /// By domain and number.
  std::map<std::string, std::map<RadioId, RadioSettings>> radios;
  /// Likewise, from lists. They are apart since a name gives a radio no ID and no right.
  std::map<std::string, std::map<RadioId, std::string>> radio_names;

  const PeerSettings& peer(PeerId id) const { return peers.at(number(id)); }
  const AdapterSettings& adapter(AdapterId id) const { return adapters.at(number(id)); }
};

}  // namespace iwf
