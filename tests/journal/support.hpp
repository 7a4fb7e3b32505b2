#pragma once

#include <doctest/doctest.h>

#include <filesystem>
#include <fstream>
#include <sstream>

#include "iwf/journal/file.hpp"

namespace iwf::journal {

namespace fs = std::filesystem;

inline GroupId group(const std::string& name) {
  return *GroupId::parse("sip:" + name + "@county.example");
}

inline McpttId user(const std::string& name) {
  return *McpttId::parse("sip:" + name + "@county.example");
}

inline States states_of(Records records) {
  States states;
  states.add(std::move(records));
  return states;
}

inline States emergency_in(const std::string& name) {
  return states_of({{{group(name), true}}});
}

inline Entry entry(const std::string& text, Running running = {}, WallTime time = {}) {
  return {{time, {Severity::warning, "alert", text}}, running};
}

inline std::string texts(const Entries& entries) {
  std::string all;
  for (const Entry& one : entries) all += one.past.event.text;
  return all;
}

/// What version-1.db holds, so this never changes. No two flags have the same values throughout.
inline States version_1_states() {
  using radio::Action;
  const WallTime noon(1'797'854'400'123ms);
  const Position paris{0x456789, 0x01ABCD};
  const Position far_south_west{0xFFFFFF, 0x800000};
  return states_of(
      {{{.id = group("fire"),
         .emergency = true,
         .since = noon,
         .raised_by = user("zoe"),
         .initiators = {user("zoe"), user("al")},
         .alerts = {{user("zoe"), paris, noon + 1s, "<location-info>é'\"</location-info>",
                     "Fire & Rescue"},
                    {user("al"), std::nullopt, noon + 2s}},
         .radios = {{RadioId{UINT32_MAX}, true, false, true, false},
                    {RadioId::unidentified, true, true, false, false}},
         .undelivered = {{RadioId{7}, Action::ptt, Priority::emergency, true, far_south_west},
                         {RadioId{6}, Action::ptt, Priority::imminent_peril},
                         {RadioId{5}, Action::alert, Priority::normal, false,
                          Position{0x800000, 0xFFFFFF}},
                         {RadioId{4}, Action::cancel_alert},
                         {RadioId{3}, Action::cancel_emergency, Priority::normal, true},
                         {RadioId{2}, Action::cancel_imminent_peril}},
         .untold = true,
         .peril_ended = true},
        {.id = group("rescue"),
         .peril = true,
         .radios = {{RadioId{1001}, false, false, false, true}},
         .untold = true,
         .emergency_ended = true,
         .alerts_ended = {user("bo"), user("al")}}},
       {{group("rescue"), user("al"), true}, {group("rescue"), user("bo"), false}}});
}

inline GroupRecord line_in_emergency(const std::string& key) {
  return {.id = group(key),
          .emergency = true,
          .since = WallTime(1'797'854'400'123ms),
          .raised_by = user("7"),
          .alerts = {{user("7"), Position{0x456789, 0x01ABCD}, WallTime(1'797'854'401'000ms)}},
          .radios = {{RadioId{7}, true, true, true, false}},
          .undelivered = {{RadioId{7}, radio::Action::cancel_emergency}},
          .line = LineRecord{"hill", RadioId{7}, RadioId{UINT32_MAX}, user("zoe"), "county"}};
}

/// What version-2.db holds.
inline States version_2_states() {
  States states = version_1_states();
  states.add({{line_in_emergency("line")}});
  return states;
}

inline std::string bytes_of(const fs::path& file) {
  std::ostringstream bytes;
  bytes << std::ifstream(file, std::ios::binary).rdbuf();
  return bytes.str();
}

/// A state_dir. A File that is destroyed without close() leaves it as a crash does.
struct Disk : Pinned {
  std::string root = (fs::temp_directory_path() / "iwf ?%#journal-XXXXXX").string();
  std::string folder;
  std::string path;
  Retention retention;
  std::optional<File> file;

  Disk() {
    REQUIRE(mkdtemp(root.data()));
    folder = root + "/state";
    path = folder + "/journal.db";
  }
  ~Disk() {
    std::error_code ignored;
    fs::remove_all(root, ignored);
  }

  Contents restart(Format format = present_format()) {
    return file.emplace(folder, retention, format).load(100'000);
  }
  void store(const States& states, const Entries& history = {}, Running now = {}) {
    INFO(file->health().unwritable);
    REQUIRE(file->write(states, history, now));
  }
  std::int64_t query(const std::string& sql) const {
    return Database::for_inspection(path).integer(sql);
  }
  std::map<std::string, std::string> snapshot() const {
    std::map<std::string, std::string> files;
    for (const auto& one : fs::directory_iterator(folder)) files[one.path()] = bytes_of(one);
    return files;
  }
};

}  // namespace iwf::journal
