// What a group keeps across a restart.
#include "iwf/controlling/group.hpp"

namespace iwf::controlling {

void Group::count_behind(bool behind) {
  members_behind_ += behind ? 1 : -1;
  if (members_behind_ > 1 || (members_behind_ == 1 && !behind)) return;
  reporter_.keep();
}

/// An end is remembered until every member has been told of it.
void Group::note_ends(const Change& change) {
  if (members_behind_ == 0) ends_ = {};
  if (change.moves_priority()) {
    ends_.emergency = ends_.emergency || change.before == Priority::emergency;
    ends_.peril = ends_.peril || change.before == Priority::imminent_peril;
  }
  if (change.alert && !change.alert->active) ends_.alerts.insert(change.alert->owner);
  reporter_.keep();
}

GroupRecord Group::record() const {
  GroupRecord record = radio_side_.record(settings_.id);
  record.initiators.assign(state_.initiators.begin(), state_.initiators.end());
  for (AlertRecord& kept : record.alerts) {
    const auto found = state_.alerts.find(kept.user);
    if (found == state_.alerts.end()) continue;
    const Change::Alert& alert = found->second->alert.value();
    kept.organisation = alert.organisation;
    if (alert.location) kept.location = alert.location->source;
  }
  // Members who have refused an alert are not behind, but a restart must not take it for heard.
  const bool unheard_alert = unheard_.size() > unheard_.count(McpttId());
  record.untold = members_behind_ > 0 || unheard_alert;
  if (members_behind_ == 0) return record;
  record.emergency_ended = ends_.emergency;
  record.peril_ended = ends_.peril;
  record.alerts_ended.assign(ends_.alerts.begin(), ends_.alerts.end());
  return record;
}

void Group::restore(const GroupRecord& record) {
  radio_side_.restore(record, services_.roster, settings_.channel, services_.scheduler.now());
  const McpttId& gateway = services_.settings.gateway_id;
  const auto tell = [&](const Change& what) {
    const auto change = std::make_shared<const Change>(what);
    if (what.alert) state_.apply(change);
    for (Member& member : members_) {
      if (!member.affiliated || !record.untold) continue;
      what.alert ? member.news.add_alert(change, false) : member.news.add_priority(change, false);
    }
  };
  if (record.emergency_ended) tell({gateway, Priority::emergency});
  if (record.peril_ended) tell({gateway, Priority::imminent_peril});
  for (const McpttId& owner : record.alerts_ended) {
    tell({.by = gateway, .alert = Change::Alert{.owner = owner, .owner_named = true}});
  }
  for (const AlertRecord& kept : record.alerts) {
    Change::Alert alert{kept.user, true, std::nullopt, kept.organisation};
    if (kept.position || !kept.location.empty()) {
      alert.location = {.position = kept.position, .source = kept.location};
    }
    tell({.by = kept.user, .alert = std::move(alert)});
    if (services_.directory.serves(kept.user) && (record.untold || affiliated() == 0)) {
      unheard_.emplace(kept.user, false);
    }
  }

  // TNG2 starts from zero, since nothing says for sure how long the gateway was down.
  if (const Priority priority = radio_side_.priority(); priority != Priority::normal) {
    apply({record.raised_by.empty() ? gateway : record.raised_by, Priority::normal, priority},
          nullptr, true);
    const auto is_radio = [this](const McpttId& id) { return services_.directory.serves(id); };
    if (is_radio(record.raised_by) || std::ranges::any_of(record.initiators, is_radio))
      unheard_.emplace(McpttId(), false);
    state_.initiators = {record.initiators.begin(), record.initiators.end()};
    services_.media.cue(settings_.channel, cue::Initiators{record.initiators});
  }
  ends_ = {record.emergency_ended,
           record.peril_ended,
           {record.alerts_ended.begin(), record.alerts_ended.end()}};
  for (Member& member : members_) member.advance();
  reporter_.keep();
  review();

  // The group was homed at a peer when these were stored.
  for (const RequestRecord& kept : record.undelivered) {
    on_radio(
        {settings_.channel, kept.radio, kept.action, kept.priority, kept.alert, kept.position});
  }
}

}  // namespace iwf::controlling
