#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mcptt/identity.hpp"

namespace mcptt {

inline constexpr std::string_view info_type = "application/vnd.3gpp.mcptt-info+xml";

enum class SessionType { prearranged, chat, private_call, other };
std::string_view name(SessionType type);

/// The mcptt-info body of TS 24.379 F.1. For an indication, absent and false are different things.
struct Info {
  std::optional<SessionType> session_type;
  /// The group on the way to the controlling function, and the member on the way from it.
  std::optional<Uri> request_uri;
  std::optional<McpttId> calling_user;
  std::optional<GroupId> calling_group;
  std::optional<bool> emergency;
  std::optional<bool> alert;
  std::optional<bool> imminent_peril;
  std::optional<bool> broadcast;
  std::string organisation;
  std::optional<McpttId> originated_by;
  std::string client_id;
  std::optional<bool> alert_received;
  std::optional<bool> emergency_received;

  // The rest is read and never written.
  /// The value of request-type, response-type, req-type or resp-type.
  std::string procedure;
  /// The names of the other elements of mcptt-Params and anyExt.
  std::vector<std::string> other_elements;
  /// An element that matters was encrypted, and so is missing above.
  bool encrypted = false;

  bool has_indication() const { return emergency || alert || imminent_peril; }
  bool operator==(const Info&) const = default;
};

/// Takes any prefix and order, values with or without their wrapper, and unknown elements. An
/// identity or indication that is unreadable, or given twice with different values, is an error.
Result<Info> parse_info(std::string_view xml);

/// Valid against the schemas of Release 17 to 20. SessionType::other is left out.
std::string to_xml(const Info& info);

}  // namespace mcptt
