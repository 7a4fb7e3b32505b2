// Requests from MCPTT members: TS 24.379 10.1.1.4.2, 10.1.2.4.1, 10.1.6.4.1.1 and 12.1.3.
#include "iwf/controlling/group.hpp"

namespace iwf::controlling {
namespace {

using mcptt::WarningCode;
using signalling::refusal;
using signalling::Request;
using signalling::Response;
using Via = Ask::Via;

bool lists(const std::vector<McpttId>& users, const McpttId& user) {
  return std::find(users.begin(), users.end(), user) != users.end();
}

mcptt::Info info_of(const Request& request) {
  return request.body.info.value_or(mcptt::Info{});
}

}  // namespace

/// One dialog may carry the requests of several users of its peer, each with its own rights.
Member* Group::asker(const Member& holder, const Request& request) {
  Member* const member = member_for(info_of(request).calling_user.value_or(holder.user().id));
  return member && member->user().peer == holder.user().peer ? member : nullptr;
}

Decision Group::weigh(const Member& asker, const Request& request, Via via) const {
  const Settings& all = services_.settings;
  const mcptt::Info info = info_of(request);
  const auto& location = request.body.location;
  const bool reports = location && location->kind == mcptt::Location::Kind::report;
  const bool checked = all.controlling_sends_priority && via != Via::message;
  return decide({{info.calling_user.value_or(asker.user().id), asker.user().profile},
                 via,
                 info,
                 reports ? location : std::nullopt,
                 checked ? request.headers.priority : std::nullopt,
                 all.peer(asker.user().peer).refused_peril_cancel_ind},
                state_, settings_);
}

void Group::on_invite(std::unique_ptr<signalling::Incoming> invite) {
  const Request& request = invite->request();
  const mcptt::Info info = info_of(request);
  const bool chat = settings_.type == GroupType::chat;
  reporter_.concerning(invite->call_id());

  Member* const member = member_for(info.calling_user.value_or(McpttId()));
  if (!member || !invite->is_from(member->user().peer)) {
    return invite->reply(
        refusal(403, chat ? WarningCode::not_authorised_to_chat : WarningCode::not_a_member));
  }
  const Decision decision = weigh(*member, request, Via::invite);
  const auto refuse = [&](Response response) {
    // An alert does not depend on the call that it came with.
    if (decision.change.alert) {
      affiliate_implicitly(*member);
      apply({decision.change.by, state_.priority, state_.priority, false, decision.change.alert},
            member, false);
      member->advance();
      if (!response.body.info) response.body.info = {.alert = true};
    }
    invite->reply(response);
    review();
  };
  if (!decision.response.success()) return refuse(decision.response);
  if (!decision.urgent) {
    if (const auto bar = bar_to_calling(*member, *invite)) return refuse(*bar);
  }
  if (!request.body.sdp) return refuse(refusal(488, "the INVITE has no SDP offer"));
  if (const auto objection = services_.sessions.objection(request)) return refuse(*objection);
  auto media =
      services_.sessions.ports_for({member->user().peer, settings_.channel, decision.change.after});
  if (!media) return refuse(media.error());

  if (!call_) begin_call(decision.change.by, member);
  // What was decided for its older INVITE must not answer this one.
  if (call_->setup && call_->setup->caller == member) call_->setup->caller = nullptr;
  member->adopt(
      services_.sessions.take(std::move(invite), member->user().peer, side(), std::move(*media)));
  correct_then_answer(*member, decision, Via::invite);
}

std::optional<Response> Group::bar_to_calling(const Member& member,
                                              const signalling::Incoming& invite) const {
  const CallRules& rules = settings_.calls;
  const bool chat = settings_.type == GroupType::chat;
  if (const auto type = info_of(invite.request()).session_type;
      type && *type != session_type_of(settings_)) {
    return refusal(404, chat ? WarningCode::group_is_chat : WarningCode::group_is_prearranged);
  }
  const std::string_view target = invite.target().user();
  if (target.starts_with(session_prefix) && !has_session(target)) {
    return refusal(404, WarningCode::call_unknown);  // 10.1.1.4.5.1
  }
  if (!chat && !member.affiliated) return refusal(403, WarningCode::not_affiliated);
  if (!target.starts_with(session_prefix)) {
    const mcptt::Info info = info_of(invite.request());
    if (auto bar = bar_to_broadcast(info.calling_user.value_or(McpttId()), info)) return bar;
  }
  if (!announced() && lists(rules.may_not_start, member.user().id)) {
    return refusal(403, WarningCode::may_not_start);
  }
  if (!announced()) return chat ? std::nullopt : bar_to_starting();
  if (state_.priority != Priority::normal || member.presence() != Presence::absent) {
    return std::nullopt;
  }
  if (lists(rules.may_not_join, member.user().id)) return refusal(403, WarningCode::may_not_join);
  if (engaged() >= rules.most_members) return refusal(486, WarningCode::too_many_participants);
  return std::nullopt;
}

void Group::on_reinvite(Member& holder, const Request& request) {
  reporter_.concerning(holder.session()->call_id());
  const Member* const member = asker(holder, request);
  if (!member) return holder.session()->answer(refusal(403, WarningCode::not_a_member));
  correct_then_answer(holder, weigh(*member, request, Via::reinvite), Via::reinvite);
}

/// 6.3.3.1.8. The group may change meanwhile, so the request is weighed again afterwards.
void Group::correct_then_answer(Member& holder, const Decision& decision, Via via) {
  signalling::Session& session = *holder.session();
  const Priority right = decision.change.after;
  const bool wrong = services_.settings.controlling_sends_priority && decision.sets_priority &&
                     decision.response.success() && session.pending()->headers.priority != right;
  if (wrong &&
      session.correct_priority(right, [this, &holder, via] { answer(holder, via, true); })) {
    return;
  }
  answer(holder, via, false);
}

void Group::answer(Member& holder, Via via, bool corrected) {
  signalling::Session& session = *holder.session();
  reporter_.concerning(session.call_id());
  Request request = *session.pending();
  if (corrected) request.headers.priority.reset();
  Member& member = *asker(holder, request);
  Decision decision = weigh(member, request, via);
  const bool accepted = decision.response.success();
  if (accepted || decision.change.alert) affiliate_implicitly(member);

  const bool joins = accepted && via == Via::invite;
  const bool starts = joins && !call_->announced;
  apply(decision.change, &holder, joins);
  if (&member != &holder) member.advance();
  if (accepted || decision.change.alert) holder.answered(decision.change, true);
  if (starts && settings_.type == GroupType::prearranged) {
    Setup& setup = await_members();
    setup.caller = &holder;
    setup.decision = std::move(decision);
    return review();
  }
  if (joins && settings_.type == GroupType::prearranged) {
    decision.response.headers.warnings.push_back(mcptt::Warning::of(WarningCode::session_exists));
  }
  if (joins && reporter_.broadcast()) {
    auto& info = decision.response.body.info;
    if (!info) info.emplace();
    info->broadcast = true;
  }
  session.answer(decision.response, decision.in_part);
  if (!accepted && via == Via::invite) holder.hang_up();
  holder.advance();
  review();
}

/// Cuts short the correction of each call for help. False if there is none.
bool Group::admit_calls_for_help() {
  bool found = false;
  for (Member& holder : members_) {
    const signalling::Session* const session = holder.session();
    if (!session || !session->pending()) continue;
    const Via via = session->up() ? Via::reinvite : Via::invite;
    if (!weigh(*asker(holder, *session->pending()), *session->pending(), via).urgent) continue;
    answer(holder, via, true);
    found = true;
  }
  return found;
}

void Group::on_message(signalling::Incoming& message) {
  const Request& request = message.request();
  mcptt::Info info = info_of(request);
  reporter_.concerning(message.call_id());
  Member* const member = member_for(info.calling_user.value_or(McpttId()));
  if (!member || !message.is_from(member->user().peer)) {
    const bool alerts = info.alert == true;
    Response response =
        refusal(403, alerts ? WarningCode::not_affiliated : WarningCode::not_a_member);
    if (alerts) response.body.info = {.alert = false};
    return message.reply(response);
  }

  Decision decision = weigh(*member, request, Via::message);
  const Change& change = decision.change;
  if (change.alert && change.alert->active) affiliate_implicitly(*member);
  // The sender's own dialog must follow the priority, and 10.1.6.4.1.1 step 6 tells every member.
  const bool tells_sender =
      change.moves_priority() && (member->session() || change.before == Priority::imminent_peril);
  apply(change, tells_sender ? nullptr : member, false);
  if (change.moves_priority() || change.alert) member->answered(change, false);
  decision.response.headers.asserted_identity = services_.settings.controlling_psi;
  message.reply(decision.response);

  const McpttId owner = info.alert == true ? change.by : info.originated_by.value_or(change.by);
  auto receipt = receipt_for(info, change.by, state_.alerts.contains(owner));
  if (receipt && decision.response.success()) member->confirm(std::move(*receipt));
  member->advance();
  review();
}

/// 10.1.2.4.1.1 step 7, and 9.2.2.3.7.
void Group::affiliate_implicitly(Member& member) {
  if (std::exchange(member.affiliated, true)) return;
  services_.keeper.note({settings_.id, member.user().id, true});
  reporter_.log(Severity::info, "member", member.user().id.str() + " affiliated by its request");
  bring_up_to_date(member, !member.session());
  call_if_set(membership_.on_implicit_affiliation, settings_.id, member.user().id);
}

}  // namespace iwf::controlling
