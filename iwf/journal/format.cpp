#include "iwf/journal/format.hpp"

#include <fmt/core.h>

#include <array>

namespace iwf::journal {
namespace {

// A released step is never edited. A change is a new step, with a fixture in tests/journal/.
// There are no foreign keys, so that the rows which outlive damage stand by themselves.
constexpr std::string_view first_step = R"(
CREATE TABLE groups (
  group_id TEXT PRIMARY KEY,
  emergency INTEGER NOT NULL,
  imminent_peril INTEGER NOT NULL,
  since_ms INTEGER NOT NULL,        -- like every wall time here: since 1970, in UTC
  raised_by TEXT,
  untold INTEGER NOT NULL,          -- some member has yet to be told something
  emergency_ended INTEGER NOT NULL, -- and it may be one of these ends, or of alerts_ended
  imminent_peril_ended INTEGER NOT NULL
) STRICT, WITHOUT ROWID;

CREATE TABLE initiators (
  group_id TEXT NOT NULL,
  place INTEGER NOT NULL,           -- in the group's list, from 0
  user_id TEXT,
  PRIMARY KEY (group_id, place)
) STRICT, WITHOUT ROWID;

CREATE TABLE alerts (
  group_id TEXT NOT NULL,
  place INTEGER NOT NULL,
  user_id TEXT,
  since_ms INTEGER NOT NULL,
  latitude REAL,                    -- in degrees
  longitude REAL,
  organisation TEXT,
  location TEXT,                    -- the body of TS 24.379 F.3, as it came
  PRIMARY KEY (group_id, place)
) STRICT, WITHOUT ROWID;

CREATE TABLE alerts_ended (
  group_id TEXT NOT NULL,
  place INTEGER NOT NULL,
  user_id TEXT,
  PRIMARY KEY (group_id, place)
) STRICT, WITHOUT ROWID;

CREATE TABLE radios (
  group_id TEXT NOT NULL,
  place INTEGER NOT NULL,
  radio INTEGER NOT NULL,           -- 0 is unidentified
  in_emergency INTEGER NOT NULL,
  alert INTEGER NOT NULL,
  emergency_call INTEGER NOT NULL,
  imminent_peril_call INTEGER NOT NULL,
  PRIMARY KEY (group_id, place)
) STRICT, WITHOUT ROWID;

CREATE TABLE undelivered (
  group_id TEXT NOT NULL,
  place INTEGER NOT NULL,           -- in order of arrival
  radio INTEGER NOT NULL,
  request TEXT NOT NULL,
  priority TEXT NOT NULL,
  alert INTEGER NOT NULL,
  latitude REAL,
  longitude REAL,
  PRIMARY KEY (group_id, place)
) STRICT, WITHOUT ROWID;

CREATE TABLE affiliations (
  group_id TEXT NOT NULL,
  user_id TEXT NOT NULL,
  affiliated INTEGER NOT NULL,
  PRIMARY KEY (group_id, user_id)
) STRICT, WITHOUT ROWID;

CREATE TABLE history (
  id INTEGER PRIMARY KEY,
  time_ms INTEGER NOT NULL,
  running_ms INTEGER NOT NULL,      -- the clock below, at that time
  severity TEXT NOT NULL,
  kind TEXT NOT NULL,
  text TEXT NOT NULL,
  group_id TEXT,
  radio INTEGER,
  call_id TEXT,
  request TEXT,
  priority TEXT,
  outcome TEXT
) STRICT;

CREATE TABLE clock (
  id INTEGER PRIMARY KEY CHECK (id = 1),
  running_ms INTEGER NOT NULL       -- how long daemons have run on this journal
) STRICT;
)";

constexpr std::string_view lines_step = R"(
CREATE TABLE lines (
  group_id TEXT PRIMARY KEY,        -- no group: the key of the line's rows in the other tables
  adapter TEXT NOT NULL,
  radio INTEGER NOT NULL,
  target INTEGER NOT NULL,          -- the user's number on the air
  user_id TEXT,
  peer TEXT NOT NULL
) STRICT, WITHOUT ROWID;
)";

constexpr std::array format_steps{first_step, lines_step};

}  // namespace

Format present_format() {
  return format_steps;
}

void migrate(Database& database, Format format) {
  for (auto version = database.integer("PRAGMA user_version"); version < std::ssize(format);
       ++version) {
    database.script(fmt::format("{}; PRAGMA application_id = {}; PRAGMA user_version = {}",
                                format[version], application_id, version + 1));
  }
}

}  // namespace iwf::journal
