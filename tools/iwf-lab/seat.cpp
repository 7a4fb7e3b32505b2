#include "tools/iwf-lab/seat.hpp"

namespace iwf::lab {

std::optional<Seat> seat_of(const McpttId& user, const Settings& settings) {
  std::optional<Seat> spoken_for;
  for (const auto& entry : settings.users) {
    if (entry.id == user) return Seat{user, entry.peer};
    if (entry.speaks_for == user.domain()) spoken_for = {user, entry.peer};
  }
  return spoken_for;
}

std::vector<McpttId> users_named(std::string_view name, const Settings& settings) {
  std::vector<McpttId> found;
  for (const auto& entry : settings.users) {
    if (entry.id.user() == name) found.push_back(entry.id);
  }
  return found;
}

std::string short_name(const McpttId& user, const Settings& settings) {
  const bool unique = users_named(user.user(), settings) == std::vector<McpttId>{user};
  return unique && !user.user().empty() ? std::string(user.user()) : user.str();
}

GroupSettings line_between(AdapterId adapter, RadioId radio, const McpttId& radio_id,
                           const UserSettings& user) {
  return {.id = GroupId(Uri(radio_id)),
          .home = user.peer,
          .channel = radio::Channel::line(adapter, radio, user.radio_id),
          .members = {user.id}};
}

bool joins_by_itself(const GroupSettings& group) {
  return group.home && group.type == GroupType::chat && group.auto_join;
}

}  // namespace iwf::lab
