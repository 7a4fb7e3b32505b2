#include "tools/iwfctl/views.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <nlohmann/json.hpp>
#include <span>

#include "iwf/status/event_text.hpp"
#include "mcptt/text.hpp"

namespace iwf::ctl {
namespace {

using mcptt::text::printable;
using nlohmann::json;
using Row = std::vector<std::string>;

struct Column {
  const char* field;
  const char* heading;
  /// Makes the cell's value from the whole row, where the field alone will not do.
  json (*make)(const json& row, const char* field) = nullptr;
};

/// Five decimals are about a metre, as the coding is.
json degrees_in(const json& row, const char* field) {
  return fmt::format("{:.5f}", row.at(field).get<double>());
}

json seconds_in(const json& row, const char* field) {
  return fmt::format("{}s", row.at(field).get<std::int64_t>() / 1000);
}

std::string place_of(const json& alert) {
  if (!alert.contains("latitude")) return "";
  return fmt::format("({:.5f},{:.5f})", alert.at("latitude").get<double>(),
                     alert.at("longitude").get<double>());
}

json alerts_of_call(const json& call, const char* field) {
  Row cells;
  for (const auto& alert : call.value(field, json::array())) {
    cells.push_back(alert.at("user").get<std::string>() + place_of(alert));
  }
  return cells;
}

/// An older daemon sends no details, and no alert may be hidden for that.
json alerts_of_group(const json& group, const char* field) {
  std::map<std::string, std::string> places;
  for (const auto& alert : group.value("alert_details", json::array())) {
    places[alert.at("user").get<std::string>()] = place_of(alert);
  }
  auto cells = group.value(field, Row());
  for (auto& user : cells) user += places[user];
  return cells;
}

json group_or(const json& call, const char* field) {
  return call.value("group", call.value(field, json()));
}

json talkgroup_or(const json& call, const char* field) {
  return call.value("talkgroup", call.value(field, json()));
}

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

/// Never empty, so that the columns can be told apart.
std::string cell_of(const json& value) {
  std::string text;
  if (value.is_boolean()) {
    text = value.get<bool>() ? "yes" : "no";
  } else if (value.is_array()) {
    text = fmt::format("{}", fmt::join(value.get<Row>(), ","));
  } else if (!value.is_null()) {
    text = value.is_string() ? value.get<std::string>() : value.dump();
  }
  return text.empty() ? "-" : printable(text);
}

/// In a terminal's columns, as fmt reckons them: it is what pads a cell to a width.
std::size_t width_of(const std::string& cell) {
  return 2 * cell.size() - fmt::formatted_size("{:<{}}", cell, cell.size());
}

std::string aligned(const std::vector<Row>& rows) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t at = 0; at < row.size(); ++at) {
      widths[at] = std::max(widths[at], width_of(row[at]));
    }
  }
  std::string table;
  for (const auto& row : rows) {
    if (!table.empty()) table += '\n';
    for (std::size_t at = 0; at + 1 < row.size(); ++at) {
      table += fmt::format("{:<{}}  ", row[at], widths[at]);
    }
    table += row.back();
  }
  return table;
}

Error unreadable(const json::exception& fault) {
  return {"cannot read what iwfd sent: " + printable(fault.what())};
}

}  // namespace

Result<std::string> table_of(std::string_view command, std::string_view reply) try {
  const std::map<std::string_view, std::span<const Column>> tables{
      {"groups", group_columns},     {"radios", radio_columns}, {"peers", peer_columns},
      {"counters", counter_columns}, {"alarms", alarm_columns}, {"adapters", adapter_columns},
      {"history", history_columns},  {"calls", call_columns},   {"locations", location_columns}};
  const auto columns = tables.at(command);
  std::vector<Row> rows(1);
  for (const auto& column : columns) rows.back().emplace_back(column.heading);
  const auto object = json::parse(reply);
  for (const auto& item : object.at(std::string(command))) {
    auto& row = rows.emplace_back();
    for (const auto& column : columns) {
      row.push_back(cell_of(column.make ? column.make(item, column.field)
                                        : item.value(column.field, json())));
    }
  }
  return aligned(rows);
} catch (const json::exception& fault) {
  return unreadable(fault);
}

Result<Sighting> read_event(std::string_view line) try {
  const auto object = json::parse(line);
  // A severity that only a newer daemon knows is better shown than hidden.
  Event event{
      .severity = status::parse_severity(object.value("severity", "")).value_or(Severity::error),
      .kind = object.value("kind", ""),
      .text = object.value("text", ""),
      .call_id = object.value("call_id", "")};
  if (const auto group = GroupId::parse(object.value("group", ""))) event.group = *group;
  if (object.contains("radio")) event.radio = RadioId{object.value("radio", 0U)};
  return Sighting{event.severity, event.kind == status::dropped_event(0).kind,
                  printable(object.value("time", "")) + ' ' + status::describe(event)};
} catch (const json::exception& fault) {
  return unreadable(fault);
}

}  // namespace iwf::ctl
