// From the radios to the controlling function.
#include "iwf/participating/client.hpp"

#include <fmt/core.h>

#include "iwf/participating/requests.hpp"
#include "iwf/participating/responses.hpp"
#include "iwf/role/retry.hpp"

namespace iwf::participating {
namespace {

using signalling::Response;

/// A peer that answers 491 more often than this is failing, not colliding.
constexpr unsigned most_collisions = 5;

}  // namespace

Client::Client(const Services& services, const GroupSettings& settings)
    : services_(services),
      settings_(settings),
      reporter_(services, settings, [this] { return record(); }),
      state_(services.roster.on(settings.channel), reporter_),
      backlog_(state_, reporter_, services),
      next_(services.scheduler) {}

std::size_t Client::failing() const {
  const auto& jobs = backlog_.jobs();
  return std::count_if(jobs.begin(), jobs.end(),
                       [](const Job& job) { return job.raises() && job.failures > 0; });
}

void Client::on_radio(const radio::Request& request) {
  const Dialog* const dialog = call();
  reporter_.concerning(dialog ? dialog->session->call_id() : "");
  reporter_.request(request);

  Radio& radio = services_.roster.heard(settings_.channel, request.radio);
  Wish wish{&radio, request.action, Priority::normal, false, request.position};
  if (wish.action == Action::ptt) {
    const bool promoted = promotes(radio) && !backlog_.is_cancelling(radio);
    wish.priority = promoted ? Priority::emergency : request.priority;
  }
  wish.alert = request.alert && (wish.raises_emergency() || wish.cancels_emergency());
  wish.broadcast = request.broadcast && wish.action == Action::ptt;

  if (const auto verdict = bar(wish, request)) return reporter_.result(request, *verdict);
  Job& job = backlog_.add(wish);
  job.alert_barred = job.alert_barred || wish.alert_barred;
  job.waiters.push_back(request);
  advance();
}

void Client::move_alert(RadioId number, const Position& position) {
  Radio& radio = services_.roster.heard(settings_.channel, number);
  bool carried = false;
  for (Job& job : backlog_.jobs()) {
    if (job.radio != &radio) continue;
    if (job.raises()) job.position = position;
    carried = carried || job.concerns_alert();
  }
  if (!carried && radio.mea == mcptt::Mea::initiated && !state_.shares_alert(radio) &&
      !state_.has_alert(radio.id, position)) {
    reporter_.concerning({});
    reporter_.moved(radio, position);
    backlog_.add({.radio = &radio, .action = Action::alert, .position = position, .moves = true});
  }
  advance();
}

/// TS 24.379 10.1.1.2.1.1 step 1: while MES is set, every call is an emergency call.
bool Client::promotes(const Radio& radio) const {
  return radio.user->mes == mcptt::Mes::set;
}

std::optional<Verdict> Client::bar(Wish& wish, const radio::Request& /*request*/) {
  const Radio& radio = *wish.radio;
  if (!radio.guest || wish.raises()) return std::nullopt;
  const bool has_alert = radio.mea != mcptt::Mea::no_alert || radio.waiting != 0;
  const bool has_call = wish.cancels_peril() ? radio.initiator : radio.megc != mcptt::Megc::capable;
  const bool ends_emergency = wish.cancels_emergency() && state_.meg != mcptt::Meg::no_emergency;
  if (wish.cancels_alert() && has_alert && !ends_emergency) return std::nullopt;
  if (wish.cancels() && wish.concerns_group() && (has_call || backlog_.is_raising(wish))) {
    return std::nullopt;
  }
  // TS 24.379 10.1.6.3.1.1 step 3.
  return Verdict{false, mcptt::Warning::of(mcptt::WarningCode::user_unknown).str()};
}

void Client::advance() {
  reporter_.keep();
  const auto send_one = [this] {
    for (const auto level : {Priority::emergency, Priority::imminent_peril, Priority::normal}) {
      for (Job& job : backlog_.jobs()) {
        if (job.priority == level && !job.in_flight() && try_to_send(job)) return true;
      }
    }
    return false;
  };
  review();
  // Each step may close jobs, so each starts again from the top.
  while (backlog_.prune(call() != nullptr) || send_one()) {
  }
  review();

  std::optional<Time> wake;
  const Time now = services_.scheduler.now();
  for (const Job& job : backlog_.jobs()) {
    if (job.in_flight()) continue;
    const Duration patience = services_.settings.timers.emergency_wait;
    // An obstacle that could not be cleared may change with no word to us, so we look again.
    const Time impatient = (job.due + patience > now ? job.due : now) + patience;
    const Time when = job.due > now || !job.urgent() ? job.due : impatient;
    if (when > now) wake = std::min(wake.value_or(when), when);
  }
  next_.stop();
  if (wake) next_.start_at(*wake, [this] { advance(); });
}

bool Client::try_to_send(Job& job) {
  const Time now = services_.scheduler.now();
  if (job.due > now) return false;
  const auto blockers = backlog_.blockers(job);
  const Dialog* const dialog = job.concerns_group() ? call() : nullptr;
  if (blockers.empty() && (!dialog || dialog->session->idle())) {
    send(job);
    return true;
  }
  const bool impatient = job.urgent() && now >= job.due + services_.settings.timers.emergency_wait;
  return impatient && clear_the_way(job, blockers);
}

/// Takes one obstacle out of the way of an emergency or alert that has waited long enough.
bool Client::clear_the_way(Job& job, const std::vector<Job*>& blockers) {
  // Behind its like, it would only meet the same delay.
  const auto alike = [&](const Job* other) {
    return job.raises_emergency() ? other->raises_emergency() : other->action == Action::alert;
  };
  if (std::any_of(blockers.begin(), blockers.end(), alike)) return false;
  const Dialog* const dialog = job.concerns_group() ? call() : nullptr;
  if (dialog && dialog->session->backing_off()) return false;

  for (Job* const other : blockers) {
    if (!other->cancels()) continue;
    backlog_.overtake(*other, job);
    return true;
  }
  if (!job.concerns_group()) {
    send(job);
    return true;
  }

  // A dialog takes one INVITE at a time, so the emergency starts a new one.
  const signalling::Session* stuck = dialog ? dialog->session.get() : nullptr;
  if (!blockers.empty()) stuck = blockers.front()->session;
  if (!stuck) return false;
  drop(*stuck, "it held up an emergency");
  return true;
}

void Client::send(Job& job) {
  const auto answered = [this, &job](const Response& response) {
    if (!response.success()) call_if_set(on_refused, job.radio->id, response);
    on_response(job, response);
    advance();
  };
  Dialog* dialog = job.concerns_group() ? call() : nullptr;
  const char* const method = dialog                      ? "re-INVITE"
                             : job.action == Action::ptt ? "INVITE"
                                                         : "MESSAGE";
  const bool in_call = dialog || job.action == Action::ptt;
  mcptt::Body body = body_for(job, settings_, state_, in_call);
  Priority priority = resource_priority_for(job, state_);
  address(job, dialog != nullptr, body, priority);
  mark_sent(job, state_, in_call);
  if (!std::exchange(job.sent, true) && !job.moves &&
      (job.concerns_alert() || job.cancels_emergency())) {
    ++job.radio->receipts_due;
  }
  job.sent_position = job.position;
  job.indicated = body.info && body.info->has_indication();
  job.opened_dialog = in_call && !dialog;
  job.sent_broadcast = body.info && body.info->broadcast == true;
  backlog_.note_sent(job);

  if (in_call && !dialog) {
    auto session = services_.sessions.call(route(), side(), priority);
    if (!session) return on_response(job, session.error());
    dialog = &adopt(std::move(*session), {});
    state_.granted_in_call.clear();
  }
  if (dialog) {
    job.session = dialog->session.get();
    dialog->granted.reset();
    job.session->invite(priority, std::move(body), answered, !job.waiters.empty());
  } else {
    // TS 24.379 10.1.6.3.1.1 steps 6 to 14.
    job.message = services_.stack.send(
        route(), {signalling::Method::message, signalling::service_headers(side().psi), body},
        answered);
  }
  reporter_.concerning(dialog ? job.session->call_id() : job.message->call_id());
  reporter_.log(Severity::info, "sent",
                fmt::format("{} sent by {} as {}", describe(job.action, job.priority, job.alert),
                            method, job.radio->id.str()),
                job.radio->number);
}

bool Client::is_failure(const Response& response) const {
  return response.transient() || response.local || response.status == 481 || response.status == 491;
}

Verdict Client::take(const Job& job, const Response& response) {
  return take_response(job, response, state_, services_.scheduler.now());
}

void Client::on_response(Job& job, const Response& response) {
  if (job.in_flight()) {
    reporter_.concerning(job.session ? job.session->call_id() : job.message->call_id());
  }
  const auto dialog = std::find_if(dialogs_.begin(), dialogs_.end(), [&](const Dialog& one) {
    return one.session.get() == job.session;
  });
  const bool call_up = dialog != dialogs_.end() && dialog->session->up();
  const bool collided = response.status == 491;
  // RFC 3261 14.1: once the session's back-off is over, the request is made afresh.
  if (collided && call_up && !job.overtaken && ++job.collisions <= most_collisions) {
    job.session = nullptr;
    return;
  }
  const bool failed = is_failure(response);
  if (failed && job.raises()) return retry(job, response);
  if (failed) backlog_.doubt(job);
  // The emergency that stood for this peril is over, so the peer has yet to hear of the peril.
  if (response.success() && job.raises_peril() && !job.indicated && !state_.in_emergency()) {
    job.session = nullptr;
    if (call_up) reporter_.call(true, job.radio->id);
    return;
  }

  Verdict verdict;
  if (!job.overtaken) verdict = take(job, response);
  if (call_up && response.success()) {
    if (!job.overtaken && !job.is_call(Priority::normal)) dialog->granted = job;
    reporter_.call(true, job.radio->id);
  } else if (verdict.accepted && job.action == Action::ptt) {
    verdict = {false, "the answer has no speech stream that the gateway can use"};
  }

  auto again = failed || response.success() ? job.left_to_restate() : std::vector<Wish>();
  if (verdict.accepted && job.raises_alert() && job.position != job.sent_position) {
    again.push_back(job.alert_alone());
    again.back().moves = job.moves;
  }
  const bool no_path = failed && job.action == Action::ptt;
  backlog_.close(job, verdict);
  if (no_path && !call()) backlog_.fail_normal_calls(verdict);
  backlog_.restate(again);
}

void Client::retry(Job& job, const Response& response) {
  // The call is gone, so the upgrade becomes a new call: at once, the first time.
  const bool at_once = response.status == 481 && job.session && job.collisions++ == 0;
  job.session = nullptr;
  job.message.reset();
  if (at_once) return;

  const Duration wait = retry_delay(services_.settings.timers, ++job.failures, response);
  job.due = services_.scheduler.now() + wait;
  reporter_.log(Severity::error, "undelivered",
                fmt::format("{} is not delivered: {}; trying again in {:.1f} s",
                            describe(job.action, job.priority, job.alert), response.describe(),
                            std::chrono::duration<double>(wait).count()),
                job.radio->number);
  if (job.action == Action::ptt && !call())
    backlog_.fail_normal_calls({false, response.describe()});
}

}  // namespace iwf::participating
