#include "iwf/journal/file.hpp"

#include <fmt/core.h>

namespace iwf::journal {
namespace {

/// With nothing else to write, the clock is stored and the history trimmed this often.
constexpr Running trim_interval = 10min;

}  // namespace

Contents File::load(std::int64_t most_history) try {
  folder_.claim();
  folder_.resume_promotion();
  Contents contents = inspect(folder_.journal(), format_, most_history);
  unread_ = false;
  states_ = contents.states;
  damage_ = contents.damage;
  return contents;
} catch (const Refusal&) {
  throw;
} catch (const std::exception& error) {
  fail(error);
  return {};
}

bool File::write(const States& changes, const Entries& history, Running now) {
  if (database_ && folder_.stamp() != stamp_) {
    // SQLite would go on from its cache, and write to a file that nobody can read.
    disconnect();
    depth_ = Depth::every_page;
  }
  bool stored = false;
  try {
    if (database_) append(changes, history, now);
    stored = database_.has_value();
  } catch (const std::exception& error) {
    fail(error);
  }
  states_.apply(changes);
  if (stored) return true;
  if (failed_at_ && now - *failed_at_ < check_interval / 2) return false;

  try {
    reopen(now);
    rewrite(*database_, history, now);
  } catch (const std::exception& error) {
    fail(error);
    failed_at_ = now;
    return false;
  }
  stamp_ = folder_.stamp();
  reading_->open(folder_.journal());
  failed_at_.reset();
  failure_.clear();
  return true;
}

void File::append(const States& changes, const Entries& history, Running now) {
  if (changes.empty() && history.empty() && now - trimmed_ < trim_interval) return;
  database_->run("BEGIN IMMEDIATE");
  write_states(*database_, states_, changes);
  append_history(*database_, history);
  trim_history(*database_, now, retention_);
  database_->run("COMMIT");
  trimmed_ = now;
  stamp_ = folder_.stamp();
}

void File::rewrite(Database& database, const Entries& history, Running now) {
  database.run("BEGIN IMMEDIATE");
  migrate(database, format_);
  erase_states(database);
  write_states(database, {}, states_);
  append_history(database, history);
  trim_history(database, now, retention_);
  database.run("COMMIT");
  trimmed_ = now;
}

void File::reopen(Running now) {
  folder_.claim();
  folder_.resume_promotion();
  const Contents found = inspect(folder_.journal(), format_, 0, depth_);
  depth_ = Depth::quick;
  if (damage_.empty()) damage_ = found.damage;
  if (damage_.empty() && unread_ && !found.states.empty()) {
    damage_ = "it could not be read at the start, so its states were not taken up";
  }
  if (!damage_.empty()) replace(now);
  unread_ = false;

  database_ = Database::for_writing(folder_.journal());
  if (database_->run("PRAGMA journal_mode = WAL") != Cell{"wal"}) {
    throw Failure("the file system cannot hold a write-ahead log");
  }
  database_->script("PRAGMA journal_size_limit = 8388608");
}

/// The damaged file stays until its successor is whole, so a crash meanwhile loses nothing more.
void File::replace(Running now) {
  folder_.discard_successor();
  try {
    Database successor = Database::for_writing(folder_.successor());
    // On a full disk this fails before the history is read.
    rewrite(successor, {}, now);
    rewrite(successor, inspect(folder_.journal(), format_, retention_.rows).history, now);
  } catch (const std::exception&) {
    folder_.discard_successor();
    throw;
  }
  folder_.promote_successor();
  past_damage_ = std::exchange(damage_, {});
}

void File::disconnect() {
  reading_->close();
  database_.reset();
}

void File::fail(const std::exception& error) {
  disconnect();
  failure_ = error.what();
  if (const auto* const system = dynamic_cast<const std::system_error*>(&error)) {
    failure_ = system->code().message();
  }
  const auto* const failure = dynamic_cast<const Failure*>(&error);
  if (failure && failure->damage && damage_.empty()) damage_ = failure_;
}

void File::close(const Entries& history, Running now) {
  failed_at_.reset();
  trimmed_ = now - trim_interval;
  const bool stored = write({}, history, now);
  // Only the last connection moves the log into the file.
  reading_->close();
  if (stored) database_->close_cleanly();
  disconnect();
}

Health File::health() const {
  Health health;
  if (!failure_.empty()) {
    health.unwritable = fmt::format("{} cannot be written ({}), so a crash would lose what changes",
                                    folder_.journal(), failure_);
  }
  if (!damage_.empty()) {
    health.damaged = fmt::format("{} is damaged ({})", folder_.journal(), damage_);
  } else if (const std::string aside = folder_.kept_aside(); !aside.empty()) {
    health.damaged = fmt::format(
        "a damaged journal is kept as {}{}; check that no call for help is missing, then move the "
        "file away",
        aside, past_damage_.empty() ? "" : " (" + past_damage_ + ")");
  }
  return health;
}

}  // namespace iwf::journal
