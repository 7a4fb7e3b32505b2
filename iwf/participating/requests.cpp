#include "iwf/participating/requests.hpp"

namespace iwf::participating {

using mcptt::Trigger;

mcptt::Body body_for(const Wish& wish, const GroupSettings& group, const GroupState& state,
                     bool in_call) {
  // TR 24.883 110.1.1.2.1.5 steps 3 and 4: the IWF inserts the MCPTT ID itself.
  mcptt::Info info{.request_uri = Uri(group.id),
                   .calling_user = wish.radio->id,
                   .client_id = client_id_of(wish.radio->id)};
  if (in_call) info.session_type = session_type_of(group);

  // TS 24.379 6.2.8.1.1, and 6.3.3.1.17: alert-ind always stands beside emergency-ind true.
  if (wish.raises_emergency()) {
    info.emergency = true;
    info.alert = false;
  }
  // 6.2.8.1.9 step 1: during an emergency the call has the higher priority already.
  if (wish.raises_peril() && !state.in_emergency()) info.imminent_peril = true;
  if (wish.raises_alert()) info.alert = true;             // 12.1.1.1
  if (wish.cancels_emergency()) info.emergency = false;   // 6.2.8.1.3
  if (wish.cancels_peril()) info.imminent_peril = false;  // 6.2.8.1.11 and 10.1.6.2.1
  if (wish.cancels_alert()) info.alert = false;           // 12.1.1.2

  mcptt::Body body{.info = std::move(info)};
  if (wish.raises() && wish.position) body.location = {.position = wish.position};
  return body;
}

Priority resource_priority_for(const Wish& wish, const GroupState& state) {
  return wish.cancels() ? Priority::normal : std::max(wish.priority, state.priority());
}

void mark_sent(const Wish& wish, GroupState& state, bool in_call) {
  Radio& radio = *wish.radio;
  if (wish.raises_emergency()) {
    state.meg.fire(Trigger::request_sent);
    radio.megc.fire(Trigger::request_sent);
  }
  if (wish.raises_peril() && !state.in_emergency()) {
    state.mig.fire(Trigger::request_sent);
    radio.migc.fire(Trigger::request_sent);
  }
  if (wish.raises_alert()) radio.mea.fire(Trigger::request_sent);
  if (wish.cancels_emergency()) state.meg.fire(Trigger::cancel_sent);
  if (wish.cancels_peril()) state.mig.fire(Trigger::cancel_sent);
  if (wish.cancels_peril() && in_call) radio.migc.fire(Trigger::cancel_sent);  // 6.2.8.1.11 step 2
  if (wish.cancels_alert()) radio.mea.fire(Trigger::cancel_sent);
}

void mark_undone(const Wish& wish, GroupState& state) {
  Radio& radio = *wish.radio;
  if (wish.raises_emergency()) {
    state.meg.fire(Trigger::request_refused);
    radio.megc.fire(Trigger::request_refused);
  }
  if (wish.raises_peril()) {
    state.mig.fire(Trigger::request_refused);
    radio.migc.fire(Trigger::request_refused);
  }
  if (wish.raises_alert()) radio.mea.fire(Trigger::request_refused);
  if (wish.cancels_emergency()) state.meg.fire(Trigger::cancel_refused);
  if (wish.cancels_peril()) state.mig.fire(Trigger::cancel_refused);
  if (wish.cancels_alert()) state.alert_cancel_failed(radio);
}

}  // namespace iwf::participating
