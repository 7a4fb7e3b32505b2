#include "iwf/participating/backlog.hpp"

#include "iwf/participating/requests.hpp"

namespace iwf::participating {
namespace {

using mcptt::Mea;
using mcptt::Meg;
using mcptt::Mig;
using mcptt::Trigger;

/// Whether `job` has to wait for `other`, which is in flight or came first.
bool follows(const Job& job, const Job& other) {
  if (job.radio->id == other.radio->id && job.concerns_alert() && other.concerns_alert()) {
    // An emergency call does not wait for an alert: it repeats it.
    if (!job.raises_emergency() || other.cancels_alert()) return true;
  }
  if (!job.concerns_group() || !other.concerns_group()) return false;
  if (other.in_flight() || job.action != Action::ptt) return true;
  // A call goes ahead of a lesser one, but not of a cancel that would then undo it.
  if (other.action == Action::ptt) return other.priority >= job.priority;
  return other.cancels_emergency() || !job.raises_emergency();
}

}  // namespace

std::size_t Backlog::undelivered() const {
  return std::count_if(jobs_.begin(), jobs_.end(), [](const Job& job) { return job.raises(); });
}

bool Backlog::is_cancelling(const Radio& radio) const {
  for (auto job = jobs_.rbegin(); job != jobs_.rend(); ++job) {
    if (job->radio != &radio || job->overtaken) continue;
    if (job->urgent()) return false;
    if (job->cancels_emergency() || job->cancels_alert()) return true;
  }
  return false;
}

bool Backlog::is_raising(const Wish& cancel) const {
  return std::any_of(jobs_.begin(), jobs_.end(), [&](const Job& job) {
    return job.radio == cancel.radio && cancel.ends_call_of(job);
  });
}

Job& Backlog::add(const Wish& wish) {
  for (auto job = jobs_.rbegin(); job != jobs_.rend(); ++job) {
    // Anybody's cancel in between makes this a new request, and so does a raise before a cancel.
    if (job->repeats(wish) && !job->overtaken) {
      if (wish.position) job->position = wish.position;
      // The radio's own press makes a mere move an alert like any other.
      if (!wish.moves && std::exchange(job->moves, false)) {
        job->radio->user->mes.fire(Trigger::request_sent);
        if (job->sent) ++job->radio->receipts_due;
      }
      return *job;
    }
    if (wish.cancels() ? job->raises() : job->cancels()) {
      if (job->radio->id == wish.radio->id || (job->concerns_group() && wish.concerns_group()))
        break;
    }
  }
  return add_anew(wish);
}

Job& Backlog::add_anew(const Wish& wish) {
  Job job;
  static_cast<Wish&>(job) = wish;
  job.due = services_.scheduler.now();
  const auto raised = [&](const Job& other) {
    return job.action == Action::cancel_alert ? job.ends_alert_of(other) : job.ends_call_of(other);
  };
  job.had_target = std::any_of(jobs_.begin(), jobs_.end(), raised) ||
                   (job.cancels_emergency() && state_.in_emergency()) ||
                   (job.cancels_peril() && state_.in_peril()) ||
                   (job.action == Action::cancel_alert && state_.has_alert(job.radio->id, {}));
  if (job.urgent()) {
    ++job.radio->waiting;
    if (!job.moves) job.radio->user->mes.fire(Trigger::request_sent);
  }
  return jobs_.emplace_back(std::move(job));
}

void Backlog::close(Job& job, const Verdict& verdict) {
  const auto place =
      std::find_if(jobs_.begin(), jobs_.end(), [&](const Job& one) { return &one == &job; });
  const Job closed = std::move(job);
  jobs_.erase(place);

  if (closed.sent && !closed.overtaken) mark_undone(closed, state_);
  if (closed.urgent()) --closed.radio->waiting;
  keep_pending();
  state_.announce(verdict.accepted ? closed.radio->id : McpttId());
  if (verdict.accepted && closed.raises_alert()) state_.date_alert(closed.radio->id, closed.asked);
  if (verdict.accepted && (closed.raises_emergency() || closed.raises_peril())) {
    state_.date_priority(closed.radio->id, closed.asked);
  }
  for (const auto& request : closed.waiters) {
    const bool in_part = verdict.accepted && closed.alert_barred && request.alert;
    const char* const part = closed.cancels() ? "the alert stays" : "the alert was refused";
    reporter_.result(request, in_part ? Verdict{true, part} : verdict);
  }
}

void Backlog::keep_pending() {
  for (const Job& job : jobs_) {
    if (job.sent && !job.overtaken) mark_sent(job, state_, false);
  }
}

bool Backlog::prune(bool call_up) {
  keep_pending();
  const bool cancels =
      std::any_of(jobs_.begin(), jobs_.end(), [](const Job& job) { return job.cancels(); });
  for (Job& job : jobs_) {
    if (job.in_flight()) continue;
    if (cancels && job.resting() && withdraw(job)) return true;
    if (const auto verdict = needless(job, call_up)) {
      close(job, *verdict);
      return true;
    }
  }
  return false;
}

bool Backlog::withdraw(Job& raise) {
  bool withdrawn = false;
  bool changed = false;
  bool later = false;
  for (Job& cancel : jobs_) {
    later = later || &cancel == &raise;
    if (!later || !cancel.cancels() || cancel.in_flight()) continue;
    const bool ends_call = cancel.ends_call_of(raise);
    if (ends_call && cancel.radio != raise.radio) {
      if (withdrawn) continue;
      close(cancel, {false, "another radio's call for help is still being delivered"});
      return true;
    }
    if (!ends_call && !cancel.ends_alert_of(raise)) continue;

    // The cancel still goes out, since the request may have arrived and only its answer been lost.
    cancel.had_target = false;
    changed = true;
    withdrawn = withdrawn || ends_call || raise.action == Action::alert;
    if (raise.raises_emergency() && cancel.ends_alert_of(raise)) drop_alert(raise);
    if (withdrawn && !raise.alert) break;
  }
  if (!withdrawn) return changed;
  if (raise.alert) add(raise.alert_alone());
  close(raise, {false, "cancelled before it could be delivered"});
  return true;
}

void Backlog::drop_alert(Job& job) {
  job.alert = false;
  if (!job.sent) return;
  if (job.cancels()) return state_.alert_cancel_failed(*job.radio);
  job.radio->mea.fire(Trigger::request_refused);
}

bool Backlog::is_repeat(const Job& job) const {
  return job.radio->mea == Mea::initiated && state_.has_alert(job.radio->id, job.position) &&
         services_.scheduler.now() - job.radio->alert_accepted <
             services_.settings.timers.alert_repeat;
}

std::optional<Verdict> Backlog::needless(Job& job, bool call_up) {
  const Verdict yes{true};
  if (job.is_call(Priority::normal)) return call_up ? std::optional(yes) : std::nullopt;
  // A move must not raise anew an alert that has ended.
  if (job.moves && !state_.has_alert(job.radio->id, {})) return Verdict{};
  // In an outage a thousand alerts may be waiting, and to look for each one's blockers is slow.
  if (job.action == Action::alert && !is_repeat(job)) return std::nullopt;
  if (job.forced || !blockers(job).empty()) return std::nullopt;
  Radio& radio = *job.radio;

  // Under a shared ID, one radio's cancel would end another's alert too.
  if (job.cancels_alert() && state_.shares_alert(radio)) {
    state_.alert_cancelled(radio);
    if (job.action == Action::cancel_alert) return yes;
    job.alert = false;
  }

  bool met = false;
  switch (job.action) {
    case Action::ptt:
      met = job.raises_peril()
                ? radio.migc == mcptt::Migc::granted
                : radio.megc == mcptt::Megc::granted && (!job.alert || is_repeat(job));
      met = met && state_.granted_in_call.contains(radio.number);
      met = call_up && (met || (job.raises_peril() && state_.in_emergency()));
      break;
    case Action::answer:
    case Action::hang_up: break;
    case Action::alert: met = is_repeat(job); break;
    case Action::cancel_alert: met = job.had_target && !state_.has_alert(radio.id, {}); break;
    case Action::cancel_emergency:
      met = job.had_target && state_.meg == Meg::no_emergency &&
            !(job.alert && state_.has_alert(radio.id, {}));
      break;
    case Action::cancel_imminent_peril:
      // During an emergency there is no peril, and this cancel's normal priority would be wrong.
      met = state_.mig == Mig::no_imminent_peril && (job.had_target || state_.in_emergency());
      break;
  }
  return met ? std::optional(yes) : std::nullopt;
}

std::vector<Job*> Backlog::blockers(const Job& job) {
  std::vector<Job*> found;
  bool earlier = true;
  for (Job& other : jobs_) {
    earlier = earlier && &other != &job;
    if (&other == &job || other.overtaken) continue;
    const bool counts = other.in_flight() || (earlier && !other.resting());
    if (counts && follows(job, other)) found.push_back(&other);
  }
  return found;
}

void Backlog::fail_normal_calls(const Verdict& verdict) {
  for (auto next = jobs_.begin(); next != jobs_.end();) {
    Job& job = *next++;
    if (job.is_call(Priority::normal) && !job.in_flight()) close(job, verdict);
  }
}

}  // namespace iwf::participating
