// Which groups there are: at the start, from the journal, and after a reload.
#include "iwf/gateway/gateway.hpp"

namespace iwf {

void Gateway::add_group(const GroupSettings& settings) {
  Route& route = routes_.emplace(settings.channel, Route{settings}).first->second;
  client_.add(settings);
  if (!settings.home) {
    route.group = &controlling_.add(route.settings);
    return;
  }
  participating::Group& group = participating_.add(route.settings);
  group.may_join(!draining_);
  group.on_refused = [this, &route](const McpttId& user, const auto& response) {
    client_.refused(route.settings, user, response);
  };
  route.group = &group;
}

void Gateway::remove_group(radio::Channel channel) {
  const Route& route = routes_.at(channel);
  route.visit([](auto& group) { group.release("the configuration has changed"); });
  // Should it come back, its members must not have to affiliate again.
  const auto& listed = route.settings.affiliated;
  for (const Membership::Seat& seat : controlling_.seats(route.settings.id)) {
    if (seat.affiliated == (std::ranges::find(listed, seat.member) != listed.end())) continue;
    unplaced_.affiliations.push_back({route.settings.id, seat.member, seat.affiliated});
  }
  client_.remove(route.settings);
  route.settings.home ? participating_.remove(route.settings.id)
                      : controlling_.remove(route.settings.id);
  roster_.forget(channel);
  routes_.erase(channel);
}

bool Gateway::is_at_rest(radio::Channel channel) const {
  const Route& route = routes_.at(channel);
  const bool silent_chat = route.settings.type == GroupType::chat && route.talker.empty();
  return (!route.engagement() || silent_chat) &&
         route.visit([](auto& group) { return group.at_rest(); });
}

bool Gateway::has_incident(radio::Channel channel) const {
  return !routes_.at(channel).visit([](auto& group) { return group.incidents(); }).empty();
}

void Gateway::follow_settings() {
  const Settings& settings = services_.settings;
  directory_.follow_settings();
  roster_.follow_directory();
  controlling_.read_users();
  private_.follow_settings();
  sessions_.limit_to(settings.most_dialogs);

  std::set<radio::Channel> gone;
  for (const auto& [channel, route] : routes_) gone.insert(channel);
  for (const GroupSettings& group : settings.groups) {
    const auto found = routes_.find(group.channel);
    if (found != routes_.end() && is_same_group(found->second.settings, group))
      gone.erase(group.channel);
  }
  for (const radio::Channel channel : gone) remove_group(channel);

  for (const GroupSettings& group : settings.groups) {
    const auto found = routes_.find(group.channel);
    if (found == routes_.end()) {
      add_group(group);
      const bool up = links_.at(number(group.channel.adapter)).up;
      if (!up) routes_.at(group.channel).visit([](auto& one) { one.on_link(false); });
      continue;
    }
    const GroupSettings before = std::exchange(found->second.settings, group);
    found->second.visit(Overloaded{
        [&](participating::Group& one) { one.may_join(!draining_); },
        [&](controlling::Group& one) { one.follow_settings(before, controlling_.users()); }});
  }
  place_restored();
}

void Gateway::restore(const Records& records) {
  unplaced_.affiliations = records.affiliations;
  for (const GroupRecord& kept : records.groups) {
    keeper_.remember(kept);
    if (!kept.line) {
      unplaced_.groups.push_back(kept);
    } else if (const auto error = private_.restore(kept)) {
      alarms_.raise(line_name(kept.line->radio, kept.line->user),
                    "it has a stored call for help, but " + error->message);
    }
  }
  place_restored();
}

void Gateway::place_restored() {
  std::erase_if(unplaced_.affiliations, [this](const AffiliationRecord& kept) {
    controlling::Group* const group = controlling_.find(kept.group);
    controlling::Member* const member = group ? group->member_for(kept.user) : nullptr;
    if (member && member->user().id == kept.user) member->affiliated = kept.affiliated;
    return group != nullptr;
  });
  std::erase_if(unplaced_.groups, [this](const GroupRecord& kept) {
    const std::string name = "group " + kept.id.str();
    auto* const remote = participating_.find(kept.id);
    auto* const local = controlling_.find(kept.id);
    if (remote || local) {
      alarms_.clear(name);
      remote ? remote->restore(kept) : local->restore(kept);
    } else if (kept.emergency || kept.peril || !kept.alerts.empty() || !kept.undelivered.empty()) {
      alarms_.raise(name, "it has a stored call for help, but is not in the configuration");
    }
    return remote || local;
  });
  follow_restored();
}

}  // namespace iwf
