#include "iwf/participating/group_state.hpp"

namespace iwf::participating {

using mcptt::Mea;
using mcptt::Meg;
using mcptt::Mig;
using mcptt::Trigger;

bool GroupState::in_emergency() const {
  return meg == Meg::in_progress || meg == Meg::cancel_pending;
}

bool GroupState::in_peril() const {
  return mig == Mig::in_progress || mig == Mig::cancel_pending;
}

Priority GroupState::priority() const {
  if (in_emergency()) return Priority::emergency;
  return in_peril() ? Priority::imminent_peril : Priority::normal;
}

std::vector<McpttId> GroupState::alerts() const {
  std::vector<McpttId> users;
  users.reserve(alerts_.size());
  for (const auto& [user, alert] : alerts_) users.push_back(user);
  return users;
}

std::vector<AlertView> GroupState::alert_details() const {
  std::vector<AlertView> rows;
  rows.reserve(alerts_.size());
  for (const auto& [user, alert] : alerts_) rows.push_back({user, alert.position, alert.since});
  return rows;
}

bool GroupState::has_alert(const McpttId& user, const std::optional<Position>& position) const {
  const auto found = alerts_.find(user);
  return found != alerts_.end() && (!position || position == found->second.position);
}

bool GroupState::shares_alert(const Radio& radio) const {
  return std::any_of(radios_.begin(), radios_.end(), [&](const auto& entry) {
    const Radio& other = entry.second;
    return &other != &radio && other.id == radio.id && other.mea == Mea::initiated;
  });
}

void GroupState::emergency_began() {
  meg.fire(Trigger::raised_by_peer);
  // TS 24.379 6.2.8.1.4: an emergency takes the place of an imminent peril.
  mig.fire(Trigger::superseded);
  for (auto& [number, radio] : radios_) radio.migc.fire(Trigger::superseded);
}

void GroupState::emergency_ended() {
  meg.fire(Trigger::ended_by_peer);
  for (auto& [number, radio] : radios_) radio.megc.fire(Trigger::ended_by_peer);
}

void GroupState::peril_began() {
  mig.fire(Trigger::raised_by_peer);
}

void GroupState::peril_ended() {
  mig.fire(Trigger::ended_by_peer);
  for (auto& [number, radio] : radios_) radio.migc.fire(Trigger::ended_by_peer);
}

void GroupState::alert_began(const McpttId& user, const std::optional<Position>& position,
                             Time now) {
  if (has_alert(user, position)) return;
  // A peer that tells every member echoes a radio's alert before it answers it.
  for (const auto& [number, radio] : radios_) {
    if (radio.id == user && radio.mea == Mea::confirm_pending) {
      echoed_[user] = {position, now};
      return;
    }
  }
  alerts_[user].position = position;
  alerts_[user].told = now;
  alerts_[user].shown = true;
  reporter_.alert(user, true, position);
}

void GroupState::alert_repeated(const McpttId& user, const std::optional<Position>& position,
                                Time since, Time now) {
  if (!has_alert(user, position)) return;
  Alert& alert = alerts_.at(user);
  if (alert.told > since) return;
  alert.told = now;
  alert.shown = true;
  reporter_.alert(user, true, position);
}

void GroupState::alert_ended(const McpttId& user) {
  echoed_.erase(user);
  bool asked_for = false;
  for (auto& [number, radio] : radios_) {
    if (radio.id != user) continue;
    asked_for = asked_for || radio.mea == Mea::cancel_pending;
    radio.mea.fire(Trigger::ended_by_peer);
  }
  const auto ended = alerts_.extract(user);
  if (!ended) return;
  if (!asked_for || ended.mapped().shown) return reporter_.alert(user, false, std::nullopt);
  untold_.insert(user);
}

void GroupState::alert_accepted(Radio& radio, const std::optional<Position>& position, Time now) {
  radio.mea.fire(Trigger::request_accepted);
  radio.alert_accepted = now;
  echoed_.erase(radio.id);
  auto& known = alerts_[radio.id];
  if (position) known.position = position;
}

void GroupState::alert_cancelled(Radio& radio) {
  radio.mea.fire(Trigger::cancel_accepted);
  if (!shares_alert(radio)) {
    const auto ended = alerts_.extract(radio.id);
    if (ended && ended.mapped().shown) reporter_.alert(radio.id, false, std::nullopt);
  }
  untold_.erase(radio.id);
  echoed_.erase(radio.id);
}

void GroupState::alert_cancel_failed(Radio& radio) {
  radio.mea.fire(Trigger::cancel_refused);
  if (untold_.erase(radio.id) != 0 && !alerts_.contains(radio.id)) {
    reporter_.alert(radio.id, false, std::nullopt);
  }
}

void GroupState::announce(const McpttId& by) {
  for (const auto& [user, echo] : std::exchange(echoed_, {})) {
    alert_began(user, echo.position, echo.told);
  }
  for (auto& [number, radio] : radios_) {
    if (radio.user->mes == mcptt::Mes::set) radio.user->settle();
    if (!in_peril()) radio.initiator = false;
  }
  if (std::exchange(announced_, priority()) != priority()) {
    since_ = wall_time();
    raised_by_ = by;
  }
  reporter_.keep();
  reporter_.priority(priority(), by);
}

}  // namespace iwf::participating
