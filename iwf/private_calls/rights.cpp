#include "iwf/private_calls/rights.hpp"

namespace iwf::private_calls {
namespace {

using mcptt::Warning;
using mcptt::WarningCode;

bool holds(const PrivateProfile::Users& users, const McpttId& user) {
  return !users || users->contains(user);
}

}  // namespace

Profile toward(const Profile& profile, const McpttId& recipient) {
  Profile result{.organisation = profile.organisation, .dispatcher = profile.dispatcher};
  const auto grant = [&](Right had, Right given, const PrivateProfile::Users& recipients) {
    if (profile.allow.contains(had) && holds(recipients, recipient)) result.allow.insert(given);
  };
  grant(Right::alert, Right::alert, profile.private_calls.alert_recipients);
  grant(Right::emergency_private, Right::emergency, profile.private_calls.emergency_recipients);
  grant(Right::cancel_alert, Right::cancel_alert, {});
  grant(Right::cancel_emergency_private, Right::cancel_emergency, {});
  return result;
}

Objection object_to_calling(const PrivateProfile& caller, const McpttId& callee, AnswerMode mode) {
  if (caller.may_call.empty()) return Warning::of(WarningCode::may_not_call_privately);
  if (!holds(caller.callees, callee)) return Warning::of(WarningCode::may_not_call_this_user);
  if (caller.may_call.contains(mode)) return std::nullopt;
  switch (mode) {
    case AnswerMode::automatic: return Warning::of(WarningCode::may_not_call_automatically);
    case AnswerMode::manual: return Warning::of(WarningCode::may_not_call_manually);
    case AnswerMode::forced: break;
  }
  return Warning::of(WarningCode::may_not_force_answer);
}

Objection object_to_being_called(const PrivateProfile& callee, const McpttId& caller) {
  if (!callee.may_be_called) return Warning::of(WarningCode::may_not_be_called);
  if (!holds(callee.callers, caller)) {
    return Warning::of(WarningCode::may_not_be_called_by_this_user);
  }
  return std::nullopt;
}

}  // namespace iwf::private_calls
