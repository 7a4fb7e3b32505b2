// The radio's side of a line.
#include "iwf/private_calls/line.hpp"

#include <fmt/core.h>

namespace iwf::private_calls {

using mcptt::Warning;
using radio::Action;
using signalling::Response;

GroupSettings Line::settings_for(const Settings& all, radio::Channel channel, const McpttId& user) {
  // Without the user's number, which a change of the configuration may move.
  const std::string key = uuid_of(fmt::format("{} {} {}", number(channel.radio), user.str(),
                                              all.adapter(channel.adapter).name));
  return {.id = *GroupId::parse(fmt::format("sip:{}@private.invalid", key)),
          .channel = channel,
          .members = {user},
          .allow = {Right::alert, Right::emergency}};
}

Line::Line(const Services& services, const GroupSettings& settings, Party user, Host& host)
    : Client(services, settings),
      user_(std::move(user)),
      host_(host),
      radio_(services.roster.heard(settings.channel, settings.channel.radio)),
      profile_(services.directory.profile_of(settings.channel.adapter, radio_.number)),
      mode_(profile_.private_calls.calls),
      ring_limit_(services.scheduler),
      call_limit_(services.scheduler) {}

CallView Line::view() const {
  CallView view = reporter_.view(controls_call() ? "controlling" : "participating");
  if (const auto priority = engagement(); priority && view.state == "none") {
    view.state = "calling";
    // A call for help that is still on its way is no ordinary call.
    view.priority = *priority;
  }
  if (view.caller.empty() && engagement()) view.caller = radio_.id;
  view.radio = radio_.number;
  view.target = channel().target;
  view.user = user_.id;
  view.emergency = state_.meg.name();
  view.emergency_call = mcptt::Mepc::names.at(radio_.megc.state() - 1);
  view.alert = radio_.mea.name();
  view.alerts = state_.alert_details();
  view.undelivered = backlog_.undelivered();
  view.failing = failing();
  return view;
}

signalling::Side Line::side_as(bool controls) const {
  const Settings& all = services_.settings;
  const Uri& psi = controls ? all.controlling_psi : all.participating_psi;
  return {psi,
          {std::string(psi.user()), controls},
          controls ? all.controlling_sends_priority : all.participating_sends_priority,
          channel(),
          mode_};
}

signalling::Side Line::side() const {
  return side_as(controls_own_calls());
}

signalling::Route Line::route() const {
  const PeerSettings& peer = services_.settings.peer(user_.peer);
  return {user_.peer, side().psi,
          controls_own_calls() ? peer.participating_psi : peer.controlling_psi};
}

bool Line::controls_call() const {
  const bool called = !dialogs_.empty() && !dialogs_.back().invited.empty();
  return called ? called_as_focus_ : controls_own_calls();
}

void Line::on_radio(const radio::Request& request) {
  const auto settle = [&](const auto& decide) {
    reporter_.request(request);
    reporter_.result(request, decide());
  };
  if (request.action == Action::answer) {
    settle([this] { return answer(); });
  } else if (request.action == Action::hang_up) {
    settle([this] { return hang_up(); });
  } else {
    Client::on_radio(request);
  }
  advance();
}

/// TS 24.379 11.1.1.2.1.1: MES makes a call an emergency call only if that is authorised.
bool Line::promotes(const Radio& radio) const {
  if (radio.megc == mcptt::Megc::granted) return true;
  return Client::promotes(radio) && toward(profile_, user_.id).allow.contains(Right::emergency);
}

std::optional<Verdict> Line::bar(Wish& wish, const radio::Request& request) {
  if (wish.cancels_peril() || wish.raises_peril()) {
    return Verdict{false, "a private call has no imminent peril"};
  }
  // Speech that trails a hang-up must not call again.
  if (request.unasked && wish.action == Action::ptt && !engagement()) {
    return Verdict{false, "there is no call"};
  }
  const AnswerMode mode = request.answer_mode.value_or(profile_.private_calls.calls);
  const bool operators = request.unasked && wish.cancels();
  if (auto verdict = operators ? std::nullopt : Client::bar(wish, request)) return verdict;
  if (auto verdict = operators ? std::nullopt : bar_by_rights(wish, mode)) return verdict;

  if (Job* const waiting = dialling()) {
    // Neither waits for somebody to pick up.
    if (wish.raises_emergency() && !waiting->raises_emergency()) drop_all("it became an emergency");
    if (wish.ends_call_of(*waiting)) {
      ++waiting->failures;
      drop_all("the emergency was cancelled");
    }
  }
  // The caller does not yet know that its emergency stands, so a cancel alone would not reach it.
  if (wish.cancels_emergency() && ringing() && offered_.raises_emergency()) decline();
  if (wish.action == Action::ptt) {
    const bool unforced = mode == AnswerMode::forced && controls_own_calls() &&
                          !profile_.private_calls.may_call.contains(mode);
    mode_ = unforced ? AnswerMode::automatic : mode;
    host_.turn_to(*this);
    doubt_dialog(wish);
  }
  return std::nullopt;
}

/// A floor server hears nothing from a listener, so only SIP can show that the user is still there.
void Line::doubt_dialog(const Wish& key_up) {
  const Time now = services_.scheduler.now();
  if (!call() || !controls_call() || now < trusted_until_) return;
  if (key_up.raises_emergency()) return state_.granted_in_call.clear();
  trusted_until_ = now + trust_time;
  call()->session->verify();
}

/// What the controlling function checks, when that is the gateway's.
std::optional<Verdict> Line::bar_by_rights(Wish& wish, AnswerMode mode) {
  if (wish.is_call(Priority::normal)) {
    if (engagement() || !controls_own_calls()) return std::nullopt;
    Objection objection = object_to_calling(profile_.private_calls, user_.id, mode);
    if (!objection && user_.profile) {
      objection = object_to_being_called(user_.profile->private_calls, radio_.id);
    }
    if (!objection) return std::nullopt;
    return Verdict{false, signalling::refusal(403, *objection).describe()};
  }
  if (!(wish.concerns_group() ? controls_call() : controls_own_calls())) return std::nullopt;

  const Rights rights = toward(profile_, user_.id).allow;
  const bool alert_allowed = rights.contains(wish.cancels() ? Right::cancel_alert : Right::alert);
  Verdict refused{false,
                  signalling::refusal(403, Warning::not_allowed("user authorisation")).describe()};
  if (!wish.concerns_group()) return alert_allowed ? std::nullopt : std::optional(refused);
  if (rights.contains(wish.cancels() ? Right::cancel_emergency : Right::emergency)) {
    wish.alert_barred = wish.alert && !alert_allowed;
    wish.alert = wish.alert && alert_allowed;
    return std::nullopt;
  }
  // 6.3.3.1.14 step 2: the alert does not depend on the call that it came with.
  if (wish.alert && alert_allowed) {
    backlog_.add(wish.cancels() ? Wish{wish.radio, Action::cancel_alert} : wish.alert_alone());
    refused.reason +=
        wish.cancels() ? "; the alert's cancel is sent alone" : "; the alert is sent alone";
  }
  return refused;
}

/// The job whose first INVITE has no answer yet; null if there is none.
Line::Job* Line::dialling() {
  for (Job& job : backlog_.jobs()) {
    if (job.session && !job.session->up()) return &job;
  }
  return nullptr;
}

void Line::address(const Job& job, bool in_dialog, mcptt::Body& body, Priority& priority) const {
  mcptt::Info& info = body.info.value();
  info.session_type = mcptt::SessionType::private_call;
  info.request_uri = Uri(user_.id);
  const bool controls = in_dialog ? controls_call() : controls_own_calls();
  if (controls && job.raises_alert()) info.organisation = profile_.organisation;  // 6.3.3.1.12
  if (in_dialog || job.action != Action::ptt) return;
  // The user's emergency is no reason for the radio's new call to claim its priority.
  priority = job.priority;
  if (controls) return;
  // 11.1.1.2.1.1: on its way to the controlling function, a call names the callee in a list.
  info.request_uri.reset();
  body.recipients = {{user_.id}};
}

/// A person who declines has heard the call, and the radio must not be kept waiting.
bool Line::is_failure(const Response& response) const {
  return Client::is_failure(response) && !response.headers.warns(mcptt::WarningCode::declined);
}

Verdict Line::take(const Job& job, const Response& response) {
  const mcptt::Info said = response.body.info.value_or(mcptt::Info{});
  const bool refused = !response.success() && !is_failure(response);
  // Many a server forgets a private emergency with its call, and then knows no such MESSAGE. A 403
  // may mean that too, or a lack of the right, and only the operator can tell.
  const bool operators =
      std::any_of(job.waiters.begin(), job.waiters.end(), std::mem_fn(&radio::Request::unasked));
  if (refused && job.cancels_emergency() && job.message && said.emergency != true &&
      (response.status != 403 || operators)) {
    state_.emergency_ended();
    return {true, fmt::format("the peer holds no such emergency: {}{}", response.describe(),
                              job.alert ? "; the alert stays" : "")};
  }

  Verdict verdict = Client::take(job, response);
  if (response.success() && job.session) trusted_until_ = services_.scheduler.now() + trust_time;
  if (!job.raises_emergency()) return verdict;
  urgent_call_ = urgent_call_ || verdict.accepted;
  // That the user is busy or declines says nothing of the alert.
  const auto& jobs = backlog_.jobs();
  if (refused && job.alert && !said.alert &&
      std::none_of(jobs.begin(), jobs.end(), std::mem_fn(&Job::cancels_alert))) {
    backlog_.add(job.alert_alone());
    verdict.reason += "; the alert is sent alone";
  }
  return verdict;
}

Verdict Line::answer() {
  if (!ringing()) return call() ? Verdict{true} : Verdict{false, "no call is ringing"};
  pick_up();
  return {true};
}

Verdict Line::hang_up() {
  const auto& jobs = backlog_.jobs();
  if (std::any_of(jobs.begin(), jobs.end(), std::mem_fn(&Job::raises_emergency))) {
    return {false, "its emergency is still being delivered; only a cancel stops that"};
  }
  if (ringing()) decline();
  release("the radio hung up");
  return {true, state_.in_emergency() ? "the emergency stands until it is cancelled" : ""};
}

void Line::decline() {
  if (unanswered_emergency_ && offered_.raises_emergency()) state_.emergency_ended();
  turn_down(signalling::refusal(480, mcptt::WarningCode::declined), "declined");  // 6.2.3.2.1
  state_.announce(radio_.id);
}

void Line::release(const std::string& why) {
  if (ringing()) {
    turn_down(signalling::refusal(486, mcptt::WarningCode::too_many_private_calls), why);
  }
  Client::release(why);
}

void Line::review() {
  const auto& jobs = backlog_.jobs();
  urgent_call_ = urgent_call_ && state_.in_emergency() && !dialogs_.empty();
  unanswered_emergency_ =
      unanswered_emergency_ && state_.in_emergency() && radio_.megc != mcptt::Megc::granted;
  // To key up is to answer, and two who call each other need not ring.
  const auto calls = [](const Job& job) { return job.action == Action::ptt; };
  if (ringing() && std::any_of(jobs.begin(), jobs.end(), calls)) pick_up();
  if (!ringing()) ring_limit_.stop();

  const Duration limit = services_.settings.timers.private_call_limit;
  if (!call() || limit == timer_off || engagement() == Priority::emergency) {
    call_limit_.stop();
  } else if (!call_limit_.running()) {
    call_limit_.start(limit, [this] { release("it reached private_call_limit"); });
  }

  user_in_emergency_ = user_in_emergency_ && state_.in_emergency();
  if (urgent_call_) {
    // Each call may have a new bridge.
    cue::Initiators initiators;
    if (user_in_emergency_) initiators.users.push_back(user_.id);
    if (radio_.megc == mcptt::Megc::granted) initiators.users.push_back(radio_.id);
    services_.media.cue(channel(), cue::CallPriority{Priority::emergency});
    services_.media.cue(channel(), std::move(initiators));
  }
  if (!engagement()) host_.note_lull(*this);
}

void Line::cancel(const CancelOrder& order, CancelReceipt& receipt) {
  // No request ends another user's alert at a peer, so the operator only ends it here.
  if (order.alerts && state_.has_alert(user_.id, {})) {
    state_.alert_ended(user_.id);
    ++receipt.done;
  }
  Client::cancel({.emergency = order.emergency, .peril = false, .alerts = order.alerts}, receipt);
  advance();
}

GroupRecord Line::record() const {
  GroupRecord record = Client::record();
  if (record.blank()) return record;
  if (record.emergency && user_in_emergency_) record.initiators = {user_.id};
  const Settings& all = services_.settings;
  record.line = {all.adapter(channel().adapter).name, radio_.number, channel().target, user_.id,
                 all.peer(user_.peer).name};
  return record;
}

void Line::restore(const GroupRecord& record) {
  user_in_emergency_ = !record.initiators.empty();
  Client::restore(record);
}

void Line::shut_down() {
  ring_limit_.stop();
  call_limit_.stop();
  Client::shut_down();
}

}  // namespace iwf::private_calls
