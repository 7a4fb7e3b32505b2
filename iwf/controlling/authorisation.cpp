#include "iwf/controlling/authorisation.hpp"

namespace iwf::controlling {

using mcptt::Warning;

Objection object_to_raising(Right right, const Actor& actor, const GroupSettings& group) {
  const auto targets = actor.profile.targets.find(right);
  const bool targeted =
      targets == actor.profile.targets.end() || targets->second.contains(group.id);
  if (!actor.profile.allow.contains(right) || !targeted) {
    return Warning::not_allowed("user authorisation");
  }
  if (!group.allow.contains(right)) return Warning::not_allowed("group definition");
  return std::nullopt;
}

Objection object_to_cancelling(Right right, const Actor& actor, const GroupSettings& group,
                               bool own) {
  if (!actor.profile.allow.contains(right)) return Warning::not_allowed("user authorisation");
  if (group.only_initiator_cancels && !own && !actor.profile.dispatcher) {
    return Warning::not_allowed("local policy");
  }
  return std::nullopt;
}

}  // namespace iwf::controlling
