// Requests from radios, which pass through the same decision as a member's.
#include "iwf/controlling/group.hpp"

namespace iwf::controlling {
namespace {

using mcptt::Trigger;
using radio::Action;

/// What the radio's client would have indicated.
mcptt::Info indications_of(const radio::Request& request) {
  mcptt::Info info;
  const bool key_up = request.action == Action::ptt;
  if (key_up && request.priority == Priority::imminent_peril) info.imminent_peril = true;
  if (key_up && request.priority == Priority::emergency) info.emergency = true;
  if (request.action == Action::cancel_emergency) info.emergency = false;
  if (request.action == Action::cancel_imminent_peril) info.imminent_peril = false;
  if (key_up && request.broadcast) info.broadcast = true;
  if (request.alert) info.alert = info.emergency;
  if (request.action == Action::alert) info.alert = true;
  if (request.action == Action::cancel_alert) info.alert = false;
  return info;
}

Verdict verdict_of(const Decision& decision) {
  const auto said = decision.response.body.info.value_or(mcptt::Info{});
  if (!decision.response.success()) {
    std::string reason = decision.response.describe();
    if (const auto& alert = decision.change.alert) {
      reason += alert->active ? "; the alert was accepted" : "; the alert was cancelled";
    }
    return {false, reason};
  }
  if (!decision.in_part) return {true};
  if (said.alert) return {true, *said.alert ? "the alert stays" : "the alert was refused"};
  return {true, "the group is in emergency"};
}

}  // namespace

void Group::on_radio(const radio::Request& asked) {
  reporter_.concerning({});
  reporter_.request(asked);
  Radio& radio = services_.roster.heard(settings_.channel, asked.radio);
  radio::Request request = asked;
  const bool key_up = request.action == Action::ptt;
  if (key_up && radio.user->mes == mcptt::Mes::set) request.priority = Priority::emergency;
  mcptt::Info info = indications_of(request);
  if (const auto verdict = settle_locally(radio, request, info)) {
    return reporter_.result(asked, *verdict);
  }

  const Profile profile = services_.directory.profile_of(settings_.channel.adapter, radio.number);
  Ask ask{{radio.id, profile}, key_up ? Ask::Via::invite : Ask::Via::message, info};
  if (request.position) ask.location = {.position = request.position};
  const Decision decision = decide(ask, state_, settings_);
  const bool calls = key_up && decision.response.success();
  const bool prearranged = settings_.type == GroupType::prearranged;
  if (calls && !decision.urgent) {
    const auto bar = bar_to_key_up(settings_, {announced(), state_.priority, reporter_.broadcast()},
                                   radio.number, request.broadcast);
    if (bar) return reporter_.result(asked, {false, *bar});
  }
  if (calls && prearranged && !decision.urgent && !call_) {
    if (const auto bar = bar_to_starting())
      return reporter_.result(asked, {false, bar->describe()});
  }

  note_own_states(radio, info, decision);
  apply(decision.change, nullptr, calls, &radio);
  if (calls && prearranged && (call_->setup || counted(Presence::joined) == 0)) {
    await_members().radios.emplace_back(request, verdict_of(decision));
  } else {
    reporter_.result(asked, verdict_of(decision));
  }
  if (!key_up && decision.response.success() && request.action != Action::cancel_imminent_peril) {
    reporter_.confirmation(radio.number, request.action);
  }
  review();
}

void Group::move_alert(RadioId number, const Position& position) {
  Radio& radio = services_.roster.heard(settings_.channel, number);
  const auto standing = state_.alerts.find(radio.id);
  if (standing == state_.alerts.end() || radio.mea != mcptt::Mea::initiated ||
      radio_side_.shares_alert(radio) || radio_side_.has_alert(radio.id, position)) {
    return;
  }
  Change::Alert alert = standing->second->alert.value();
  alert.location = {.position = position};
  reporter_.concerning({});
  reporter_.moved(radio, position);
  apply({radio.id, state_.priority, state_.priority, false, alert}, nullptr, false, &radio);
  review();
}

/// Answers what needs no decision, and takes out of `info` an alert that needs none.
std::optional<Verdict> Group::settle_locally(Radio& radio, const radio::Request& request,
                                             mcptt::Info& info) {
  if (!radio.may_ask(request.action, request.priority)) {
    return Verdict{false, mcptt::Warning::of(mcptt::WarningCode::user_unknown).str()};
  }
  const bool repeat =
      info.alert == true && radio.mea == mcptt::Mea::initiated &&
      radio_side_.has_alert(radio.id, request.position) &&
      services_.scheduler.now() - radio.alert_accepted < services_.settings.timers.alert_repeat;
  // Under a shared ID, one radio's cancel would end another's alert too.
  const bool shared = info.alert == false && radio_side_.shares_alert(radio);
  if (!repeat && !shared) return std::nullopt;
  if (shared) {
    radio_side_.alert_cancelled(radio);
    radio.user->settle();
  }
  info.alert.reset();
  return info.has_indication() ? std::nullopt : std::optional(Verdict{true});
}

void Group::note_own_states(Radio& radio, const mcptt::Info& info, const Decision& decision) {
  const Change& change = decision.change;
  if (change.alert && change.alert->active) radio.user->mes.fire(Trigger::request_sent);
  if (info.emergency == true && !decision.urgent) radio.user->mes.fire(Trigger::request_refused);
  if (!decision.urgent) return;
  radio.initiator = true;
  if (info.emergency == true) {
    radio.user->mes.fire(Trigger::request_sent);
    radio.megc.fire(Trigger::request_accepted);
  } else if (change.after == Priority::imminent_peril) {
    radio.migc.fire(Trigger::request_accepted);
  }
}

}  // namespace iwf::controlling
