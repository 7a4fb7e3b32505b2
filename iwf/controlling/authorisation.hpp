#pragma once

#include "iwf/base/settings.hpp"
#include "iwf/controlling/state.hpp"
#include "mcptt/warning.hpp"

namespace iwf::controlling {

/// Whoever asks: an MCPTT user or a radio.
struct Actor {
  McpttId id;
  const Profile& profile;
};

/// Why the actor may not do something, as a warning 100; none if it may.
using Objection = std::optional<mcptt::Warning>;

/// TS 24.379 6.3.3.1.13.1, .2 and .5.
Objection object_to_raising(Right right, const Actor& actor, const GroupSettings& group);
/// 6.3.3.1.13.3, .4, .6 and .B. `own` says that the actor raised what it cancels.
Objection object_to_cancelling(Right right, const Actor& actor, const GroupSettings& group,
                               bool own);

}  // namespace iwf::controlling
