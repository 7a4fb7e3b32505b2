// The commands that list what the gateway holds.
#include <map>
#include <nlohmann/json.hpp>

#include "iwf/status/commands.hpp"

namespace iwf::status {

Reply list_groups(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& group : sources.overview.groups()) rows.push_back(object_of(group));
  return {line_of({{"ok", true}, {"groups", std::move(rows)}})};
}

Reply list_radios(const Sources& sources, const Json& /*request*/) {
  std::map<std::pair<std::string, RadioId>, PositionView> places;
  for (const auto& place : sources.overview.positions())
    places[{place.adapter, place.radio}] = place;
  auto rows = Json::array();
  for (const auto& radio : sources.overview.radios()) {
    rows.push_back({{"radio", number(radio.radio)},
                    {"adapter", radio.adapter},
                    {"talkgroup", number(radio.talkgroup)},
                    {"id", radio.id.str()},
                    {"emergency_state", radio.emergency_state},
                    {"alert", radio.alert},
                    {"emergency_call", radio.emergency_call},
                    {"imminent_peril_call", radio.imminent_peril_call},
                    {"name", radio.name}});
    const auto place = places.find({radio.adapter, radio.radio});
    if (place == places.end()) continue;
    add_position(rows.back(), place->second.position);
    rows.back()["position_age_ms"] = place->second.age / 1ms;
  }
  return {line_of({{"ok", true}, {"radios", std::move(rows)}})};
}

Reply list_calls(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& call : sources.overview.calls()) rows.push_back(object_of(call));
  return {line_of({{"ok", true}, {"calls", std::move(rows)}})};
}

Reply list_locations(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& place : sources.overview.positions()) {
    rows.push_back(
        {{"radio", number(place.radio)}, {"adapter", place.adapter}, {"id", place.id.str()}});
    add_position(rows.back(), place.position);
    rows.back()["age_ms"] = place.age / 1ms;
  }
  return {line_of({{"ok", true}, {"locations", std::move(rows)}})};
}

Reply list_counters(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& count : sources.overview.counts()) {
    rows.push_back({{"name", count.name}, {"value", count.value}, {"meaning", count.meaning}});
  }
  return {line_of({{"ok", true}, {"counters", std::move(rows)}})};
}

Reply list_alarms(const Sources& sources, const Json& /*request*/) {
  auto rows = Json::array();
  for (const auto& alarm : sources.overview.alarms())
    rows.push_back({{"name", alarm.name}, {"text", alarm.text}});
  return {line_of({{"ok", true}, {"alarms", std::move(rows)}})};
}

Reply list_peers(const Sources& sources, const Json& /*request*/) {
  return {line_of({{"ok", true}, {"peers", rows_of(sources.overview.peers())}})};
}

Reply list_adapters(const Sources& sources, const Json& /*request*/) {
  auto rows = sources.controls ? rows_of(sources.controls->adapters()) : Json::array();
  return {line_of({{"ok", true}, {"adapters", std::move(rows)}})};
}

Reply list_alerts(const Sources& sources, const Json& /*request*/) {
  return {line_of({{"ok", true}, {"alerts", rows_of(sources.overview.incidents())}})};
}

}  // namespace iwf::status
