#include "iwf/controlling/news.hpp"

namespace iwf::controlling {

void News::add_priority(const ChangePtr& change, bool known) {
  for (Parcel& parcel : under_way_) {
    const bool same_subject = parcel.states_priority || parcel.states_second;
    if (same_subject && (change->moves_priority() || parcel.newer_priority)) {
      parcel.newer_priority = change;
    }
  }
  // Its own request says nothing of an earlier state whose end it has missed.
  const bool behind = (stale_emergency_ && change->before != Priority::emergency &&
                       change->after != Priority::emergency) ||
                      (stale_peril_ && change->before == Priority::emergency);
  known = known && !behind;
  if (change->moves_priority()) {
    seconds_.clear();
    may_believe(change->before);
  }
  priority_ = known ? nullptr : change;
  if (known) stale_emergency_ = stale_peril_ = false;
}

void News::correct_priority(const ChangePtr& change) {
  stale_emergency_ = stale_peril_ = true;
  priority_ = change;
}

void News::add_second(const ChangePtr& change) {
  seconds_[change->by] = change;
}

void News::add_alert(const ChangePtr& change, bool known) {
  const McpttId& owner = change->alert->owner;
  for (Parcel& parcel : under_way_) {
    if (parcel.states_alert && parcel.change->alert->owner == owner) parcel.newer_alert = change;
  }
  alerts_.erase(owner);
  if (!known) alerts_.emplace(owner, change);
}

void News::clear() {
  priority_.reset();
  seconds_.clear();
  alerts_.clear();
  under_way_.clear();
}

void News::may_believe(Priority priority) {
  stale_emergency_ = stale_emergency_ || priority == Priority::emergency;
  stale_peril_ = stale_peril_ || priority == Priority::imminent_peril;
}

News::Ticket News::take_priority() {
  return dispatch({.change = std::exchange(priority_, nullptr), .states_priority = true});
}

std::optional<News::Ticket> News::take_other() {
  if (!seconds_.empty()) {
    return dispatch({.change = seconds_.extract(seconds_.begin()).mapped(), .states_second = true});
  }
  for (const auto& [owner, change] : alerts_) {
    if (change != priority_) return dispatch({.change = change});
  }
  return std::nullopt;
}

News::Ticket News::dispatch(Parcel parcel) {
  if (const auto& alert = parcel.change->alert) {
    const auto due = alerts_.find(alert->owner);
    parcel.states_alert = due != alerts_.end() && due->second == parcel.change;
    if (parcel.states_alert) alerts_.erase(due);
  }
  return under_way_.insert(under_way_.end(), std::move(parcel));
}

void News::settle(Ticket ticket, Fate fate) {
  const Parcel parcel = std::move(*ticket);
  under_way_.erase(ticket);
  if (fate == Fate::refused) return;
  const Change& change = *parcel.change;
  const bool in_doubt = fate == Fate::unknown;

  if (parcel.newer_priority) {
    priority_ = parcel.newer_priority;
    may_believe(priority_->before);
    may_believe(change.after);
  } else if (parcel.states_priority && !in_doubt) {
    if (!priority_) stale_emergency_ = stale_peril_ = false;
  } else if (parcel.states_priority && !priority_) {
    priority_ = parcel.change;
  } else if (parcel.states_second && in_doubt) {
    add_second(parcel.change);
  }

  if (parcel.newer_alert) {
    alerts_[change.alert->owner] = parcel.newer_alert;
  } else if (parcel.states_alert && in_doubt) {
    alerts_[change.alert->owner] = parcel.change;
  }
}

mcptt::Body News::body_of(const Parcel& parcel, bool in_dialog) const {
  const Change& change = *parcel.change;
  mcptt::Body body;
  mcptt::Info& info = body.info.emplace();
  info.calling_user = change.by;

  if (parcel.states_priority) {
    if (stale_peril_) info.imminent_peril = false;
    // 6.3.3.1.15 step 8b: the re-INVITE that ends a peril denies an emergency as well.
    if (stale_emergency_ || (in_dialog && change.after == Priority::normal)) info.emergency = false;
    if (change.after == Priority::normal && change.before == Priority::emergency) {
      info.emergency = false;
    }
  }
  if (parcel.states_priority || parcel.states_second) {
    if (change.after == Priority::imminent_peril) info.imminent_peril = true;
    if (change.after == Priority::emergency) {
      info.emergency = true;
      info.alert = false;
    }
  }
  if (parcel.states_alert) {
    const Change::Alert& alert = *change.alert;
    info.alert = alert.active;
    info.organisation = alert.organisation;
    body.location = alert.location;
    if (alert.owner_named) info.originated_by = alert.owner;
  }
  return body;
}

}  // namespace iwf::controlling
