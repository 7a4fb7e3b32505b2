#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "mcptt/result.hpp"

namespace mcptt {

/// The priority of a call, lowest first.
enum class Priority { normal, imminent_peril, emergency };

/// "normal", "imminent_peril" or "emergency".
std::string_view name(Priority priority);
std::optional<Priority> parse_priority(std::string_view name);

/// Checks one Resource-Priority value (RFC 4412 3.1) and returns it in lower case. The namespaces
/// of RFC 8101 must have a level from 0 to 15.
Result<std::string> parse_resource_priority(std::string_view value);

/// The Resource-Priority value of each priority, which the service configuration chooses.
struct ResourcePriorities {
  std::array<std::string, 3> values{"mcpttp.0", "mcpttp.10", "mcpttp.15"};

  const std::string& of(Priority priority) const {
    return values.at(static_cast<std::size_t>(priority));
  }
  /// The highest priority that a header's comma-separated values name.
  std::optional<Priority> find(std::string_view header) const;
};

}  // namespace mcptt
