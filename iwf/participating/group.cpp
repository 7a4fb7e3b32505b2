#include "iwf/participating/group.hpp"

namespace iwf::participating {

Group::Group(const Services& services, const GroupSettings& settings, Pacer& pacer)
    : Client(services, settings),
      joins_(settings.auto_join),
      rejoin_(services.scheduler),
      pacer_(pacer),
      join_(pacer, [this] { join(); }) {
  if (settings.auto_join) join_.ask();
}

GroupView Group::view() const {
  const auto is_up = [](const Dialog& dialog) { return dialog.session->up(); };
  GroupView view{settings_.id,
                 services_.settings.adapter(settings_.channel.adapter).name,
                 settings_.channel.talkgroup,
                 "participating",
                 std::any_of(dialogs_.begin(), dialogs_.end(), is_up),
                 state_.meg.name(),
                 state_.mig.name(),
                 state_.alerts(),
                 backlog_.undelivered()};
  view.failing = failing();
  view.alert_details = state_.alert_details();
  return view;
}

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
    note_invitation(info, !call() || replaced != nullptr);
    adopt(std::move(session), invited).session->answer({.status = 200});
    if (info.emergency != true && info.imminent_peril != true) state_.granted_in_call.clear();
    // A peer invites a user twice only if it has lost the first dialog.
    if (replaced) drop(*replaced, "the peer called again");
    reporter_.concerning(call_id);
    reporter_.call(true, info.calling_user.value_or(McpttId()));
  }
  on_indications(body, call_id, true);
}

Verdict Group::take(const Job& job, const signalling::Response& response) {
  if (job.action == Action::ptt && !is_failure(response)) rejoin_.stop();
  Verdict verdict = Client::take(job, response);
  if (!verdict.accepted || job.action != Action::ptt || !call()) return verdict;
  const Verdict in_call = note_acceptance(job, response);
  return in_call.accepted ? verdict : in_call;
}

void Group::review() {
  review_broadcast();
  keep_joined();
}

void Group::rejoin() {
  if (!state_.in_emergency() || call()) return;
  rejoin_.start(services_.settings.timers.longest_retry, [this] { rejoin(); });
  backlog_.add({&services_.roster.heard(settings_.channel, RadioId::unidentified)});
  advance();
}

void Group::shut_down() {
  rejoin_.stop();
  joining_.reset();
  join_.stop();
  Client::shut_down();
}

}  // namespace iwf::participating
