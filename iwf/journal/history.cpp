#include "iwf/journal/history.hpp"

#include <fmt/core.h>

namespace iwf::journal {
namespace {

constexpr std::size_t longest_text = 1024;
constexpr std::size_t longest_call_id = 256;
constexpr auto severity_words =
    std::to_array<std::string_view>({"debug", "info", "warning", "error"});
constexpr auto kept_details = std::to_array<std::string_view>({"request", "priority", "outcome"});
constexpr std::string_view history_columns =
    "time_ms, running_ms, severity, kind, text, group_id, radio, call_id, request, priority, "
    "outcome";

std::string detail_of(const Event& event, std::string_view name) {
  for (const auto& detail : event.details) {
    const auto* const text = std::get_if<std::string>(&detail.value);
    if (text && detail.name == name) return *text;
  }
  return {};
}

Entry entry_in(Cells& cells) {
  Entry entry{{WallTime(Running(cells.integer()))}, Running(cells.integer())};
  Event& event = entry.past.event;
  event = {cells.word<Severity>(severity_words), cells.text(), cells.text()};
  if (const auto group = cells.id<GroupId>(); !group.empty()) event.group = group;
  if (!cells.null()) event.radio = RadioId{static_cast<std::uint32_t>(cells.integer())};
  event.call_id = cells.text();
  for (const auto name : kept_details) {
    if (!cells.null()) event.details.push_back({name, cells.text()});
  }
  return entry;
}

}  // namespace

std::optional<Event> incident_in(const Event& event) {
  const std::string& kind = event.kind;
  if (kind == "request" || kind == "result") {
    if (detail_of(event, "request") == "ptt" && detail_of(event, "priority") == "normal") {
      return std::nullopt;
    }
  } else if (kind != "priority" && kind != "alert" && kind != "undelivered" && kind != "alarm" &&
             kind != "operator") {
    return std::nullopt;
  }
  Event kept{event.severity, kind,        event.text.substr(0, longest_text),
             event.group,    event.radio, event.call_id.substr(0, longest_call_id)};
  for (const auto name : kept_details) {
    if (auto value = detail_of(event, name); !value.empty()) kept.details.push_back({name, value});
  }
  return kept;
}

void append_history(Database& database, const Entries& entries) {
  const auto insert =
      fmt::format("INSERT INTO history ({}) VALUES (?,?,?,?,?,?,?,?,?,?,?)", history_columns);
  for (const auto& [past, running] : entries) {
    const Event& event = past.event;
    database.run(insert, {past.time.time_since_epoch().count(), running.count(),
                          std::string(severity_words.at(number(event.severity))), event.kind,
                          event.text, text_or_null(event.group.value_or(GroupId{}).str()),
                          event.radio ? Cell{std::int64_t{number(*event.radio)}} : Cell{},
                          text_or_null(event.call_id), text_or_null(detail_of(event, "request")),
                          text_or_null(detail_of(event, "priority")),
                          text_or_null(detail_of(event, "outcome"))});
  }
}

void trim_history(Database& database, Running now, const Retention& retention) {
  database.run("REPLACE INTO clock (id, running_ms) VALUES (1, ?)", {now.count()});
  const std::int64_t last = database.integer("SELECT max(id) FROM history");
  database.run(
      "DELETE FROM history WHERE id < coalesce((SELECT id FROM history"
      " WHERE id > ? AND running_ms >= ? ORDER BY id LIMIT 1), ?)",
      {last - retention.rows, (now - retention.age).count(), last + 1});
}

Running read_clock(Database& database) {
  return Running(database.integer("SELECT running_ms FROM clock"));
}

Entries read_history(Database& database, std::int64_t most, std::string& damage) {
  std::map<Cell, Entry> found;
  const auto note = [&](const Failure& failure) {
    if (!failure.damage) throw failure;
    if (damage.empty()) damage = fmt::format("table history: {}", failure.what());
  };
  const auto take = [&](const Row& row) {
    try {
      Cells cells(row);
      found[row.back()] = entry_in(cells);
    } catch (const Failure& failure) {
      note(failure);
    }
  };
  // A bad page ends a scan, so the table is then read from its other end too.
  for (const char* const order : {"DESC", "ASC"}) {
    try {
      database.each(
          fmt::format("SELECT {}, id FROM history ORDER BY id {} LIMIT ?", history_columns, order),
          {most - std::ssize(found)}, take);
      break;
    } catch (const Failure& failure) {
      note(failure);
    }
  }
  Entries entries;
  for (auto& [id, entry] : found) entries.push_back(std::move(entry));
  return entries;
}

}  // namespace iwf::journal
