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

/// Part of a WHERE clause, and the values of its marks.
struct Condition {
  std::string sql;
  Row values;

  void add(std::string_view more, Cell value) {
    sql += more;
    values.push_back(std::move(value));
  }
};

Condition condition_of(const HistoryQuery& query, HistorySpan span) {
  // The format has no column for who raised an alert or a priority: that is a word of the text.
  constexpr std::string_view words = "replace(replace(text, ', ', ' '), ': ', ' ') || ' '";
  Condition where{"id > ? AND id <= ?", {span.after, span.last}};
  if (query.since) where.add(" AND time_ms >= ?", query.since->time_since_epoch().count());
  if (query.until) where.add(" AND time_ms <= ?", query.until->time_since_epoch().count());
  if (query.group) where.add(" AND group_id = ?", query.group->str());
  if (!query.radio && query.ids.empty()) return where;
  where.sql += " AND (FALSE";
  if (query.radio) {
    where.add(" OR radio = ?", std::int64_t{number(*query.radio)});
    where.add(fmt::format(" OR (kind = 'operator' AND instr({}, ?))", words),
              fmt::format(" of {} ", number(*query.radio)));
  }
  for (const McpttId& id : query.ids) {
    where.add(fmt::format(" OR instr({}, ?)", words), " " + id.str() + " ");
  }
  where.sql += ")";
  return where;
}

/// It ends where the history ends now, so that the pages end too.
HistorySpan whole_span(Database& database, const HistoryQuery& query) {
  HistorySpan span{0, database.integer("SELECT max(id) FROM history")};
  if (!query.limit) return span;
  Condition where = condition_of(query, span);
  where.add(" ORDER BY id DESC LIMIT 1 OFFSET ?", *query.limit);
  const Cell before = database.run("SELECT id FROM history WHERE " + where.sql, where.values);
  if (const auto* const id = std::get_if<std::int64_t>(&before)) span.after = *id;
  return span;
}

/// One bad row must not hide the rest, nor go unseen.
PastEvent past_in(const Row& row) try {
  Cells cells(row);
  return entry_in(cells).past;
} catch (const Failure& failure) {
  return {
      {},
      {Severity::warning, "dropped", fmt::format("an entry cannot be read: {}", failure.what())}};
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

HistoryPage search_history(Database& database, const HistoryQuery& query) {
  HistorySpan span = query.span ? *query.span : whole_span(database, query);
  Condition where = condition_of(query, span);
  where.add(" ORDER BY id LIMIT ?", page_size + 1);
  HistoryPage page;
  database.each(fmt::format("SELECT {}, id FROM history WHERE {}", history_columns, where.sql),
                where.values, [&](const Row& row) {
                  if (std::ssize(page.events) == page_size) {
                    page.rest = span;
                  } else {
                    page.events.push_back(past_in(row));
                    span.after = std::get<std::int64_t>(row.back());
                  }
                });
  return page;
}

}  // namespace iwf::journal
