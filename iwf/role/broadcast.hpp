#pragma once

#include <optional>
#include <string>

#include "iwf/base/settings.hpp"

/// The rules of a broadcast group call (TS 24.379 4.12), which are the same in both roles.
namespace iwf {

struct Broadcast {
  /// The only one who may talk. Empty if unknown.
  McpttId originator;
  /// None if it is no radio of ours.
  std::optional<RadioId> radio;

  bool operator==(const Broadcast&) const = default;
};

/// Whether the request that starts a call, and takes the group from one priority to another, makes
/// it a broadcast. A call for help is one only on request, as it must otherwise be answerable.
inline bool starts_broadcast(const GroupSettings& group, bool asked, Priority before,
                             Priority after) {
  return group.type == GroupType::prearranged && before == Priority::normal &&
         (asked || (group.broadcast && after == Priority::normal));
}

/// What a group has going.
struct Traffic {
  bool call = false;
  Priority priority = Priority::normal;
  std::optional<Broadcast> broadcast;
};

/// Why an ordinary key-up is refused, if it is.
inline std::optional<std::string> bar_to_key_up(const GroupSettings& group, const Traffic& now,
                                                RadioId radio, bool asks_broadcast) {
  if (now.broadcast) {
    if (now.broadcast->radio == radio) return std::nullopt;
    return "only its originator may talk in a broadcast";
  }
  if (!asks_broadcast) return std::nullopt;
  if (group.type == GroupType::chat) return "a chat group has no broadcasts";
  if (now.priority != Priority::normal) return "no broadcast can start during a call for help";
  if (now.call) return "no broadcast can start during another call";
  return std::nullopt;
}

}  // namespace iwf
