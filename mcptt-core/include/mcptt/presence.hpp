#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mcptt/identity.hpp"

namespace mcptt {

inline constexpr std::string_view presence_type = "application/pidf+xml";
inline constexpr std::string_view filter_type = "application/simple-filter+xml";

/// One user's affiliation to one group, at one client.
struct Affiliation {
  /// Only the per-user layout has any but the first.
  enum class Status { affiliated, affiliating, deaffiliating };

  GroupId group;
  McpttId user;
  std::string client;
  Status status = Status::affiliated;
  /// An xs:dateTime, or empty.
  std::string expires;

  bool operator==(const Affiliation&) const = default;
};

/// Affiliation information in PIDF (TS 24.379 9.3.1.2).
struct Presence {
  /// The group in the per-group layout, and the user in the per-user one.
  Uri entity;
  std::vector<Affiliation> affiliations;
  /// The users whose tuples have no affiliation.
  std::vector<McpttId> unaffiliated;
  /// Ties a NOTIFY to the PUBLISH that caused it.
  std::string p_id;

  /// None if the document is about another group or user.
  std::optional<std::vector<Affiliation>> of(const GroupId& group, const McpttId& user) const;
  bool operator==(const Presence&) const = default;
};

/// Reads either layout.
Result<Presence> parse_presence(std::string_view xml);
/// Writes the per-group layout, which servers use between them.
std::string to_xml(const Presence& presence);

/// As much of RFC 4661 as TS 24.379 9.3.2 uses: the IDs of the tuples that a subscriber wants.
struct Filter {
  std::vector<std::string> tuples;

  bool operator==(const Filter&) const = default;
};

Result<Filter> parse_filter(std::string_view xml);
std::string to_xml(const Filter& filter);

}  // namespace mcptt
