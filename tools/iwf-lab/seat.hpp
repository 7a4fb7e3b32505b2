#pragma once

#include "iwf/base/settings.hpp"

namespace iwf::lab {

/// An MCPTT user that the lab plays, and the peer from whose address it does so.
struct Seat {
  McpttId user;
  PeerId peer{};
};

/// By the user's own [[user]], or by the one that speaks for its domain.
std::optional<Seat> seat_of(const McpttId& user, const Settings& settings);

/// The [[user]] entries whose ID has this user part.
std::vector<McpttId> users_named(std::string_view name, const Settings& settings);
/// The user part, if that tells the user apart, and else the whole ID.
std::string short_name(const McpttId& user, const Settings& settings);

/// A private line is played as a group that is homed at the user's peer. It has the radio's MCPTT
/// ID, and the user as its one member.
GroupSettings line_between(AdapterId adapter, RadioId radio, const McpttId& radio_id,
                           const UserSettings& user);
inline const McpttId& user_of(const GroupSettings& line) {
  return line.members.front();
}

/// The gateway joins the group's call with no radio asking.
bool joins_by_itself(const GroupSettings& group);

}  // namespace iwf::lab
