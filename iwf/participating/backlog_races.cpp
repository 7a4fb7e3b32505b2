// A cancel must not undo a call for help that came after it.
#include "iwf/participating/backlog.hpp"
#include "iwf/participating/requests.hpp"

namespace iwf::participating {
namespace {

/// Radios may share an ID, and the peer knows alerts by ID alone.
bool same_alert(const Wish& cancel, const Wish& raise) {
  return raise.raises_alert() && raise.radio->id == cancel.radio->id;
}

void remember(Job& cancel, const Wish& raise) {
  std::erase_if(cancel.to_restate, [&](const Wish& known) { return known.repeats(raise); });
  cancel.to_restate.push_back(raise);
}

}  // namespace

void Backlog::overtake(Job& cancel, Job& raise) {
  if (cancel.in_flight()) {
    raise.forced = true;
    remember(cancel, raise);
  }
  if (cancel.cancels_emergency() && !raise.raises_emergency()) return drop_alert(cancel);
  give_up(cancel, "a new call for help came first");
}

void Backlog::give_up(Job& cancel, const std::string& reason) {
  if (!cancel.in_flight()) return close(cancel, {false, reason});
  cancel.overtaken = true;
  doubt(cancel);
  mark_undone(cancel, state_);
  for (const auto& request : std::exchange(cancel.waiters, {})) {
    reporter_.result(request, {false, reason});
  }
}

void Backlog::doubt(const Job& cancel) {
  if (cancel.cancels_emergency() || cancel.cancels_peril()) state_.granted_in_call.clear();
  if (cancel.cancels_alert()) {
    cancel.radio->alert_accepted =
        services_.scheduler.now() - services_.settings.timers.alert_repeat;
  }
}

void Backlog::note_sent(const Job& raise) {
  for (Job& cancel : jobs_) {
    if (!cancel.overtaken) continue;
    if (cancel.ends_call_of(raise) || (cancel.cancels_alert() && same_alert(cancel, raise))) {
      remember(cancel, raise);
    }
  }
}

void Backlog::outdate_cancels(const mcptt::Info& info, bool in_call) {
  const bool echo = info.calling_user && services_.directory.serves(*info.calling_user);
  for (auto next = jobs_.begin(); next != jobs_.end();) {
    Job& job = *next++;
    // A new emergency always comes by INVITE. By MESSAGE comes one that a cancel sent ends as well.
    if (job.overtaken || (job.in_flight() ? !in_call : echo)) continue;
    if (job.cancels_emergency() && info.emergency == true) {
      give_up(job, "a new emergency began meanwhile");
    } else if (job.cancels_peril() && info.imminent_peril == true) {
      give_up(job, "a new imminent peril began meanwhile");
    }
  }
}

void Backlog::take_echo(mcptt::Info& info) {
  const mcptt::Info said = info;
  for (Job& cancel : jobs_) {
    if (said.calling_user != cancel.radio->id || said.emergency == true) continue;
    bool echo = false;
    const auto disregard = [&](std::optional<bool> mcptt::Info::*indication) {
      if (said.*indication != false) return;
      (info.*indication).reset();
      echo = true;
    };
    for (const Wish& passed : cancel.to_restate) {
      const auto wish = what_stands(passed);
      if (!wish) continue;
      if (cancel.ends_call_of(*wish)) {
        disregard(wish->raises_peril() ? &mcptt::Info::imminent_peril : &mcptt::Info::emergency);
      }
      if (same_alert(cancel, *wish)) disregard(&mcptt::Info::alert);
    }
    if (echo && !std::exchange(cancel.echoed, true)) restate(cancel.to_restate);
  }
}

std::optional<Wish> Backlog::what_stands(Wish raise) const {
  const Radio& radio = *raise.radio;
  bool call = raise.raises_peril() ? radio.migc != mcptt::Migc::capable
                                   : raise.raises_emergency() && radio.megc != mcptt::Megc::capable;
  bool alert = raise.raises_alert() && radio.mea != mcptt::Mea::no_alert;
  for (const Job& cancel : jobs_) {
    if (cancel.radio != &radio || cancel.overtaken) continue;
    call = call && !cancel.ends_call_of(raise);
    alert = alert && !cancel.cancels_alert();
  }
  if (!call) return alert ? std::optional(raise.alert_alone()) : std::nullopt;
  raise.alert = alert;
  return raise;
}

void Backlog::restate(const std::vector<Wish>& raises) {
  for (const Wish& raise : raises) {
    if (const auto wish = what_stands(raise)) add_anew(*wish).forced = true;
  }
}

}  // namespace iwf::participating
