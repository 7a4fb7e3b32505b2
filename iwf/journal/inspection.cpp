#include "iwf/journal/inspection.hpp"

#include <fmt/core.h>

#include <filesystem>
#include <fstream>

namespace iwf::journal {
namespace {

bool has_bytes(const std::string& path) {
  return std::filesystem::exists(path) && std::filesystem::file_size(path) > 0;
}

/// SQLite passes over such a log in silence. Zeros are what a power cut can leave of a new one.
bool log_is_spoilt(const std::string& path) {
  std::string start(3, '\0');
  std::ifstream(path + "-wal", std::ios::binary).read(start.data(), 3);
  return start != "\x37\x7f\x06" && start != std::string(3, '\0');
}

void read_contents(const std::string& path, Format format, std::int64_t most_history, Depth depth,
                   Contents& contents) {
  Database database = Database::for_inspection(path);
  std::int64_t version = 0;
  try {
    version = database.integer("PRAGMA user_version");
  } catch (const Failure& failure) {
    if (!failure.damage) throw;
    contents.damage = failure.what();
    // With this, SQLite reads a file that has been cut short.
    database.script("PRAGMA writable_schema = ON");
    version = database.integer("PRAGMA user_version");
  }
  if (version == 0 && database.integer("SELECT count(*) FROM sqlite_schema") == 0) return;
  if (database.integer("PRAGMA application_id") != application_id || version < 1) {
    contents.damage = "it is not marked as a journal of iwfd";
  } else if (version > std::ssize(format)) {
    throw Refusal(fmt::format(
        "{} has format version {}, and this iwfd knows only up to {}; run the newer iwfd, or move "
        "the file away to start without its states",
        path, version, format.size()));
  } else if (version < std::ssize(format)) {
    database = database.copy_in_memory();
    migrate(database, format);
  }
  contents.states = read_states(database, contents.damage);
  contents.history = read_history(database, most_history, contents.damage);
  if (!contents.history.empty()) contents.clock = contents.history.back().running;
  contents.clock = std::max(contents.clock, read_clock(database));
  if (depth == Depth::quick) return;
  const Row verdict{database.run("PRAGMA quick_check(1)")};
  if (const auto text = Cells(verdict).text(); text != "ok") throw Failure(text, true);
}

}  // namespace

Contents inspect(const std::string& path, Format format, std::int64_t most_history, Depth depth) {
  Contents contents;
  if (!has_bytes(path)) {
    if (has_bytes(path + "-wal")) contents.damage = "only its write-ahead log is left";
    return contents;
  }
  if (log_is_spoilt(path)) contents.damage = "its write-ahead log cannot be read";
  try {
    read_contents(path, format, most_history, depth, contents);
  } catch (const Failure& failure) {
    if (!failure.damage) throw;
    if (contents.damage.empty()) contents.damage = failure.what();
  }
  return contents;
}

}  // namespace iwf::journal
