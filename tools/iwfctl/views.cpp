#include "tools/iwfctl/views.hpp"

#include <fmt/format.h>

#include <array>
#include <map>
#include <nlohmann/json.hpp>
#include <span>

#include "iwf/status/moment.hpp"
#include "mcptt/text.hpp"
#include "tools/iwfctl/table.hpp"

namespace iwf::ctl {
namespace {

struct Column {
  const char* field;
  const char* heading;
  /// Makes the cell's value from the whole row, where the field alone will not do.
  Object (*make)(const Object& row, const char* field) = nullptr;
};

/// Five decimals are about a metre, as the coding is.
Object degrees_in(const Object& row, const char* field) {
  return fmt::format("{:.5f}", row.at(field).get<double>());
}

Object seconds_in(const Object& row, const char* field) {
  return fmt::format("{}s", row.at(field).get<std::int64_t>() / 1000);
}

std::string place_of(const Object& alert) {
  if (!alert.contains("latitude")) return "";
  return fmt::format("({:.5f},{:.5f})", alert.at("latitude").get<double>(),
                     alert.at("longitude").get<double>());
}

Object alerts_of_call(const Object& call, const char* field) {
  TableRow cells;
  for (const auto& alert : call.value(field, Object::array())) {
    cells.push_back(alert.at("user").get<std::string>() + place_of(alert));
  }
  return cells;
}

/// An older daemon sends no details, and no alert may be hidden for that.
Object alerts_of_group(const Object& group, const char* field) {
  std::map<std::string, std::string> places;
  for (const auto& alert : group.value("alert_details", Object::array())) {
    places[alert.at("user").get<std::string>()] = place_of(alert);
  }
  auto cells = group.value(field, TableRow());
  for (auto& user : cells) user += places[user];
  return cells;
}

Object group_or(const Object& call, const char* field) {
  return call.value("group", call.value(field, Object()));
}

Object talkgroup_or(const Object& call, const char* field) {
  return call.value("talkgroup", call.value(field, Object()));
}

/// An undelivered call for help must stand out from the rest.
Object delivery_of(const Object& alert, const char* field) {
  return alert.at(field) == true ? "yes" : "NO";
}

Object who_raised(const Object& alert, const char* field) {
  // Radio 0 is unidentified, and goes by the gateway's ID.
  if (alert.value("radio", 1U) == 0) return "unidentified";
  return alert.value("radio", alert.at(field));
}

Object where_raised(const Object& alert, const char* field) {
  if (!alert.contains("group")) return "private:" + alert.value("other", "");
  const std::string name = alert.value("group_name", "");
  return alert.value(field, "") + (name.empty() ? "" : " (" + name + ")");
}

Object position_in(const Object& alert, const char* /*field*/) {
  const std::string place = place_of(alert);
  return place.empty() ? place : place.substr(1, place.size() - 2);
}

Object age_in(const Object& row, const char* field) {
  return age_of(row.value(field, ""));
}

constexpr auto alert_columns = std::to_array<Column>({
    {"kind", "KIND"},
    {"user", "WHO", who_raised},
    {"name", "NAME"},
    {"group", "GROUP", where_raised},
    {"latitude", "POSITION", position_in},
    {"since", "FOR", age_in},
    {"delivered", "DELIVERED", delivery_of},
});

constexpr auto call_columns = std::to_array<Column>({
    {"type", "TYPE"},
    {"state", "STATE"},
    {"priority", "PRIORITY"},
    {"role", "ROLE"},
    {"adapter", "ADAPTER"},
    {"radio", "RADIO"},
    {"target", "NUMBER", talkgroup_or},
    {"user", "GROUP-OR-USER", group_or},
    {"caller", "CALLER"},
    {"since", "SINCE"},
    {"emergency", "EMERGENCY"},
    {"undelivered", "UNDELIVERED"},
    {"alerts", "ALERTS", alerts_of_call},
});

constexpr auto location_columns = std::to_array<Column>({
    {"radio", "RADIO"},
    {"adapter", "ADAPTER"},
    {"id", "ID"},
    {"latitude", "LATITUDE", degrees_in},
    {"longitude", "LONGITUDE", degrees_in},
    {"age_ms", "AGE", seconds_in},
});

constexpr auto group_columns = std::to_array<Column>({
    {"id", "GROUP"},
    {"adapter", "ADAPTER"},
    {"talkgroup", "TALKGROUP"},
    {"role", "ROLE"},
    {"affiliation", "AFFILIATION"},
    {"call", "CALL"},
    {"emergency", "EMERGENCY"},
    {"imminent_peril", "IMMINENT-PERIL"},
    {"undelivered", "UNDELIVERED"},
    {"alerts", "ALERTS", alerts_of_group},
    {"talker", "TALKER"},
    {"name", "NAME"},
});

constexpr auto radio_columns = std::to_array<Column>({
    {"radio", "RADIO"},
    {"adapter", "ADAPTER"},
    {"talkgroup", "TALKGROUP"},
    {"id", "ID"},
    {"emergency_state", "IN-EMERGENCY"},
    {"alert", "ALERT"},
    {"emergency_call", "EMERGENCY-CALL"},
    {"imminent_peril_call", "IMMINENT-PERIL-CALL"},
    {"name", "NAME"},
});

constexpr auto counter_columns =
    std::to_array<Column>({{"name", "COUNTER"}, {"value", "VALUE"}, {"meaning", "MEANING"}});

constexpr auto alarm_columns = std::to_array<Column>({{"name", "ALARM"}, {"text", "CAUSE"}});

constexpr auto peer_columns = std::to_array<Column>({
    {"name", "PEER"},
    {"address", "ADDRESS"},
    {"ip", "IP"},
    {"transport", "TRANSPORT"},
    {"state", "STATE"},
    {"in_use", "IN-USE"},
    {"cause", "CAUSE"},
});

constexpr auto history_columns = std::to_array<Column>(
    {{"time", "TIME"}, {"kind", "KIND"}, {"group", "GROUP"}, {"radio", "RADIO"}, {"text", "TEXT"}});

constexpr auto adapter_columns =
    std::to_array<Column>({{"name", "ADAPTER"}, {"up", "UP"}, {"detail", "DETAIL"}});

}  // namespace

std::string cell_of(const Object& value) {
  std::string text;
  if (value.is_boolean()) {
    text = value.get<bool>() ? "yes" : "no";
  } else if (value.is_array()) {
    text = fmt::format("{}", fmt::join(value.get<TableRow>(), ","));
  } else if (!value.is_null()) {
    text = value.is_string() ? value.get<std::string>() : value.dump();
  }
  return text.empty() ? "-" : mcptt::text::printable(text);
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string age_of(const std::string& time) {
  const WallTime now = wall_time();
  const auto then = status::parse_moment(time, now, status::DayEnd::first);
  if (!then) return "";
  const auto age = now - std::min(*then, now);
  if (age < 1min) return fmt::format("{}s", age / 1s);
  if (age < 1h) return fmt::format("{}m{:02}s", age / 1min, age % 1min / 1s);
  if (age < 24h) return fmt::format("{}h{:02}m", age / 1h, age % 1h / 1min);
  return fmt::format("{}d{:02}h", age / 24h, age % 24h / 1h);
}

std::string table_of(std::string_view command, const Object& items) {
  const std::map<std::string_view, std::span<const Column>> tables{
      {"groups", group_columns},     {"radios", radio_columns}, {"peers", peer_columns},
      {"counters", counter_columns}, {"alarms", alarm_columns}, {"adapters", adapter_columns},
      {"history", history_columns},  {"calls", call_columns},   {"locations", location_columns},
      {"alerts", alert_columns}};
  const auto columns = tables.at(command);
  std::vector<TableRow> rows(1);
  for (const auto& column : columns) rows.back().emplace_back(column.heading);
  for (const auto& item : items) {
    auto& row = rows.emplace_back();
    for (const auto& column : columns) {
      row.push_back(cell_of(column.make ? column.make(item, column.field)
                                        : item.value(column.field, Object())));
    }
  }
  return aligned(rows);
}

}  // namespace iwf::ctl
