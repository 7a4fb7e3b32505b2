// What an operator sees of a group, and does to it.
#include "iwf/controlling/group.hpp"

namespace iwf::controlling {

std::size_t Group::undelivered() const {
  if (!call_ || !call_->setup) return 0;
  return std::ranges::count_if(call_->setup->radios, [](const auto& waiter) {
    return waiter.first.priority != Priority::normal;
  });
}

std::size_t Group::failing() const {
  const bool deserted = (!unheard_.empty() || !unheard_seconds_.empty()) && affiliated() == 0;
  std::size_t unheard = 0;
  for (const auto& [subject, failed] : unheard_) unheard += failed || deserted ? 1 : 0;
  for (const auto& [radio, second] : unheard_seconds_) unheard += second.failed || deserted ? 1 : 0;
  return std::max(counted(Presence::invited) == 0 ? undelivered() : 0, unheard);
}

GroupView Group::view() const {
  return {settings_.id,
          services_.settings.adapter(settings_.channel.adapter).name,
          settings_.channel.talkgroup,
          "controlling",
          counted(Presence::joined) > 0,
          radio_side_.meg.name(),
          radio_side_.mig.name(),
          radio_side_.alerts(),
          std::max(undelivered(), unheard_.size() + unheard_seconds_.size()),
          {state_.initiators.begin(), state_.initiators.end()},
          {},
          failing(),
          radio_side_.alert_details()};
}

std::vector<IncidentView> Group::incidents() const {
  auto rows = radio_side_.incidents();
  for (const McpttId& user : state_.initiators) {
    const auto shows = [&](const IncidentView& row) {
      return row.kind != "alert" && row.user == user;
    };
    if (rows.empty() || std::ranges::any_of(rows, shows)) continue;
    rows.push_back({.kind = name(state_.priority), .user = user, .since = rows.front().since});
  }
  for (IncidentView& row : rows) {
    row.delivered = row.kind == "alert"
                        ? !unheard_.contains(row.user)
                        : !unheard_.contains(McpttId()) && !unheard_seconds_.contains(row.user);
  }
  return rows;
}

/// The operator of the controlling function needs no right. Members see the gateway's ID.
void Group::cancel(const CancelOrder& order, CancelReceipt& receipt) {
  const McpttId& gateway = services_.settings.gateway_id;
  reporter_.concerning({});
  if ((order.emergency && state_.priority == Priority::emergency) ||
      (order.peril && state_.priority == Priority::imminent_peril)) {
    apply({gateway, state_.priority, Priority::normal}, nullptr, false);
    ++receipt.done;
  }

  std::set<McpttId> owners;
  for (const auto& [owner, change] : state_.alerts) {
    if (order.covers(owner, std::nullopt)) owners.insert(owner);
  }
  for (const auto& [number, radio] : radio_side_.radios()) {
    if (radio.mea == mcptt::Mea::initiated && order.covers(radio.id, number))
      owners.insert(radio.id);
  }
  for (const McpttId& owner : owners) {
    apply({gateway, state_.priority, state_.priority, false,
           Change::Alert{.owner = owner, .owner_named = true}},
          nullptr, false);
    ++receipt.done;
  }
  review();
}

}  // namespace iwf::controlling
