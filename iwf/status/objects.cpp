#include "iwf/status/objects.hpp"

#include <cmath>
#include <nlohmann/json.hpp>

#include "iwf/status/event_text.hpp"

namespace iwf::status {
namespace {

Json list_of(const std::vector<McpttId>& users) {
  auto list = Json::array();
  for (const auto& user : users) list.push_back(user.str());
  return list;
}

Json list_of(const std::vector<AlertView>& alerts) {
  auto list = Json::array();
  for (const auto& alert : alerts) {
    Json object{{"user", alert.user.str()}};
    if (alert.position) add_position(object, *alert.position);
    if (alert.since != WallTime()) object["since"] = utc_text(alert.since);
    list.push_back(std::move(object));
  }
  return list;
}

}  // namespace

std::string line_of(const Json& object) {
  return object.dump(-1, ' ', true, Json::error_handler_t::replace) + '\n';
}

/// To a tenth of a metre, which is finer than the coding.
void add_position(Json& object, const Position& position) {
  const auto rounded = [](double degrees) { return std::round(degrees * 1e6) / 1e6; };
  object["latitude"] = rounded(position.latitude());
  object["longitude"] = rounded(position.longitude());
}

Json object_of(const GroupView& group) {
  return {{"id", group.id.str()},
          {"adapter", group.adapter},
          {"talkgroup", number(group.talkgroup)},
          {"role", group.role},
          {"call", group.call},
          {"emergency", group.emergency},
          {"imminent_peril", group.imminent_peril},
          {"alerts", list_of(group.alerts)},
          {"undelivered", group.undelivered},
          {"initiators", list_of(group.initiators)},
          {"affiliation", group.affiliation},
          {"alert_details", list_of(group.alert_details)},
          {"name", group.name},
          {"talker", group.talker.str()}};
}

Json object_of(const CallView& call) {
  Json object{{"type", call.type},
              {"state", call.state},
              {"role", call.role},
              {"adapter", call.adapter},
              {"priority", mcptt::name(call.priority)},
              {"caller", call.caller.str()}};
  if (call.since) object["since"] = utc_text(*call.since);
  if (call.group) {
    object.update({{"group", call.group->str()}, {"talkgroup", number(call.talkgroup)}});
  } else {
    object.update({{"radio", number(call.radio)},
                   {"target", number(call.target)},
                   {"user", call.user.str()},
                   {"emergency", call.emergency},
                   {"emergency_call", call.emergency_call},
                   {"alert", call.alert},
                   {"alerts", list_of(call.alerts)},
                   {"undelivered", call.undelivered}});
  }
  return object;
}

Json object_of(const Event& event, std::chrono::system_clock::time_point time) {
  Json object{{"time", utc_text(time)},
              {"severity", name(event.severity)},
              {"kind", event.kind},
              {"text", event.text}};
  if (event.group) object["group"] = event.group->str();
  if (event.radio) object["radio"] = number(*event.radio);
  if (!event.call_id.empty()) object["call_id"] = event.call_id;
  for (const auto& detail : event.details) {
    std::visit([&](const auto& value) { object[std::string(detail.name)] = value; }, detail.value);
  }
  return object;
}

Json rows_of(const std::vector<IncidentView>& incidents) {
  auto rows = Json::array();
  for (const auto& incident : incidents) {
    Json row{{"kind", incident.kind},
             {"user", incident.user.str()},
             {"name", incident.name},
             {"adapter", incident.adapter},
             {"delivered", incident.delivered}};
    if (incident.radio) row["radio"] = number(*incident.radio);
    if (incident.group) {
      row["group"] = incident.group->str();
      row["group_name"] = incident.group_name;
      row["talkgroup"] = number(incident.talkgroup);
    } else {
      row["other"] = incident.other.str();
    }
    if (incident.position) add_position(row, *incident.position);
    if (incident.since != WallTime()) row["since"] = utc_text(incident.since);
    rows.push_back(std::move(row));
  }
  return rows;
}

Json rows_of(const std::vector<PeerView>& peers) {
  auto rows = Json::array();
  for (const auto& peer : peers) {
    rows.push_back({{"name", peer.name},
                    {"address", peer.address},
                    {"ip", peer.ip},
                    {"transport", peer.transport},
                    {"state", peer.state},
                    {"in_use", peer.in_use},
                    {"cause", peer.cause}});
  }
  return rows;
}

Json rows_of(const std::vector<AdapterView>& adapters) {
  auto rows = Json::array();
  for (const auto& adapter : adapters) {
    rows.push_back({{"name", adapter.name}, {"up", adapter.up}, {"detail", adapter.detail}});
  }
  return rows;
}

Json rows_of(const std::vector<PastEvent>& history) {
  auto rows = Json::array();
  for (const auto& past : history) rows.push_back(object_of(past.event, past.time));
  return rows;
}

}  // namespace iwf::status
