#include "iwf/participating/notifications.hpp"

namespace iwf::participating {

void take_notification(const mcptt::Body& body, const GroupId& group, GroupState& state, Time now) {
  if (!body.info) return;
  const mcptt::Info& info = *body.info;
  if (info.emergency == false) state.emergency_ended();
  if (info.imminent_peril == false) state.peril_ended();
  if (info.imminent_peril == true) state.peril_began();
  if (info.emergency == true) state.emergency_began();

  // An alert that names nobody is still an alert.
  const McpttId caller = info.calling_user.value_or(McpttId(group));
  if (info.alert == true) {
    state.alert_began(caller, body.location ? body.location->position : std::nullopt, now);
  }
  // Beside an emergency, "false" says only that this request brings no alert (6.3.3.1.6).
  if (info.alert == false && info.emergency != true) {
    state.alert_ended(info.originated_by.value_or(caller));
  }
}

bool is_confirmation(const mcptt::Info& info) {
  return info.alert_received == true || info.emergency_received == true;
}

void take_confirmation(const mcptt::Info& info, GroupState& state, const Reporter& reporter) {
  using radio::Action;
  for (auto& [number, radio] : state.radios()) {
    if (Uri(radio.id) != info.request_uri || radio.receipts_due == 0) continue;
    if (info.alert_received == true) {
      reporter.confirmation(number, info.alert == false ? Action::cancel_alert : Action::alert);
    }
    if (info.emergency_received == true && info.emergency != true) {
      reporter.confirmation(number, Action::cancel_emergency);
    }
    --radio.receipts_due;
  }
}

}  // namespace iwf::participating
