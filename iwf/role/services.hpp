#pragma once

#include "iwf/base/controls.hpp"
#include "iwf/base/events.hpp"
#include "iwf/directory/roster.hpp"
#include "iwf/role/keeper.hpp"
#include "iwf/role/media_plane.hpp"
#include "iwf/signalling/sessions.hpp"

namespace iwf {

/// What both roles work with. None of it does I/O in their sight, so they run in virtual time too.
struct Services {
  const Settings& settings;
  Scheduler& scheduler;
  signalling::Stack& stack;
  signalling::Sessions& sessions;
  const Directory& directory;
  Roster& roster;
  radio::Radios& radios;
  Events& events;
  MediaPlane& media;
  Keeper& keeper;
};

/// The same group on the same talkgroup in the same role, whatever its rules and members are.
inline bool is_same_group(const GroupSettings& one, const GroupSettings& other) {
  return one.id == other.id && one.channel == other.channel && one.home == other.home &&
         one.type == other.type;
}

inline mcptt::SessionType session_type_of(const GroupSettings& group) {
  return group.type == GroupType::chat ? mcptt::SessionType::chat : mcptt::SessionType::prearranged;
}

}  // namespace iwf
