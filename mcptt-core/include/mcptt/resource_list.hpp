#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mcptt/identity.hpp"

namespace mcptt {

inline constexpr std::string_view resource_list_type = "application/resource-lists+xml";

/// Whom a private call is for (RFC 5366; TS 24.379 11.1.1.2.1.1).
struct ResourceList {
  std::vector<McpttId> users;

  bool operator==(const ResourceList&) const = default;
};

/// Takes the entries of nested lists too. An entry that is no SIP URI is an error.
Result<ResourceList> parse_resource_list(std::string_view xml);
std::string to_xml(const ResourceList& list);

}  // namespace mcptt
