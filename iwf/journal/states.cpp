#include "iwf/journal/states.hpp"

#include <fmt/core.h>

#include <utility>

namespace iwf::journal {
namespace {

// The format's own words, in the order of the enumerations.
constexpr auto request_words =
    std::to_array<std::string_view>({"ptt", "alert", "cancel_alert", "cancel_emergency",
                                     "cancel_imminent_peril", "answer", "hang_up"});
constexpr auto priority_words =
    std::to_array<std::string_view>({"normal", "imminent_peril", "emergency"});

Cell cell(bool flag) {
  return std::int64_t{flag ? 1 : 0};
}
Cell cell(RadioId radio) {
  return std::int64_t{number(radio)};
}
Cell cell(WallTime time) {
  return std::int64_t{time.time_since_epoch().count()};
}
Cell cell(const McpttId& user) {
  return text_or_null(user.str());
}
/// The middle of the coded interval, which codes to the same position again.
Cell degrees(const std::optional<Position>& position, double (Position::*which)() const) {
  return position ? Cell{(*position.*which)()} : Cell{};
}

Row row_of(const McpttId& user) {
  return {cell(user)};
}
Row row_of(const AlertRecord& alert) {
  return {cell(alert.user),
          cell(alert.since),
          degrees(alert.position, &Position::latitude),
          degrees(alert.position, &Position::longitude),
          text_or_null(alert.organisation),
          text_or_null(alert.location)};
}
Row row_of(const RadioRecord& radio) {
  return {cell(radio.radio), cell(radio.in_emergency), cell(radio.alert),
          cell(radio.emergency_call), cell(radio.peril_call)};
}
Row row_of(const RequestRecord& request) {
  return {cell(request.radio),
          std::string(request_words.at(number(request.action))),
          std::string(priority_words.at(number(request.priority))),
          cell(request.alert),
          degrees(request.position, &Position::latitude),
          degrees(request.position, &Position::longitude)};
}

WallTime time_in(Cells& cells) {
  return WallTime(std::chrono::milliseconds(cells.integer()));
}
RadioId radio_in(Cells& cells) {
  return RadioId{static_cast<std::uint32_t>(cells.integer())};
}
std::optional<Position> position_in(Cells& cells) {
  if (cells.null() && cells.null()) return std::nullopt;
  const double latitude = cells.next<double>();
  const auto position = Position::from_degrees(latitude, cells.next<double>());
  if (!position) throw Failure(position.error().message, true);
  return *position;
}

void read_item(Cells& cells, McpttId& user) {
  user = cells.id<McpttId>();
}
void read_item(Cells& cells, AlertRecord& alert) {
  alert.user = cells.id<McpttId>();
  alert.since = time_in(cells);
  alert.position = position_in(cells);
  alert.organisation = cells.text();
  alert.location = cells.text();
}
void read_item(Cells& cells, RadioRecord& radio) {
  radio = {radio_in(cells), cells.flag(), cells.flag(), cells.flag(), cells.flag()};
}
void read_item(Cells& cells, RequestRecord& request) {
  request = {radio_in(cells), cells.word<radio::Action>(request_words),
             cells.word<Priority>(priority_words), cells.flag(), position_in(cells)};
}

struct Table {
  std::string_view name;
  /// The first `keys` of them are its primary key.
  std::string_view columns;
  std::ptrdiff_t keys = 2;
};

constexpr Table groups_table{"groups",
                             "group_id, emergency, imminent_peril, since_ms, raised_by, untold, "
                             "emergency_ended, imminent_peril_ended",
                             1};
constexpr Table lines_table{"lines", "group_id, adapter, radio, target, user_id, peer", 1};
constexpr Table affiliations_table{"affiliations", "group_id, user_id, affiliated"};

/// Each list of a GroupRecord has a table.
template <typename Visit>
void for_each_list(const Visit& visit) {
  visit(Table{"initiators", "group_id, place, user_id"}, &GroupRecord::initiators);
  visit(Table{"alerts",
              "group_id, place, user_id, since_ms, latitude, longitude, organisation, location"},
        &GroupRecord::alerts);
  visit(Table{"alerts_ended", "group_id, place, user_id"}, &GroupRecord::alerts_ended);
  visit(Table{"radios",
              "group_id, place, radio, in_emergency, alert, emergency_call, imminent_peril_call"},
        &GroupRecord::radios);
  visit(
      Table{"undelivered", "group_id, place, radio, request, priority, alert, latitude, longitude"},
      &GroupRecord::undelivered);
}

void put_row(Database& database, const Table& table, const Row& row) {
  std::string marks = "?";
  for (std::size_t at = 1; at < row.size(); ++at) marks += ",?";
  database.run(fmt::format("REPLACE INTO {} ({}) VALUES ({})", table.name, table.columns, marks),
               row);
}

void write_group(Database& database, const GroupRecord& old, const GroupRecord& now) {
  const std::string& id = now.id.str();
  if (now.blank()) {
    database.run("DELETE FROM groups WHERE group_id = ?", {id});
  } else {
    put_row(database, groups_table,
            {id, cell(now.emergency), cell(now.peril), cell(now.since), cell(now.raised_by),
             cell(now.untold), cell(now.emergency_ended), cell(now.peril_ended)});
  }
  if (now.line && now.line != old.line) {
    const LineRecord& line = *now.line;
    put_row(database, lines_table,
            {id, line.adapter, cell(line.radio), cell(line.target), cell(line.user), line.peer});
  } else if (!now.line && old.line) {
    database.run("DELETE FROM lines WHERE group_id = ?", {id});
  }
  for_each_list([&](const Table& table, auto list) {
    const std::int64_t had = std::ssize(old.*list);
    const std::int64_t has = std::ssize(now.*list);
    for (std::int64_t place = 0; place < has; ++place) {
      if (place < had && (old.*list)[place] == (now.*list)[place]) continue;
      Row row = row_of((now.*list)[place]);
      row.insert(row.begin(), {id, place});
      put_row(database, table, row);
    }
    if (had <= has) return;
    database.run(fmt::format("DELETE FROM {} WHERE group_id = ? AND place >= ?", table.name),
                 {id, has});
  });
}

/// A bad page ends a scan, so the table is then read from its other end too.
void read_table(Database& database, const Table& table, std::string& damage,
                const std::function<void(Cells&)>& take) {
  const auto attempt = [&](const auto& step) {
    try {
      step();
      return true;
    } catch (const Failure& failure) {
      if (!failure.damage) throw;
      if (damage.empty()) damage = fmt::format("table {}: {}", table.name, failure.what());
      return false;
    }
  };
  std::map<Row, Row> rows;
  const auto scan = [&](std::string_view order) {
    database.each(fmt::format("SELECT {} FROM {} {}", table.columns, table.name, order), {},
                  [&](const Row& row) {
                    rows[{row.begin(), row.begin() + table.keys}] = row;
                  });
  };
  if (!attempt([&] { scan(""); })) {
    attempt([&] { scan(table.keys == 1 ? "ORDER BY 1 DESC" : "ORDER BY 1 DESC, 2 DESC"); });
  }
  for (const auto& entry : rows) {
    Cells cells(entry.second);
    attempt([&] { take(cells); });
  }
  attempt([&] {
    const Row verdict{database.run(fmt::format("PRAGMA integrity_check({})", table.name))};
    if (const auto text = Cells(verdict).text(); text != "ok") throw Failure(text, true);
  });
}

}  // namespace

void States::add(Records newer) {
  for (GroupRecord& group : newer.groups) groups[group.id] = std::move(group);
  for (const auto& one : newer.affiliations) affiliations[{one.group, one.user}] = one.affiliated;
}

void States::apply(const States& changes) {
  add(changes.records());
  for (const auto& [id, group] : changes.groups) {
    if (group.blank()) groups.erase(id);
  }
}

Changes::Changes(const States& stored) {
  for (const auto& entry : stored.groups) stored_.insert(entry.first);
}

void Changes::add(Records newer) {
  std::vector<GroupId> blank;
  for (const GroupRecord& group : newer.groups) {
    if (group.blank() && !stored_.contains(group.id)) blank.push_back(group.id);
  }
  waiting_.add(std::move(newer));
  for (const GroupId& id : blank) {
    const auto last = waiting_.groups.find(id);
    if (last != waiting_.groups.end() && last->second.blank()) waiting_.groups.erase(last);
  }
}

States Changes::take() {
  for (const auto& [id, group] : waiting_.groups) {
    if (group.blank()) {
      stored_.erase(id);
    } else {
      stored_.insert(id);
    }
  }
  return std::exchange(waiting_, {});
}

Records States::records() const {
  Records all;
  for (const auto& [id, group] : groups) all.groups.push_back(group);
  for (const auto& [ids, affiliated] : affiliations) {
    all.affiliations.push_back({ids.first, ids.second, affiliated});
  }
  return all;
}

void write_states(Database& database, const States& stored, const States& changes) {
  const GroupRecord none;
  for (const auto& [id, group] : changes.groups) {
    const auto old = stored.groups.find(id);
    write_group(database, old == stored.groups.end() ? none : old->second, group);
  }
  for (const auto& [ids, affiliated] : changes.affiliations) {
    put_row(database, affiliations_table, {ids.first.str(), ids.second.str(), cell(affiliated)});
  }
}

void erase_states(Database& database) {
  database.script("DELETE FROM groups; DELETE FROM lines; DELETE FROM affiliations");
  for_each_list([&](const Table& table, auto /*list*/) {
    database.script(fmt::format("DELETE FROM {}", table.name));
  });
}

States read_states(Database& database, std::string& damage) {
  States states;
  std::set<GroupId> headed;
  read_table(database, groups_table, damage, [&](Cells& cells) {
    GroupRecord group{cells.id<GroupId>(), cells.flag(), cells.flag(), time_in(cells),
                      cells.id<McpttId>()};
    group.untold = cells.flag();
    group.emergency_ended = cells.flag();
    group.peril_ended = cells.flag();
    headed.insert(group.id);
    states.groups.emplace(group.id, group);
  });
  for_each_list([&](const Table& table, auto list) {
    read_table(database, table, damage, [&](Cells& cells) {
      const auto id = cells.id<GroupId>();
      cells.integer();
      typename std::remove_reference_t<decltype(GroupRecord{}.*list)>::value_type item;
      read_item(cells, item);
      (states.groups.try_emplace(id, GroupRecord{id}).first->second.*list).push_back(item);
    });
  });
  read_table(database, lines_table, damage, [&](Cells& cells) {
    const auto id = cells.id<GroupId>();
    LineRecord line{cells.text(), radio_in(cells), radio_in(cells), cells.id<McpttId>(),
                    cells.text()};
    if (const auto found = states.groups.find(id); found != states.groups.end()) {
      found->second.line = std::move(line);
    } else if (damage.empty()) {
      damage = "table groups: the row of " + id.str() + " is missing";
    }
  });
  read_table(database, affiliations_table, damage, [&](Cells& cells) {
    states.add({{}, {{cells.id<GroupId>(), cells.id<McpttId>(), cells.flag()}}});
  });

  // Where a group's own row is lost, its radios still show its priority.
  for (auto& [id, group] : states.groups) {
    if (headed.contains(id)) continue;
    if (damage.empty()) damage = "table groups: the row of " + id.str() + " is missing";
    for (const RadioRecord& radio : group.radios) {
      group.emergency = group.emergency || radio.emergency_call;
      group.peril = !group.emergency && (group.peril || radio.peril_call);
    }
  }
  return states;
}

}  // namespace iwf::journal
