#include "iwf/journal/sqlite.hpp"

#include <fmt/core.h>
#include <sqlite3.h>

#include <filesystem>

#include "iwf/base/types.hpp"

namespace iwf::journal {
namespace {

/// How long a write waits for somebody's sqlite3 shell, in milliseconds.
constexpr int lock_patience = 200;

std::string uri_of(const std::string& path) {
  std::string uri = "file:";
  for (const char letter : path) uri += fmt::format("%{:02X}", static_cast<unsigned char>(letter));
  return uri;
}

Cell cell_at(sqlite3_stmt* statement, int column) {
  switch (sqlite3_column_type(statement, column)) {
    case SQLITE_NULL: return {};
    case SQLITE_INTEGER: return std::int64_t{sqlite3_column_int64(statement, column)};
    case SQLITE_FLOAT: return sqlite3_column_double(statement, column);
    default: break;
  }
  const auto* const bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
  return bytes ? std::string(bytes, sqlite3_column_bytes(statement, column)) : std::string();
}

int bind_cell(sqlite3_stmt* statement, int place, const Cell& cell) {
  return std::visit(
      Overloaded{[&](std::monostate) { return sqlite3_bind_null(statement, place); },
                 [&](std::int64_t value) { return sqlite3_bind_int64(statement, place, value); },
                 [&](double value) { return sqlite3_bind_double(statement, place, value); },
                 [&](const std::string& text) {
                   return sqlite3_bind_text64(statement, place, text.data(), text.size(), nullptr,
                                              SQLITE_UTF8);
                 }},
      cell);
}

}  // namespace

void Database::Release::operator()(sqlite3* connection) const {
  sqlite3_close_v2(connection);
}

void Database::Release::operator()(sqlite3_stmt* statement) const {
  sqlite3_finalize(statement);
}

Database::Database(const std::string& name, int flags) {
  sqlite3* opened = nullptr;
  const int code = sqlite3_open_v2(name.c_str(), &opened,
                                   flags | SQLITE_OPEN_URI | SQLITE_OPEN_EXRESCODE, nullptr);
  connection_.reset(opened);
  check(code);
  check(sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr));
  check(sqlite3_busy_timeout(opened, lock_patience));
}

Database Database::for_writing(const std::string& path) {
  Database database(uri_of(path), SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
  database.script("PRAGMA synchronous = FULL; PRAGMA temp_store = MEMORY");
  return database;
}

Database Database::for_inspection(const std::string& path) {
  // Without locks and in exclusive mode, the log's index is on the heap and not in a -shm file.
  // That mode would create a missing log, which "immutable" does not.
  const bool has_log = std::filesystem::exists(path + "-wal");
  Database database(uri_of(path) + (has_log ? "?vfs=unix-none" : "?immutable=1"),
                    SQLITE_OPEN_READONLY);
  database.script("PRAGMA locking_mode = EXCLUSIVE");
  return database;
}

Database Database::for_reading(const std::string& path) {
  Database database(uri_of(path), SQLITE_OPEN_READONLY);
  // SQLite opens the log at the first read, and by then the path may name another file.
  database.run("PRAGMA user_version");
  return database;
}

Database Database::copy_in_memory() {
  Database copy(":memory:", SQLITE_OPEN_READWRITE);
  auto* const backup =
      sqlite3_backup_init(copy.connection_.get(), "main", connection_.get(), "main");
  if (!backup) copy.check(sqlite3_errcode(copy.connection_.get()));
  sqlite3_backup_step(backup, -1);
  copy.check(sqlite3_backup_finish(backup));
  return copy;
}

void Database::check(int code) const {
  if (code == SQLITE_OK || code == SQLITE_DONE) return;
  const int kind = code & 0xFF;
  // Our own statements fail as SQLITE_ERROR or SQLITE_CONSTRAINT only if a table is not as we made
  // it.
  const bool damage = kind == SQLITE_CORRUPT || kind == SQLITE_NOTADB || kind == SQLITE_ERROR ||
                      kind == SQLITE_CONSTRAINT || code == SQLITE_IOERR_READ ||
                      code == SQLITE_IOERR_SHORT_READ || code == SQLITE_IOERR_CORRUPTFS;
  throw Failure(sqlite3_errmsg(connection_.get()), damage);
}

void Database::script(const std::string& statements) {
  check(sqlite3_exec(connection_.get(), statements.c_str(), nullptr, nullptr, nullptr));
}

void Database::each(const std::string& statement, const Row& values,
                    const std::function<void(const Row&)>& take) {
  auto& kept = prepared_[statement];
  if (!kept) {
    sqlite3_stmt* made = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), statement.c_str(), -1, &made, nullptr));
    kept.reset(made);
  }
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> running(kept.get(), sqlite3_reset);
  int place = 0;
  for (const Cell& cell : values) check(bind_cell(kept.get(), ++place, cell));
  int code = SQLITE_OK;
  while ((code = sqlite3_step(kept.get())) == SQLITE_ROW) {
    Row row(sqlite3_column_count(kept.get()));
    int column = 0;
    for (Cell& cell : row) cell = cell_at(kept.get(), column++);
    take(row);
  }
  check(code);
}

Cell Database::run(const std::string& statement, const Row& values) {
  std::optional<Cell> first;
  each(statement, values, [&](const Row& row) {
    if (!first) first = row.at(0);
  });
  return first.value_or(Cell{});
}

std::int64_t Database::integer(const std::string& statement) {
  const Row row{run(statement)};
  Cells cells(row);
  return cells.null() ? 0 : cells.integer();
}

void Database::close_cleanly() {
  check(sqlite3_db_config(connection_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, nullptr));
  prepared_.clear();
  connection_.reset();
}

}  // namespace iwf::journal
