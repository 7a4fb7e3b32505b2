// The states, for a restart of the gateway or of the radio side.
#include "iwf/participating/group_state.hpp"

namespace iwf::participating {
namespace {

bool holds_alert(const Radio& radio) {
  const auto state = radio.mea.state();
  return state == mcptt::Mea::initiated || state == mcptt::Mea::cancel_pending;
}

}  // namespace

bool GroupState::is_radios_alert(const McpttId& user) const {
  return std::any_of(radios_.begin(), radios_.end(), [&](const auto& entry) {
    return entry.second.id == user && holds_alert(entry.second);
  });
}

void GroupState::on_link(bool up) {
  if (!up) return reporter_.link_lost();
  std::vector<radio::AlertChange> standing;
  for (const auto& [user, alert] : alerts_) {
    if (!is_radios_alert(user)) standing.push_back({user, true, alert.position});
  }
  reporter_.link_restored(standing);
}

void GroupState::date_alert(const McpttId& user, WallTime asked) {
  const auto alert = alerts_.find(user);
  if (alert != alerts_.end()) alert->second.since = std::min(alert->second.since, asked);
}

void GroupState::date_priority(const McpttId& user, WallTime asked) {
  if (raised_by_ == user) since_ = std::min(since_, asked);
}

std::vector<IncidentView> GroupState::incidents() const {
  std::vector<IncidentView> rows;
  const auto add = [&](std::string_view kind, const McpttId& user, std::optional<RadioId> radio,
                       WallTime since) {
    const auto alert = alerts_.find(user);
    rows.push_back({.kind = kind,
                    .user = user,
                    .radio = radio,
                    .position = alert == alerts_.end() ? std::nullopt : alert->second.position,
                    .since = since,
                    .delivered = true});
  };
  // Radios with no ID of their own share the gateway's, so each needs its row.
  const auto add_each = [&](std::string_view kind, const McpttId& user, WallTime since,
                            const auto& holds) {
    bool named = false;
    for (const auto& [number, radio] : radios_) {
      if (!holds(radio)) continue;
      add(kind, radio.id, number, since);
      named = named || radio.id == user;
    }
    if (!named) add(kind, user, std::nullopt, since);
  };
  if (priority() != Priority::normal) {
    add_each(name(priority()), raised_by_, since_, [&](const Radio& radio) {
      return in_emergency() ? radio.megc == mcptt::Megc::granted : radio.initiator;
    });
  }
  for (const auto& [user, alert] : alerts_) {
    add_each("alert", user, alert.since,
             [&id = user](const Radio& radio) { return radio.id == id && holds_alert(radio); });
  }
  return rows;
}

GroupRecord GroupState::record(const GroupId& id) const {
  GroupRecord record{id, in_emergency(), in_peril()};
  if (priority() != Priority::normal) {
    record.since = since_;
    record.raised_by = raised_by_;
  }
  for (const auto& [user, alert] : alerts_)
    record.alerts.push_back({user, alert.position, alert.since});
  for (const auto& [number, radio] : radios_) {
    const RadioRecord kept{number, radio.user->mes == mcptt::Mes::set, holds_alert(radio),
                           radio.megc == mcptt::Megc::granted, radio.migc == mcptt::Migc::granted};
    if (kept.alert || kept.emergency_call || kept.peril_call) record.radios.push_back(kept);
  }
  return record;
}

void GroupState::restore(const GroupRecord& record, Roster& roster, radio::Channel channel,
                         Time now) {
  using mcptt::Trigger;
  if (record.emergency) meg.fire(Trigger::raised_by_peer);
  if (record.peril) mig.fire(Trigger::raised_by_peer);
  for (const RadioRecord& kept : record.radios) {
    Radio& radio = roster.heard(channel, kept.radio);
    if (kept.in_emergency) radio.user->mes.fire(Trigger::request_sent);
    if (kept.alert) radio.mea.fire(Trigger::request_accepted);
    if (kept.emergency_call) radio.megc.fire(Trigger::request_accepted);
    if (kept.peril_call) radio.migc.fire(Trigger::request_accepted);
    radio.initiator = kept.peril_call;
    // The next press of its button is not a repeat, however soon after the machine's start.
    radio.alert_accepted = now - 24h;
  }
  for (const AlertRecord& kept : record.alerts) {
    alerts_[kept.user] = {kept.position, now, kept.since, !is_radios_alert(kept.user)};
    if (alerts_[kept.user].shown) reporter_.alert(kept.user, true, kept.position);
  }
  announce(record.raised_by);
  since_ = record.since;
}

}  // namespace iwf::participating
