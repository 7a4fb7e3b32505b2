#pragma once

#include <deque>

#include "iwf/base/history.hpp"
#include "iwf/journal/sqlite.hpp"

/// The history of incidents as rows.
namespace iwf::journal {

/// How long daemons have run on this journal. Entries age by it, as the wall clock may jump.
using Running = std::chrono::milliseconds;

struct Entry {
  PastEvent past;
  Running running{};
};
using Entries = std::deque<Entry>;

struct Retention {
  Running age = 2160h;
  std::int64_t rows = 100'000;
};

/// The event as the history keeps it, with its texts cut short; nothing if it is no incident's.
std::optional<Event> incident_in(const Event& event);

void append_history(Database& database, const Entries& entries);
/// Stores the clock, and deletes what is too old or too much.
void trim_history(Database& database, Running now, const Retention& retention);

Running read_clock(Database& database);
/// The latest `most`, oldest first, as far as they can be read. If not all, `damage` says why.
Entries read_history(Database& database, std::int64_t most, std::string& damage);

inline constexpr std::int64_t page_size = 250;
HistoryPage search_history(Database& database, const HistoryQuery& query);

}  // namespace iwf::journal
