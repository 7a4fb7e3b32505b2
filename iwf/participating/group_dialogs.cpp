// The group's calls, and what the controlling function sends.
#include "iwf/participating/group.hpp"
#include "iwf/participating/notifications.hpp"
#include "iwf/participating/responses.hpp"

namespace iwf::participating {

signalling::Side Group::side() const {
  const Uri& psi = services_.settings.participating_psi;
  return {psi,
          {std::string(psi.user())},
          services_.settings.participating_sends_priority,
          settings_.channel};
}

signalling::Route Group::route() const {
  const Settings& all = services_.settings;
  return {home(), all.participating_psi, all.peer(home()).controlling_psi};
}

Group::Dialog* Group::call() {
  const auto newest = std::find_if(dialogs_.rbegin(), dialogs_.rend(),
                                   [](const Dialog& dialog) { return dialog.session->up(); });
  return newest == dialogs_.rend() ? nullptr : &*newest;
}

Group::Dialog& Group::adopt(signalling::Sessions::Handle session, Uri invited) {
  Dialog& dialog = dialogs_.emplace_back(Dialog{std::move(session), std::move(invited)});
  dialog.session->attach({
      .asked =
          [this, &dialog](const signalling::Request& request) {
            dialog.session->answer({.status = 200});
            dialog.granted.reset();
            on_indications(request.body, dialog.session->call_id(), true);
          },
      .informed = [this, &dialog](const mcptt::Info& info) { on_info(dialog, info); },
      .idle = [this] { advance(); },
      .ended =
          [this, &dialog](const std::string& why) {
            drop(*dialog.session, why);
            advance();
          },
      .priority = [this] { return state_.priority(); },
  });
  return dialog;
}

void Group::drop(const signalling::Session& session, const std::string& why) {
  reporter_.concerning(session.call_id());
  auto& jobs = backlog_.jobs();
  const auto carried = std::find_if(jobs.begin(), jobs.end(),
                                    [&](const Job& job) { return job.session == &session; });
  dialogs_.remove_if([&](const Dialog& dialog) { return dialog.session.get() == &session; });
  if (!call()) reporter_.call(false, {}, why);
  if (carried == jobs.end()) return;

  carried->session = nullptr;
  if (!carried->cancels()) return;
  backlog_.doubt(*carried);
  const auto again = carried->left_to_restate();
  backlog_.close(*carried, {false, "the call ended: " + why});
  backlog_.restate(again);
}

void Group::on_invite(std::unique_ptr<signalling::Incoming> invite) {
  const mcptt::Body body = invite->request().body;
  const mcptt::Info info = body.info.value_or(mcptt::Info{});
  const std::string call_id = invite->call_id();
  if (const auto objection = services_.sessions.objection(invite->request())) {
    return invite->reply(*objection);
  }

  // Even with no ports for the call, the radios must learn of its emergency.
  const bool urgent = info.emergency == true || info.imminent_peril == true;
  const Priority priority = urgent ? Priority::emergency : state_.priority();
  if (auto media = services_.sessions.ports_for({home(), settings_.channel, priority}); !media) {
    invite->reply(media.error());
  } else {
    auto session = services_.sessions.take(std::move(invite), home(), side(), std::move(*media));
    const Uri invited = info.request_uri.value_or(Uri());
    const auto older = std::find_if(dialogs_.begin(), dialogs_.end(), [&](const Dialog& dialog) {
      return dialog.invited == invited;
    });
    const auto* const replaced = older == dialogs_.end() ? nullptr : older->session.get();
    adopt(std::move(session), invited).session->answer({.status = 200});
    if (info.emergency != true && info.imminent_peril != true) state_.granted_in_call.clear();
    // A peer invites a user twice only if it has lost the first dialog.
    if (replaced) drop(*replaced, "the peer called again");
    reporter_.concerning(call_id);
    reporter_.call(true, info.calling_user.value_or(McpttId()));
  }
  on_indications(body, call_id, true);
}

void Group::on_message(const signalling::Incoming& message) {
  const mcptt::Body& body = message.request().body;
  reporter_.concerning(message.call_id());
  if (body.info && is_confirmation(*body.info)) {
    return take_confirmation(*body.info, state_, reporter_);
  }
  // A user who presses again, or whose cancel never reached us, must be heard again. The copies of
  // one MESSAGE for several radios come close together.
  const auto user = body.info && body.info->alert == true ? body.info->calling_user : std::nullopt;
  if (user && !services_.directory.serves(*user)) {
    const Time now = services_.scheduler.now();
    const Duration quiet = std::max<Duration>(services_.settings.timers.alert_repeat, 1s);
    state_.alert_repeated(*user, body.location ? body.location->position : std::nullopt,
                          now - quiet, now);
  }
  on_indications(body, message.call_id(), false);
}

void Group::on_indications(mcptt::Body body, const std::string& call_id, bool in_call) {
  reporter_.concerning(call_id);
  if (body.info) backlog_.take_echo(*body.info);
  const mcptt::Info info = body.info.value_or(mcptt::Info{});
  backlog_.outdate_cancels(info, in_call);
  take_notification(body, settings_.id, state_, services_.scheduler.now());
  state_.announce(info.calling_user.value_or(McpttId()));
  advance();
}

void Group::on_info(Dialog& dialog, const mcptt::Info& info) {
  const auto wish = std::exchange(dialog.granted, std::nullopt);
  if (!wish || info.calling_user.value_or(wish->radio->id) != wish->radio->id) {
    return on_indications({.info = info}, dialog.session->call_id(), false);
  }
  reporter_.concerning(dialog.session->call_id());
  take_follow_up(*wish, info, state_, services_.scheduler.now());
  state_.announce({});
  advance();
}

void Group::on_sign(const Sign& sign) {
  if (std::holds_alternative<sign::Unanswered>(sign)) {
    for (const Dialog& dialog : dialogs_) dialog.session->verify();
  }
  const bool stays = settings_.type == GroupType::chat && settings_.auto_join;
  const bool calm = state_.priority() == Priority::normal && backlog_.jobs().empty();
  if (!std::holds_alternative<sign::Idle>(sign) || stays || !calm) return;
  while (!dialogs_.empty()) drop(*dialogs_.front().session, "it was idle");
}

void Group::shut_down() {
  rejoin_.stop();
  joining_.reset();
  join_.stop();
  next_.stop();
  // What is stored gets its result when it has been sent after the restart. This comes first,
  // since the end of a call refuses the cancel that it carries.
  for (Job& job : backlog_.jobs()) {
    if (!job.is_call(Priority::normal) && services_.keeper.stores()) job.waiters.clear();
  }
  while (!dialogs_.empty()) drop(*dialogs_.front().session, "the gateway is stopping");
  while (!backlog_.jobs().empty()) {
    backlog_.close(backlog_.jobs().front(), {false, "the gateway is stopping"});
  }
}

}  // namespace iwf::participating
