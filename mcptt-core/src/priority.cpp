#include "mcptt/priority.hpp"

#include <fmt/core.h>

#include "mcptt/text.hpp"

namespace mcptt {
namespace {

constexpr std::array highest_first{Priority::emergency, Priority::imminent_peril, Priority::normal};

bool is_token_without_dot(std::string_view part) {
  return !part.empty() &&
         part.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-!%*_+`'~") == part.npos;
}

}  // namespace

std::string_view name(Priority priority) {
  switch (priority) {
    case Priority::imminent_peril: return "imminent_peril";
    case Priority::emergency: return "emergency";
    case Priority::normal: break;
  }
  return "normal";
}

std::optional<Priority> parse_priority(std::string_view name) {
  for (const auto priority : highest_first) {
    if (mcptt::name(priority) == name) return priority;
  }
  return std::nullopt;
}

Result<std::string> parse_resource_priority(std::string_view value) {
  const std::string lowered = text::lower(text::trim(value));
  const auto [space, level] = text::cut(lowered, '.');
  if (!is_token_without_dot(space) || !is_token_without_dot(level)) {
    return Error{fmt::format(R"("{}" is not a Resource-Priority value such as "mcpttp.15")",
                             text::printable(value))};
  }
  // Levels are compared as tokens, so "07" would never match a peer's "7".
  const auto rank = text::number<unsigned>(level).value_or(16);
  if ((space == "mcpttp" || space == "mcpttq") && (rank > 15 || std::to_string(rank) != level)) {
    return Error{fmt::format("\"{}\": the levels of {} are 0 to 15", lowered, space)};
  }
  return fmt::format("{}.{}", space, level);
}

std::optional<Priority> ResourcePriorities::find(std::string_view header) const {
  const auto listed = text::split(header, ",");
  for (const auto priority : highest_first) {
    for (const auto value : listed) {
      if (text::equal_ignoring_case(value, of(priority))) return priority;
    }
  }
  return std::nullopt;
}

}  // namespace mcptt
