// The user's side of a line: TS 24.379 11.1.1.3.2, 11.1.1.4 and 12.1.
#include <fmt/core.h>

#include "iwf/private_calls/line.hpp"

namespace iwf::private_calls {

using mcptt::WarningCode;
using signalling::refusal;
using signalling::Request;
using signalling::Response;

Line::Ruling Line::weigh(const Request& request, Via via, bool controls) const {
  const mcptt::Info asked = request.body.info.value_or(mcptt::Info{});
  const auto& location = request.body.location;
  const bool reports = location && location->kind == mcptt::Location::Kind::report;
  Ruling ruling{
      .granted = {.info = mcptt::Info{.calling_user = asked.calling_user.value_or(user_.id)},
                  .location = reports ? location : std::nullopt}};
  mcptt::Info& granted = *ruling.granted.info;
  if (!controls) {
    granted.emergency = asked.emergency;
    granted.alert = asked.alert;
    granted.originated_by = asked.originated_by;
    // A new call cancels nothing: it may be an older INVITE that comes late.
    for (auto* indication : {&granted.emergency, &granted.alert}) {
      if (via == Via::invite && *indication == false) indication->reset();
    }
    return ruling;
  }

  controlling::State state{.priority = state_.priority()};
  for (const AlertView& alert : state_.alert_details()) {
    controlling::Change raised{
        .alert = {{alert.user, true, mcptt::Location{.position = alert.position}}}};
    state.alerts.emplace(alert.user,
                         std::make_shared<const controlling::Change>(std::move(raised)));
  }
  const Profile rights = toward(user_.profile ? *user_.profile : Profile{}, radio_.id);
  const bool checked = services_.settings.controlling_sends_priority && via != Via::message;
  const auto claimed = checked ? request.headers.priority : std::nullopt;
  auto decision =
      decide({{user_.id, rights}, via, asked, ruling.granted.location, claimed}, state, settings_);
  const controlling::Change& change = decision.change;
  granted.calling_user = user_.id;
  if (const auto& alert = change.alert) {
    granted.alert = alert->active;
    granted.originated_by = alert->owner;
    ruling.granted.location = alert->location;
  }
  if (decision.urgent) granted.emergency = true;
  if (change.after < change.before && claimed == Priority::emergency) {
    // 11.1.1.4.4: a cancel may not keep the emergency's Resource-Priority.
    decision.response = refusal(403, mcptt::Warning::not_allowed("an emergency Resource-Priority"));
    decision.response.body.info = {.emergency = true, .alert = granted.alert};
  } else if (change.after < change.before) {
    granted.emergency = false;
  }
  ruling.response = std::move(decision.response);
  ruling.in_part = decision.in_part;
  return ruling;
}

void Line::carry_out(const Ruling& ruling, const std::string& call_id, Via via) {
  if (ruling.raises_emergency() && ruling.granted.info->calling_user != radio_.id) {
    user_in_emergency_ = true;
  }
  if (via == Via::message) return on_notice(ruling.granted, call_id);
  urgent_call_ = urgent_call_ || ruling.raises_emergency();
  on_indications(ruling.granted, call_id, true);
}

void Line::on_invite(std::unique_ptr<signalling::Incoming> invite, bool controls) {
  const Request request = invite->request();
  const std::string call_id = invite->call_id();
  reporter_.concerning(call_id);
  Ruling ruling = weigh(request, Via::invite, controls);
  if (!ruling.response.success()) return refuse(*invite, ruling, ruling.response);
  const bool urgent = ruling.raises_emergency();
  if (const auto bar = bar_to_invite(request, urgent, controls))
    return refuse(*invite, ruling, *bar);

  // Whatever dialog there is, the user has lost it or has called across it. It goes first, since
  // the floor server may change sides.
  drop_all("the user called");
  urgent_call_ = false;
  reporter_.concerning(call_id);
  const Priority priority = urgent ? Priority::emergency : Priority::normal;
  auto media = services_.sessions.ports_for({user_.peer, channel(), priority, false, controls});
  if (!media) return refuse(*invite, ruling, media.error());
  called_as_focus_ = controls;
  const auto& session = adopt(services_.sessions.take(std::move(invite), user_.peer,
                                                      side_as(controls), std::move(*media)),
                              Uri(radio_.id))
                            .session;

  const bool manual = rings_for(request, controls);
  offered_ = ruling;
  unanswered_emergency_ = unanswered_emergency_ || (urgent && !state_.in_emergency());
  reporter_.incoming({user_.id, priority, manual});
  if (manual) {
    session->ring();
    ring_limit_.start(services_.settings.timers.ring_limit, [this] {
      turn_down(refusal(480, "the radio did not answer"), "no answer");
      advance();
    });
  } else {
    pick_up();
  }
  // An emergency that nobody picks up is still an emergency.
  carry_out(ruling, call_id, Via::invite);
}

/// No rule of ordinary calls stops an authorised call for help.
std::optional<Response> Line::bar_to_invite(const Request& request, bool urgent, bool controls) {
  if (!request.body.sdp) return refusal(488, "the INVITE has no SDP offer");
  if (auto objection = services_.sessions.objection(request)) return objection;
  if (!urgent) {
    Objection objection;
    if (controls && !user_.profile) return refusal(403, WarningCode::may_not_call_privately);
    if (controls) {
      const PrivateProfile& caller = user_.profile->private_calls;
      const AnswerMode unstated =
          caller.may_call.empty() ? AnswerMode::manual : *caller.may_call.begin();
      objection =
          object_to_calling(caller, radio_.id, request.headers.answer_mode.value_or(unstated));
    }
    if (!objection) objection = object_to_being_called(profile_.private_calls, user_.id);
    if (objection) return refusal(403, *objection);
    // A radio cannot talk and listen at once.
    if (!mcptt::read_media(*request.body.sdp)->floor) {
      return refusal(403, WarningCode::floor_control_required);
    }
  }

  const Priority priority = urgent ? Priority::emergency : Priority::normal;
  if (!urgent && urgent_call_ && call()) {
    // If the user has really lost that call, this finds it out, and the next try succeeds.
    call()->session->verify();
    return refusal(486, WarningCode::too_many_private_calls);
  }
  // Of two calls that cross, two gateways must keep the same one.
  if (const Job* const ours = dialling();
      ours && (ours->priority == priority ? radio_.id < user_.id : ours->priority > priority)) {
    if (!urgent) return refusal(486, WarningCode::too_many_private_calls);
    Response later = refusal(480, "the radio's own emergency call is on its way");
    later.headers.retry_after = 1s;
    return later;
  }
  if (!host_.make_room(*this, priority)) return refusal(486, WarningCode::too_many_private_calls);
  return std::nullopt;
}

/// 6.2.3.1.1 and 6.2.3.2.1: the radio's own choice counts, unless the answer is forced.
bool Line::rings_for(const Request& request, bool controls) const {
  const auto mode = request.headers.answer_mode;
  const bool may_force =
      !controls ||
      (user_.profile && user_.profile->private_calls.may_call.contains(AnswerMode::forced));
  if (mode == AnswerMode::forced && may_force) return false;
  return mode == AnswerMode::manual || profile_.private_calls.answers == AnswerMode::manual;
}

void Line::refuse(signalling::Incoming& invite, Ruling ruling, Response response) {
  if (invite.request().body.info->emergency == true) {
    reporter_.log(Severity::error, "undelivered",
                  "the user's emergency call was not taken: " + response.describe());
  }
  // An alert does not depend on the call that it came with.
  ruling.granted.info->emergency.reset();
  if (ruling.raises_alert() && !response.body.info) response.body.info = {.alert = true};
  carry_out(ruling, invite.call_id(), Via::invite);
  invite.reply(response);
}

Line::Dialog* Line::ringing() {
  if (dialogs_.empty()) return nullptr;
  Dialog& dialog = dialogs_.back();
  return !dialog.invited.empty() && !dialog.session->up() && dialog.session->pending() ? &dialog
                                                                                       : nullptr;
}

void Line::pick_up() {
  signalling::Session& session = *ringing()->session;
  reporter_.concerning(session.call_id());
  if (offered_.raises_emergency()) {
    // The answer grants it, so it must stand, whatever has come while the call rang.
    user_in_emergency_ = urgent_call_ = true;
    unanswered_emergency_ = false;
    state_.emergency_began();
    state_.announce(user_.id);
  } else if (!offered_.in_part && !state_.in_emergency()) {
    offered_.response.body.info.reset();
  }
  session.answer(offered_.response, offered_.in_part);
  trusted_until_ = services_.scheduler.now() + trust_time;
  reporter_.call(true, user_.id);
}

void Line::turn_down(Response response, const std::string& why) {
  signalling::Session& session = *ringing()->session;
  if (offered_.raises_alert()) response.body.info = {.alert = true};
  session.answer(response);
  drop(session, why);
}

void Line::on_asked(Dialog& dialog, const Request& request) {
  const Ruling ruling = weigh(request, Via::reinvite, controls_call());
  dialog.session->answer(ruling.response, ruling.in_part);
  dialog.granted.reset();
  carry_out(ruling, dialog.session->call_id(), Via::reinvite);
}

void Line::on_message(signalling::Incoming& message, bool controls) {
  const Request& request = message.request();
  const mcptt::Info& asked = request.body.info.value();
  Ruling ruling = weigh(request, Via::message, controls);
  carry_out(ruling, message.call_id(), Via::message);
  ruling.response.headers.asserted_identity = side_as(controls).psi;
  message.reply(ruling.response);
  if (controls && ruling.response.success()) confirm(asked);
}

void Line::confirm(const mcptt::Info& asked) {
  const McpttId owner = asked.alert == true ? user_.id : asked.originated_by.value_or(user_.id);
  auto receipt = controlling::receipt_for(asked, user_.id, state_.has_alert(owner, {}));
  if (!receipt) return;
  receipt->session_type = mcptt::SessionType::private_call;
  receipt->request_uri = Uri(user_.id);
  const Uri& psi = services_.settings.controlling_psi;
  const signalling::Route to{user_.peer, psi,
                             services_.settings.peer(user_.peer).participating_psi};
  const Request message{
      signalling::Method::message, signalling::service_headers(psi), {.info = receipt}};
  services_.keeper.then([&stack = services_.stack, to, message] { stack.send(to, message, {}); });
}

}  // namespace iwf::private_calls
