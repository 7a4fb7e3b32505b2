#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "iwf/base/address.hpp"
#include "iwf/base/radio.hpp"
#include "iwf/base/timers.hpp"

namespace iwf {

enum class Transport { udp, tcp };
enum class GroupType { prearranged, chat };
enum class Right {
  alert,
  cancel_alert,
  emergency,
  cancel_emergency,
  imminent_peril,
  cancel_imminent_peril
};
using Rights = std::set<Right>;

/// Both ends are included.
struct Range {
  std::uint32_t first = 0;
  std::uint32_t last = 0;

  bool contains(std::uint32_t value) const { return first <= value && value <= last; }
};

struct PeerSettings {
  std::string name;
  /// The next hop of every request outside a dialog.
  Address address;
  /// Further IP addresses that this peer sends SIP from.
  std::vector<std::string> accept_from;
  Transport transport = Transport::udp;
  Uri participating_psi;
  Uri controlling_psi;
  bool affiliate = true;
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
  Rights allow;
  std::vector<PluginSetting> plugin_settings;
  unsigned line = 0;
  unsigned plugin_line = 0;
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
};

struct UserSettings {
  McpttId id;
  PeerId peer{};
  std::string organisation;
  Rights allow;
};

/// The checked configuration, with every default filled in and every path absolute.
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

  Range media_ports{20000, 20999};
  /// Empty for the SIP address.
  std::string media_address;

  std::string status_socket;

  mcptt::ResourcePriorities resource_priorities;
  bool participating_sends_priority = true;
  bool controlling_sends_priority = true;

  Timers timers;

  std::vector<PeerSettings> peers;
  std::vector<AdapterSettings> adapters;
  std::vector<GroupSettings> groups;
  std::vector<UserSettings> users;

  const PeerSettings& peer(PeerId id) const { return peers.at(number(id)); }
  const AdapterSettings& adapter(AdapterId id) const { return adapters.at(number(id)); }
};

}  // namespace iwf
