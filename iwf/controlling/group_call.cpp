// How a group's call begins and ends.
#include <fmt/core.h>

#include "iwf/controlling/group.hpp"

namespace iwf::controlling {

using mcptt::WarningCode;
using signalling::refusal;
using signalling::Response;

signalling::Side Group::side() const {
  return {services_.settings.controlling_psi,
          {call_ ? call_->identity : std::string(), true},
          services_.settings.controlling_sends_priority,
          settings_.channel};
}

void Group::count(Presence from, Presence to) {
  --census_.at(static_cast<std::size_t>(from));
  ++census_.at(static_cast<std::size_t>(to));
}

std::size_t Group::counted(Presence presence) const {
  return census_.at(static_cast<std::size_t>(presence));
}

std::size_t Group::engaged() const {
  return members_.size() - counted(Presence::absent);
}

std::size_t Group::affiliated() const {
  return std::count_if(members_.begin(), members_.end(),
                       [](const Member& member) { return member.affiliated; });
}

/// TS 24.379 10.1.1.4.2. The radio side counts as a participant, so one member is enough.
std::optional<Response> Group::bar_to_starting() const {
  const CallRules& rules = settings_.calls;
  const auto away = [this](const McpttId& id) { return !by_id_.at(id)->affiliated; };
  if (affiliated() < std::max<std::size_t>(rules.least_members, 1) ||
      std::any_of(rules.required.begin(), rules.required.end(), away)) {
    return refusal(480, WarningCode::abandoned_without_required);
  }
  return std::nullopt;
}

void Group::begin_call(const McpttId& caller, const Member* initiator) {
  call_ = {fmt::format("{}{:016x}", session_prefix, services_.sessions.random()), caller,
           initiator};
  run_call_limit();
}

void Group::invite_if_room(Member& member) {
  if (state_.priority == Priority::normal && engaged() >= settings_.calls.most_members) {
    call_->crowded = call_->crowded || !member.session();
  } else {
    member.invite();
  }
}

/// TNG1 (6.3.3.3).
Group::Setup& Group::await_members() {
  if (call_->setup) return *call_->setup;
  required_wait_.start(settings_.calls.required_wait, [this] {
    call_->setup->waited_enough = true;
    review();
  });
  return call_->setup.emplace(Setup{});
}

/// TNG3 (6.3.3.5). It starts from zero when an emergency ends.
void Group::run_call_limit() {
  if (!call_ || state_.priority == Priority::emergency) return call_limit_.stop();
  if (settings_.calls.limit == timer_off || call_limit_.running()) return;
  call_limit_.start(settings_.calls.limit, [this] { release("it has reached call_limit"); });
}

/// 6.3.8.1.
void Group::review() {
  if (call_ && call_->setup) review_setup();
  if (!call_) return;
  if (reporter_.broadcast() && call_->initiator &&
      call_->initiator->presence() == Presence::absent) {
    end_broadcast("its originator has left");
    if (!call_) return;
  }
  const bool deserted = settings_.calls.ends_with_initiator && call_->initiator &&
                        call_->initiator->presence() == Presence::absent &&
                        state_.priority == Priority::normal;
  if (deserted) return release("its initiator has left");
  if (engaged() == 0) return release("no member is left");
  reporter_.call(counted(Presence::joined) > 0, call_->caller, "no member is left");
}

void Group::on_sign(const Sign& sign) {
  if (const auto* talking = std::get_if<sign::Talking>(&sign)) state_.talker = talking->user;
  if (std::holds_alternative<sign::Idle>(sign) && reporter_.broadcast() && !call_->setup) {
    return end_broadcast("the broadcast is over");
  }
  // T4. A chat stays open, and so does a call for help.
  if (std::holds_alternative<sign::Idle>(sign) && call_ && !call_->setup &&
      settings_.type == GroupType::prearranged && state_.priority == Priority::normal) {
    release("it was idle");
  }
}

void Group::review_setup() {
  Setup& setup = *call_->setup;
  const CallRules& rules = settings_.calls;
  const bool urgent = state_.priority != Priority::normal;
  const auto refuse_radios = [&](const auto& which, const char* reason) {
    std::erase_if(setup.radios, [&](const auto& waiter) {
      if (which(waiter.first.priority)) reporter_.result(waiter.first, {false, reason});
      return which(waiter.first.priority);
    });
  };
  refuse_radios([&](Priority asked) { return asked > state_.priority; },
                "it ended before a member answered");
  if (setup.caller && setup.caller->presence() != Presence::calling) {
    setup.caller = nullptr;
    if (!urgent && setup.radios.empty()) return release("the caller gave up");
  }

  bool missing = false;
  bool expected = false;
  int declined = 0;
  for (const McpttId& id : rules.required) {
    const Member& member = *by_id_.at(id);
    if (member.presence() == Presence::joined || member.presence() == Presence::calling) continue;
    missing = true;
    const bool may_answer = member.presence() == Presence::invited && !setup.waited_enough;
    expected = expected || may_answer;
    if (!may_answer) declined = std::max(member.declined_with(), declined == 0 ? 1 : declined);
  }
  // No rule holds up or abandons a call for help.
  if (!urgent && declined != 0 && rules.abandon_without_required) {
    end_setup(refusal(declined >= 400 ? declined : 480, WarningCode::abandoned_without_required));
    return release("a required member did not answer");
  }
  if (!urgent && expected) return;

  const std::size_t needed = urgent ? 1 : std::max<std::size_t>(rules.least_members, 1);
  if (counted(Presence::joined) + (setup.caller ? 1 : 0) >= needed) {
    return end_setup(missing && !urgent ? refusal(200, WarningCode::proceeded_without_required)
                                        : Response{200});
  }
  if (counted(Presence::invited) > 0) return;
  if (counted(Presence::retrying) > 0) {
    return refuse_radios([](Priority asked) { return asked == Priority::normal; },
                         "no member answered");
  }
  end_setup(needed > 1 ? refusal(480, WarningCode::abandoned_without_required)
                       : refusal(480, urgent ? "the group's priority stands, but no member answered"
                                             : "no member answered"));
  release("too few members answered");
}

void Group::end_setup(const Response& outcome) {
  Setup setup = std::move(*call_->setup);
  call_->setup.reset();
  required_wait_.stop();
  if (signalling::Session* const session = setup.caller ? setup.caller->session() : nullptr) {
    Response& answer = setup.decision.response;
    answer.headers.warnings = outcome.headers.warnings;
    if (call_->crowded) {
      answer.headers.warnings.push_back(mcptt::Warning::of(WarningCode::too_many_participants));
    }
    session->answer(outcome.success() ? answer : outcome, setup.decision.in_part);
    outcome.success() ? setup.caller->advance() : setup.caller->hang_up();
  }
  if (outcome.success()) reporter_.call(true, call_->caller);
  for (const auto& [request, verdict] : setup.radios) {
    reporter_.result(request, outcome.success() ? verdict : Verdict{false, outcome.describe()});
  }
}

void Group::release(const std::string& why) {
  if (!call_) return;
  if (admit_calls_for_help()) return run_call_limit();
  if (call_->setup) end_setup(refusal(480, "the call ended: " + why));
  call_.reset();
  call_limit_.stop();
  for (Member& member : members_) {
    if (member.presence() != Presence::absent) member.hang_up();
  }
  reporter_.call(false, {}, why);
  reporter_.broadcast(std::nullopt);
}

}  // namespace iwf::controlling
