#include "iwf/participating/responses.hpp"

namespace iwf::participating {
namespace {

using mcptt::Trigger;

/// One response, as the procedures read it.
struct Answer {
  const Job& job;
  const signalling::Response& response;
  GroupState& state;
  Time now;
  const mcptt::Info said = response.body.info.value_or(mcptt::Info{});

  bool success() const { return response.success(); }
  /// Warning 149 comes only when a part is not granted, and the INFO that says so may be lost.
  bool in_part() const { return response.headers.warns(mcptt::WarningCode::info_pending); }
  Verdict refused() const {
    return {false, success() ? "the answer does not grant it" : response.describe()};
  }
};

/// A call that joins a group in emergency or peril may learn of that from the answer.
Verdict on_normal_call(const Answer& answer) {
  if (!answer.success()) return answer.refused();
  if (answer.said.emergency == true) {
    answer.state.emergency_began();
  } else if (answer.said.imminent_peril == true) {
    answer.state.peril_began();
  }
  return {true};
}

/// TS 24.379 6.2.8.1.4 and 6.2.8.1.5.
Verdict on_emergency_call(const Answer& answer) {
  Radio& radio = *answer.job.radio;
  // 6.3.3.1.14 step 2: a 403 may still grant the alert.
  const bool alerted =
      answer.job.alert && answer.said.alert.value_or(answer.success() && !answer.in_part());
  if (alerted) answer.state.alert_accepted(radio, answer.job.sent_position, answer.now);

  if (!answer.success() || answer.said.emergency == false) {
    // Else its every key-up would be refused as well.
    radio.user->mes.fire(Trigger::request_refused);
    Verdict verdict = answer.refused();
    if (alerted) verdict.reason += "; the alert was accepted";
    return verdict;
  }
  radio.megc.fire(Trigger::request_accepted);
  answer.state.granted_in_call.insert(radio.number);
  answer.state.emergency_began();
  return {true, answer.job.alert && !alerted ? "the alert was refused" : ""};
}

Verdict on_peril_call(const Answer& answer) {
  if (!answer.success()) return answer.refused();
  // 10.1.2.4.1.2 step 16: a 2xx denies the peril only because the group is in emergency.
  const bool denied = !answer.said.imminent_peril.value_or(!answer.in_part());
  if (answer.said.emergency.value_or(denied)) answer.state.emergency_began();
  if (answer.state.in_emergency()) return {true, "the group is in emergency"};
  if (denied) return answer.refused();
  Radio& radio = *answer.job.radio;
  radio.migc.fire(Trigger::request_accepted);
  radio.initiator = true;
  answer.state.granted_in_call.insert(radio.number);
  answer.state.peril_began();
  return {true};
}

/// 12.1.1.1.
Verdict on_alert(const Answer& answer) {
  if (!answer.success() || answer.said.alert == false) return answer.refused();
  answer.state.alert_accepted(*answer.job.radio, answer.job.sent_position, answer.now);
  return {true};
}

/// 12.1.1.2.
Verdict on_alert_cancel(const Answer& answer) {
  if (!answer.success() || answer.said.alert == true) return answer.refused();
  answer.state.alert_cancelled(*answer.job.radio);
  return {true};
}

/// 10.1.1.2.1.4 and 10.1.2.2.1.3. The alert's cancel is decided apart from the emergency's.
Verdict on_emergency_cancel(const Answer& answer) {
  const bool alert_ended =
      answer.job.alert && !answer.said.alert.value_or(!answer.success() || answer.in_part());
  if (alert_ended) answer.state.alert_cancelled(*answer.job.radio);

  if (answer.said.emergency == true) answer.state.emergency_began();
  if (!answer.success() || answer.said.emergency == true) {
    Verdict verdict = answer.refused();
    if (alert_ended) verdict.reason += "; the alert was cancelled";
    return verdict;
  }
  answer.state.emergency_ended();
  return {true, answer.job.alert && !alert_ended ? "the alert stays" : ""};
}

/// TR 24.883 110.1.1.2.1.5, and TS 24.379 10.1.6.2.1 for a MESSAGE.
Verdict on_peril_cancel(const Answer& answer) {
  if (answer.success()) {
    answer.state.peril_ended();
    return {true};
  }
  // Only an explicit "false" to a re-INVITE means that the peril is over.
  if (answer.said.imminent_peril == false && answer.job.session) answer.state.peril_ended();
  if (answer.said.imminent_peril == true) answer.state.peril_began();
  return answer.refused();
}

}  // namespace

Verdict take_response(const Job& job, const signalling::Response& response, GroupState& state,
                      Time now) {
  const Answer answer{job, response, state, now};
  switch (job.action) {
    case Action::alert: return on_alert(answer);
    case Action::cancel_alert: return on_alert_cancel(answer);
    case Action::cancel_emergency: return on_emergency_cancel(answer);
    case Action::cancel_imminent_peril: return on_peril_cancel(answer);
    case Action::ptt:
    case Action::answer:
    case Action::hang_up: break;
  }
  if (job.raises_emergency()) return on_emergency_call(answer);
  return job.raises_peril() ? on_peril_call(answer) : on_normal_call(answer);
}

void take_follow_up(const Wish& wish, const mcptt::Info& info, GroupState& state, Time now) {
  if (info.emergency == false) state.emergency_ended();
  if (info.imminent_peril == false) state.peril_ended();
  if (info.imminent_peril == true) state.peril_began();
  if (info.emergency == true) state.emergency_began();
  if (!wish.concerns_alert()) return;
  if (info.alert == true) {
    state.alert_accepted(*wish.radio, wish.position, now);
    wish.radio->user->mes.fire(Trigger::request_sent);
  }
  if (info.alert == false) state.alert_ended(wish.radio->id);
}

}  // namespace iwf::participating
