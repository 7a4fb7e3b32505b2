#pragma once

#include <map>
#include <optional>
#include <string>

#include "iwf/base/settings.hpp"

namespace iwf {

/// Who is who: the radios' MCPTT IDs, names and rights.
class Directory : Pinned {
 public:
  explicit Directory(const Settings& settings) : settings_(settings) { follow_settings(); }
  /// They have changed in place.
  void follow_settings();

  /// None for a radio outside the adapter's `radios`. An unidentified one has the gateway's ID.
  std::optional<McpttId> id_of(AdapterId adapter, RadioId radio) const;
  /// The radio of this adapter that has the ID. None for the gateway's.
  std::optional<RadioId> radio_of(AdapterId adapter, const McpttId& id) const;
  /// Whether this is the ID of the gateway or of one of its radios.
  bool serves(const McpttId& id) const;
  std::string name_of(AdapterId adapter, RadioId radio) const;
  Profile profile_of(AdapterId adapter, RadioId radio) const;

 private:
  const RadioSettings* entry(AdapterId adapter, RadioId radio) const;

  const Settings& settings_;
  /// The IDs that [[radio]] entries give.
  std::map<McpttId, RadioId> given_ids_;
};

/// Always the same for one name (RFC 4122 4.3).
std::string uuid_of(const std::string& name);
/// The MCPTT client ID (TS 24.379 4.10) that goes with a user. It is derived, so a restart keeps
/// it.
std::string client_id_of(const McpttId& id);

}  // namespace iwf
