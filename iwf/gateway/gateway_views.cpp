// What an operator sees of the gateway.
#include <fmt/core.h>

#include "iwf/gateway/gateway.hpp"

namespace iwf {

std::string line_name(RadioId radio, const McpttId& user) {
  return fmt::format("private line of radio {} and {}", number(radio), user.str());
}

std::vector<AlarmView> Gateway::alarms() const {
  auto rows = alarms_.view();
  const auto add = [&](std::string name, std::size_t failing) {
    rows.push_back({std::move(name), fmt::format("undelivered calls for help: {}", failing)});
  };
  for (const auto& [channel, route] : routes_) {
    const auto failing = route.visit([](auto& group) { return group.failing(); });
    if (failing > 0) add("group " + route.settings.id.str(), failing);
  }
  for (const auto* line : private_.lines()) {
    if (line->failing() > 0) add(line_name(line->radio().number, line->user().id), line->failing());
  }
  return rows;
}

std::vector<GroupView> Gateway::groups() const {
  std::vector<GroupView> rows;
  rows.reserve(routes_.size());
  for (const auto& settings : services_.settings.groups) {
    const Route& route = routes_.at(settings.channel);
    GroupView& row = rows.emplace_back(route.visit([](auto& group) { return group.view(); }));
    row.affiliation = client_.state(settings);
    row.name = settings.name;
    row.talker = route.talker;
  }
  return rows;
}

std::vector<CallView> Gateway::calls() const {
  std::vector<CallView> rows = private_.view();
  for (const auto& [channel, route] : routes_) {
    CallView call = route.visit([](auto& group) { return group.call_view(); });
    if (call.state != "none") rows.push_back(std::move(call));
  }
  return rows;
}

std::vector<IncidentView> Gateway::incidents() const {
  std::vector<IncidentView> rows;
  const auto add = [&](IncidentView row, AdapterId adapter) -> IncidentView& {
    const AdapterView& link = links_.at(number(adapter));
    row.adapter = link.name;
    if (!row.radio) row.radio = directory_.radio_of(adapter, row.user);
    if (row.radio) {
      row.name = directory_.name_of(adapter, *row.radio);
      const auto& positions = tracker_.positions();
      if (const auto* fix = positions.usable(positions.key_of(adapter, *row.radio)))
        row.position = fix->position;
    } else {
      row.delivered = link.up;
    }
    return rows.emplace_back(std::move(row));
  };
  for (const auto& [channel, route] : routes_) {
    for (auto& found : route.visit([](auto& group) { return group.incidents(); })) {
      IncidentView& row = add(std::move(found), channel.adapter);
      row.group = route.settings.id;
      row.group_name = route.settings.name;
      row.talkgroup = channel.talkgroup;
    }
  }
  for (const auto* line : private_.lines()) {
    for (auto& found : line->incidents()) {
      IncidentView& row = add(std::move(found), line->channel().adapter);
      row.other = row.user == line->user().id ? line->radio().id : line->user().id;
    }
  }
  std::ranges::stable_sort(rows, {}, [](const IncidentView& row) {
    return std::tuple(row.kind != "emergency", row.kind != "alert", row.since);
  });
  return rows;
}

std::string Gateway::name_of(const McpttId& user) const {
  for (std::size_t at = 0; at < links_.size(); ++at) {
    if (const auto radio = directory_.radio_of(AdapterId{at}, user))
      return directory_.name_of(AdapterId{at}, *radio);
  }
  return {};
}

}  // namespace iwf
