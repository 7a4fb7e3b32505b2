#include "iwf/settings/fleet.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "iwf/settings/cells.hpp"
#include "iwf/settings/decode.hpp"

namespace iwf::settings {
namespace {

constexpr std::string_view talkgroup_slot = "{talkgroup}";

Result<ColumnChoice> as_column(const Value& value) {
  if (value.kind == Value::Kind::integer) {
    const auto place = as_number(value, 1, 1000);
    if (!place) return place.error();
    return ColumnChoice{.place = *place};
  }
  const auto title = as_text(value);
  if (!title) return title.error();
  if (column_key(*title).empty()) return Error{"give this column's place, counting from 1"};
  return ColumnChoice{.title = *title};
}

Result<std::string> as_encoding(const Value& value) {
  auto name = as_text(value);
  if (!name || is_encoding(*name)) return name;
  return Error{in_quotes(*name) + R"( is not an encoding such as "windows-1250" or "macintosh")"};
}

Result<GroupId> id_from_pattern(std::string pattern, std::uint32_t talkgroup) {
  for (auto at = pattern.find(talkgroup_slot); at != pattern.npos;
       at = pattern.find(talkgroup_slot, at)) {
    pattern.replace(at, talkgroup_slot.size(), std::to_string(talkgroup));
  }
  if (pattern.find('{') != pattern.npos) return Error{"only {talkgroup} may stand in braces"};
  return GroupId::parse(pattern);
}

Result<std::string> as_id_pattern(const Value& value) {
  auto pattern = as_text(value);
  if (!pattern) return pattern;
  if (pattern->find(talkgroup_slot) == std::string::npos) {
    return Error{R"(each row needs its own ID, as "sip:tg{talkgroup}@mcptt.example" gives)"};
  }
  const auto id = id_from_pattern(*pattern, 1);
  return id ? pattern : id.error();
}

/// Empty if one of the keys is wrong.
List list_of(const Section& section, ListFormat::Of of, const std::string& folder) {
  ListFormat format{.of = of};
  std::string path;
  std::string encoding;
  bool sound = section.require("file", path, [&](const Value& at) { return as_path(at, folder); });
  sound = section.read("number_column", format.number, as_column) && sound;
  sound = section.read("name_column", format.name, as_column) && sound;
  if (!section.read("encoding", encoding, as_encoding) || !sound) return {};
  // A pipe would hold up a reload for ever.
  if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
    return {.mistakes = {{0, "this is not an ordinary file"}}};
  }
  auto bytes = read_bytes(path);
  if (!bytes) return {.mistakes = {{0, bytes.error().message}}};
  return parse_list(std::move(*bytes), format, encoding);
}

void report_list(const Section& section, const List& list) {
  const Value* file = section.find("file");
  if (!file) return;
  for (const auto& mistake : list.mistakes) section.complain("file", describe(file->text, mistake));
  if (list.further_mistakes != 0) {
    section.complain("file", fmt::format("{}: and {} more", file->text, list.further_mistakes));
  }
  for (const auto& warning : list.warnings) section.warn("file", describe(file->text, warning));
  for (const auto& [reason, lines] : list.left_out) {
    const auto shown = std::span(lines).first(std::min<std::size_t>(lines.size(), 5));
    const auto which = lines.size() == 1 ? fmt::format("line {} is", lines.front())
                                         : fmt::format("{} rows (lines {}{}) are", lines.size(),
                                                       fmt::join(shown.begin(), shown.end(), ", "),
                                                       shown.size() < lines.size() ? " ..." : "");
    section.warn("file", fmt::format("{}: {} left out: {}", file->text, which, reason));
  }
}

void take_radio_names(List& list, std::map<RadioId, std::string>& names, Range spare) {
  bool told_of_spare = false;
  for (auto& row : list.rows) {
    if (row.name.empty()) {
      list.left_out["the name is empty"].push_back(row.line);
      continue;
    }
    if (spare.contains(row.number) && !std::exchange(told_of_spare, true)) {
      list.warnings.push_back(
          {row.line, fmt::format("{} is in private_calls.spare_numbers; no listed number is lent",
                                 row.number)});
    }
    if (auto& name = names[RadioId{row.number}]; name.empty()) {
      name = std::move(row.name);
    } else if (name != row.name) {
      list.add_mistake(row.line,
                       fmt::format("an earlier list has {} as {}", row.number, in_quotes(name)));
    }
  }
}

}  // namespace

TalkgroupLists::TalkgroupLists(Settings& settings, Names& groups, const Names& users)
    : settings_(settings), groups_(groups), users_(users) {
  for (std::size_t at = 0; at < settings.groups.size(); ++at) {
    written_.emplace(settings.groups[at].channel, at);
  }
}

void TalkgroupLists::read(const Section& section, const GroupSettings& model, bool placed) {
  std::string pattern;
  const bool sound = section.require("id", pattern, as_id_pattern) && placed;
  bool include_encrypted = false;
  section.read("include_encrypted", include_encrypted, as_boolean);
  auto list = list_of(section, ListFormat::Of::talkgroups, settings_.folder);
  if (!sound) list.rows.clear();
  if (list.rows.empty() || !list.mistakes.empty()) groups_.admit_any();
  for (auto& row : list.rows) {
    auto group = model;
    group.channel.talkgroup = Talkgroup{row.number};
    if (const auto written = written_.find(group.channel); written != written_.end()) {
      auto& name = settings_.groups[written->second].name;
      if (name.empty()) name = std::move(row.name);
    } else if (row.encrypted && !include_encrypted) {
      list.left_out["the mode says encrypted; see include_encrypted"].push_back(row.line);
    } else if (const auto id = id_from_pattern(pattern, row.number)) {
      group.id = *id;
      group.name = std::move(row.name);
      add_group(section, std::move(group), row.line, list);
    } else {
      list.add_mistake(row.line, id.error().message);
    }
  }
  report_list(section, list);
}

void TalkgroupLists::add_group(const Section& section, GroupSettings group, unsigned line,
                               List& list) {
  const auto& id = group.id.str();
  if (const auto [first, fresh] = listed_.emplace(group.channel, section.line()); !fresh) {
    list.add_mistake(line, fmt::format("talkgroup {} is also in the [[talkgroups]] of line {}",
                                       number(group.channel.talkgroup), first->second));
  } else if (groups_.contains(id) || users_.contains(id) || id == settings_.gateway_id.str()) {
    list.add_mistake(line, in_quotes(id) + " is already a group's, a user's or the gateway's ID");
  } else {
    groups_.add(section, id);
    settings_.groups.push_back(std::move(group));
  }
}

void read_radio_lists(const Outline& outline, Settings& settings, Names& adapters) {
  for (const auto& section : outline.all("radios")) {
    std::optional<AdapterId> adapter;
    const bool placed = section.read("adapter", adapter, reference_to<AdapterId>(adapters));
    auto list = list_of(section, ListFormat::Of::radios, settings.folder);
    const auto& domain = adapter ? settings.adapter(*adapter).domain : settings.domain;
    const auto in_domain = [&](const AdapterSettings& one) { return one.domain == domain; };
    if (!placed) {
      list.rows.clear();
    } else if (std::none_of(settings.adapters.begin(), settings.adapters.end(), in_domain)) {
      section.warn("file",
                   R"(no adapter is in the gateway's domain; give [[radios]] an "adapter")");
    }
    take_radio_names(list, settings.radio_names[domain], settings.spare_numbers);
    report_list(section, list);
  }
}

}  // namespace iwf::settings
