// Broadcast group calls (TS 24.379 4.12). The radios share a dialog, so the gateway itself must
// keep the others from talking.
#include "iwf/participating/group.hpp"

namespace iwf::participating {

/// 10.1.1.2.1.1 step 3, and 6.2.8.2.
void Group::address(const Job& job, bool in_dialog, mcptt::Body& body, Priority& priority) const {
  if (in_dialog || job.action != Action::ptt || !body.info) return;
  if (starts_broadcast(settings_, job.broadcast, state_.priority(), priority)) {
    body.info->broadcast = true;
  }
}

void Group::note_invitation(const mcptt::Info& info, bool new_call) {
  const bool urgent = info.emergency == true || info.imminent_peril == true;
  if (info.broadcast != true && (!settings_.broadcast || urgent)) {
    if (new_call) reporter_.broadcast(std::nullopt);
    return;
  }
  if (!new_call && reporter_.broadcast()) return;
  // The peer may invite one of our radios to another's broadcast before it answers that one.
  const McpttId caller = info.calling_user.value_or(McpttId());
  reporter_.broadcast(
      Broadcast{caller, caller == services_.settings.gateway_id
                            ? RadioId::unidentified
                            : services_.directory.radio_of(settings_.channel.adapter, caller)});
}

void Group::on_indicated(const mcptt::Info& info) {
  if (info.emergency == true || info.imminent_peril == true) {
    return reporter_.note_call_for_help(info.calling_user.value_or(McpttId()));
  }
  // The home may have opened the call to all during the call for help, and no request says so.
  const bool ends = (info.emergency == false && state_.in_emergency()) ||
                    (info.imminent_peril == false && state_.in_peril());
  if (ends && reporter_.broadcast() && !reporter_.broadcast()->radio) {
    reporter_.broadcast(std::nullopt);
  }
}

/// The peer has accepted a key-up, but perhaps into a call that is not the one asked for.
Verdict Group::note_acceptance(const Job& job, const signalling::Response& response) {
  const bool told = call_view().state == "up";
  const bool joined = told || response.headers.warns(mcptt::WarningCode::session_exists);
  const bool says_broadcast = response.body.info && response.body.info->broadcast == true;
  if (job.opened_dialog && !told) {
    if (job.sent_broadcast && !joined) {
      reporter_.broadcast(Broadcast{job.radio->id, job.radio->number});
    } else if (says_broadcast || (settings_.broadcast && state_.priority() == Priority::normal)) {
      reporter_.broadcast(Broadcast{});
    }
  }
  if (job.raises()) reporter_.note_call_for_help(job.radio->id);
  const auto bar = job.raises() ? std::nullopt : bar_to_talking(job, joined);
  return {!bar, bar.value_or("")};
}

std::optional<std::string> Group::bar_to_talking(const Job& job, bool call_up) const {
  Traffic now{call_up, state_.priority(), reporter_.broadcast()};
  // Whether a user who has called for help may be answered yet is for the floor server to say.
  if (now.broadcast && !now.broadcast->radio && now.priority != Priority::normal) {
    now.broadcast.reset();
  }
  return bar_to_key_up(settings_, now, job.radio->number, job.broadcast);
}

void Group::review_broadcast() {
  const bool call_up = call() != nullptr;
  if (!call_up) reporter_.broadcast(std::nullopt);
  auto& jobs = backlog_.jobs();
  for (auto next = jobs.begin(); next != jobs.end();) {
    Job& job = *next++;
    if (!job.is_call(Priority::normal) || job.in_flight()) continue;
    if (const auto bar = bar_to_talking(job, call_up)) backlog_.close(job, {false, *bar});
  }
}

}  // namespace iwf::participating
