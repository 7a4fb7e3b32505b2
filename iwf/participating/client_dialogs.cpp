// The calls, and what the controlling function sends.
#include "iwf/participating/client.hpp"
#include "iwf/participating/notifications.hpp"
#include "iwf/participating/responses.hpp"

namespace iwf::participating {

Client::Dialog* Client::call() {
  const auto newest = std::find_if(dialogs_.rbegin(), dialogs_.rend(),
                                   [](const Dialog& dialog) { return dialog.session->up(); });
  return newest == dialogs_.rend() ? nullptr : &*newest;
}

Client::Dialog& Client::adopt(signalling::Sessions::Handle session, Uri invited) {
  Dialog& dialog = dialogs_.emplace_back(Dialog{std::move(session), std::move(invited)});
  signalling::Session::Owner owner{
      .asked = [this, &dialog](const signalling::Request& request) { on_asked(dialog, request); },
      .informed = [this, &dialog](const mcptt::Info& info) { on_info(dialog, info); },
      .idle = [this] { advance(); },
      .ended =
          [this, &dialog](const std::string& why) {
            drop(*dialog.session, why);
            advance();
          },
      .priority = [this] { return call_priority(); },
  };
  if (settings_.channel.is_private()) owner.ringing = [this] { reporter_.ringing(); };
  dialog.session->attach(std::move(owner));
  return dialog;
}

void Client::on_asked(Dialog& dialog, const signalling::Request& request) {
  dialog.session->answer({.status = 200});
  dialog.granted.reset();
  on_indications(request.body, dialog.session->call_id(), true);
}

void Client::drop_all(const std::string& why) {
  while (!dialogs_.empty()) drop(*dialogs_.front().session, why);
}

void Client::drop(const signalling::Session& session, const std::string& why) {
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

void Client::on_notice(const mcptt::Body& body, const std::string& call_id) {
  reporter_.concerning(call_id);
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
  on_indications(body, call_id, false);
}

void Client::on_indications(mcptt::Body body, const std::string& call_id, bool in_call) {
  reporter_.concerning(call_id);
  if (body.info) backlog_.take_echo(*body.info);
  const mcptt::Info info = body.info.value_or(mcptt::Info{});
  backlog_.outdate_cancels(info, in_call);
  on_indicated(info);
  take_notification(body, settings_.id, state_, services_.scheduler.now());
  state_.announce(info.calling_user.value_or(McpttId()));
  advance();
}

void Client::on_info(Dialog& dialog, const mcptt::Info& info) {
  const auto wish = std::exchange(dialog.granted, std::nullopt);
  if (!wish || info.calling_user.value_or(wish->radio->id) != wish->radio->id) {
    return on_indications({.info = info}, dialog.session->call_id(), false);
  }
  reporter_.concerning(dialog.session->call_id());
  take_follow_up(*wish, info, state_, services_.scheduler.now());
  state_.announce({});
  advance();
}

void Client::on_sign(const Sign& sign) {
  if (std::holds_alternative<sign::Unanswered>(sign)) {
    for (const Dialog& dialog : dialogs_) dialog.session->verify();
  }
  // A call for help goes on when its broadcast is over.
  if (std::holds_alternative<sign::Idle>(sign) && state_.priority() != Priority::normal) {
    reporter_.broadcast(std::nullopt);
  }
  const bool stays = settings_.type == GroupType::chat && settings_.auto_join;
  const bool calm = call_priority() == Priority::normal && backlog_.jobs().empty();
  if (!std::holds_alternative<sign::Idle>(sign) || stays || !calm) return;
  drop_all("it was idle");
  advance();
}

void Client::shut_down() {
  next_.stop();
  // What is stored gets its result when it has been sent after the restart. This comes first,
  // since the end of a call refuses the cancel that it carries.
  for (Job& job : backlog_.jobs()) {
    if (!job.is_call(Priority::normal) && services_.keeper.stores()) job.waiters.clear();
  }
  drop_all("the gateway is stopping");
  while (!backlog_.jobs().empty()) {
    backlog_.close(backlog_.jobs().front(), {false, "the gateway is stopping"});
  }
}

}  // namespace iwf::participating
