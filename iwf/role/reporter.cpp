#include "iwf/role/reporter.hpp"

#include <fmt/core.h>

namespace iwf {
namespace {

std::string place(const std::optional<Position>& position) {
  if (!position) return {};
  return fmt::format(" at {:.5f}, {:.5f}", position->latitude(), position->longitude());
}

std::vector<Event::Detail> details_of(const radio::Request& request) {
  std::vector<Event::Detail> details{{"request", std::string(name(request.action))},
                                     {"priority", std::string(name(request.priority))}};
  if (request.unasked && request.ticket != 0) {
    details.push_back({"order", static_cast<std::int64_t>(request.ticket)});
  }
  return details;
}

bool calls_for_help(const radio::Request& request) {
  return request.action == radio::Action::alert ||
         (request.action == radio::Action::ptt && request.priority != Priority::normal);
}

}  // namespace

std::string describe(radio::Action action, Priority priority, bool alert,
                     const std::optional<Position>& position) {
  const char* const with_alert = alert ? " with alert" : "";
  switch (action) {
    case radio::Action::alert: return "alert" + place(position);
    case radio::Action::cancel_alert: return "alert cancel";
    case radio::Action::cancel_emergency: return fmt::format("emergency cancel{}", with_alert);
    case radio::Action::cancel_imminent_peril: return "imminent peril cancel";
    case radio::Action::answer: return "answer";
    case radio::Action::hang_up: return "hang-up";
    case radio::Action::ptt: break;
  }
  if (priority == Priority::normal) return "key-up";
  if (priority == Priority::imminent_peril) return "imminent peril key-up" + place(position);
  return fmt::format("emergency key-up{}{}", with_alert, place(position));
}

void Reporter::log(Severity severity, std::string kind, std::string text,
                   std::optional<RadioId> radio, std::vector<Event::Detail> details) const {
  if (group_.channel.is_private()) {
    text = fmt::format("private line to {}: {}", group_.members.front().str(), text);
    radio = group_.channel.radio;
    details.push_back({"target", std::int64_t{number(group_.channel.target)}});
  }
  services_.events.publish({severity, std::move(kind), std::move(text), group_.shown_id(), radio,
                            call_id_, std::move(details)});
}

void Reporter::request(const radio::Request& request) const {
  ++open_requests_;
  const Radio& radio = services_.roster.heard(group_.channel, request.radio);
  if (!request.unasked) radio.user->adapter = group_.channel.adapter;
  if (request.action == radio::Action::ptt) {
    services_.media.cue(group_.channel, cue::Identity{request.serial, radio.id});
  }
  log(calls_for_help(request) ? Severity::warning : Severity::info, "request",
      describe(request.action, request.priority, request.alert, request.position), request.radio,
      details_of(request));
}

void Reporter::result(const radio::Request& request, const Verdict& decided) const {
  Verdict verdict = decided;
  const bool broadcasts = broadcast_ && broadcast_->radio == request.radio;
  if (verdict.accepted && request.broadcast && request.action == radio::Action::ptt &&
      !broadcasts) {
    verdict.reason += verdict.reason.empty() ? "it is no broadcast" : "; it is no broadcast";
  }
  // A request from before a restart was never counted.
  if (open_requests_ > 0) --open_requests_;
  if (!request.unasked) {
    tell_when_stored(radio::Outcome{request.radio, request.action, request.ticket, verdict.accepted,
                                    verdict.reason});
  }
  if (request.action == radio::Action::ptt) {
    const Radio& radio = services_.roster.heard(group_.channel, request.radio);
    Priority rank = verdict.accepted ? request.priority : Priority::normal;
    if (radio.migc == mcptt::Migc::granted) rank = std::max(rank, Priority::imminent_peril);
    if (radio.megc == mcptt::Megc::granted) rank = Priority::emergency;
    // Somebody who calls for help is still heard in the call, though its priority was refused.
    const bool allowed = verdict.accepted || (call_ && calls_for_help(request));
    services_.media.cue(group_.channel, cue::Admission{request.serial, allowed, rank});
  }
  if (request.unasked && verdict.accepted && request.action == radio::Action::cancel_alert) {
    const Radio& radio = services_.roster.heard(group_.channel, request.radio);
    services_.radios.tell(group_.channel, radio::AlertChange{radio.id, false});
  }
  auto details = details_of(request);
  details.push_back({"outcome", verdict.accepted ? "accepted" : "refused"});
  const Severity refused = calls_for_help(request) ? Severity::error : Severity::warning;
  log(verdict.accepted ? Severity::info : refused, "result",
      fmt::format("{} {}{}{}", describe(request.action, request.priority, request.alert),
                  verdict.accepted ? "accepted" : "refused", verdict.reason.empty() ? "" : ": ",
                  verdict.reason),
      request.radio, std::move(details));
}

void Reporter::confirmation(RadioId radio, radio::Action action) const {
  tell_when_stored(radio::Confirmation{radio, action});
  log(Severity::info, "confirmation", describe(action, Priority::normal, false) + " confirmed",
      radio);
}

void Reporter::alert(const McpttId& user, bool active, const std::optional<Position>& position) {
  keep();
  if (missed_ && !active) missed_->alerts_ended.insert(user);
  services_.radios.tell(group_.channel, radio::AlertChange{user, active, position});
  log(active ? Severity::warning : Severity::info, "alert",
      fmt::format("alert of {} {}{}", user.str(), active ? "raised" : "ended", place(position)));
}

void Reporter::priority(Priority priority, const McpttId& by) {
  if (std::exchange(priority_, priority) == priority) return;
  if (missed_) missed_->priority = true;
  services_.radios.tell(group_.channel, radio::PriorityChange{priority});
  services_.media.cue(group_.channel, cue::CallPriority{priority});
  log(priority == Priority::normal ? Severity::info : Severity::warning, "priority",
      fmt::format("priority is now {}{}{}", name(priority), by.empty() ? "" : ", by ", by.str()));
}

void Reporter::call(bool active, const McpttId& by, const std::string& why) {
  const bool rang = std::exchange(ringing_, false);
  if (std::exchange(call_, active) == active && !rang) return;
  caller_ = broadcast_ ? broadcast_->originator : by;
  call_since_ = wall_time();
  services_.radios.tell(
      group_.channel, radio::CallChange{active, active ? caller_ : by, active && broadcast_, why});
  log(Severity::info, "call",
      active ? fmt::format("{} began{}{}", broadcast_ ? "broadcast call" : "call",
                           caller_.empty() ? "" : ", by ", caller_.str())
             : fmt::format("call ended: {}", why));
}

void Reporter::incoming(const radio::IncomingCall& call) {
  ringing_ = true;
  caller_ = call.user;
  services_.radios.tell(group_.channel, call);
  if (call.manual) log(Severity::info, "call", "the radio is being rung");
}

void Reporter::ringing() {
  ringing_ = true;
  services_.radios.tell(group_.channel, radio::Ringing{});
  log(Severity::info, "call", "the user is being rung");
}

CallView Reporter::view(std::string_view role) const {
  return {.type = group_.channel.is_private() ? "private"
                  : broadcast_                ? "broadcast"
                                              : name(session_type_of(group_)),
          .state = call_      ? "up"
                   : ringing_ ? "ringing"
                              : "none",
          .role = role,
          .adapter = services_.settings.adapter(group_.channel.adapter).name,
          .priority = priority_,
          .caller = caller_,
          .since = call_ ? std::optional(call_since_) : std::nullopt,
          .group = group_.shown_id(),
          .talkgroup = group_.channel.talkgroup};
}

void Reporter::broadcast(std::optional<Broadcast> broadcast) {
  if (broadcast_ == broadcast) return;
  broadcast_ = std::move(broadcast);
  services_.media.cue(group_.channel, cue::CallKind{broadcast_});
  if (!call_) return;
  if (broadcast_) caller_ = broadcast_->originator;
  services_.radios.tell(group_.channel, radio::CallChange{true, caller_, broadcast_.has_value()});
  log(Severity::info, "call",
      broadcast_ ? "the call is now a broadcast" : "the broadcast goes on as an ordinary call");
}

void Reporter::note_call_for_help(const McpttId& by) {
  if (broadcast_ && broadcast_->originator != by) broadcast(std::nullopt);
}

void Reporter::moved(const Radio& radio, const Position& position) const {
  log(Severity::info, "location",
      fmt::format("alert of {} is now{}", radio.id.str(), place(position)), radio.number);
}

void Reporter::tell_when_stored(radio::Indication indication) const {
  keep();
  services_.keeper.then([&radios = services_.radios, channel = group_.channel,
                         indication = std::move(indication)] { radios.tell(channel, indication); });
}

void Reporter::link_restored(const std::vector<radio::AlertChange>& alerts) {
  Missed missed = std::exchange(missed_, std::nullopt).value_or(Missed{});
  if (missed.priority || priority_ != Priority::normal) {
    services_.radios.tell(group_.channel, radio::PriorityChange{priority_});
  }
  for (const auto& alert : alerts) {
    missed.alerts_ended.erase(alert.user);
    services_.radios.tell(group_.channel, alert);
  }
  for (const McpttId& user : missed.alerts_ended) {
    services_.radios.tell(group_.channel, radio::AlertChange{user, false});
  }
}

}  // namespace iwf
