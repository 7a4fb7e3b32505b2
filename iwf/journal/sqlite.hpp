#pragma once

#include <functional>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace iwf::journal {

/// Thrown inside the journal, and never out of it.
struct Failure : std::runtime_error {
  explicit Failure(const std::string& cause, bool is_damage = false)
      : std::runtime_error(cause), damage(is_damage) {}

  /// The file's content is at fault, so trying again will not help.
  bool damage;
};

using Cell = std::variant<std::monostate, std::int64_t, double, std::string>;
using Row = std::vector<Cell>;

/// One SQLite connection. Closing it writes nothing unless close_cleanly() does it.
class Database {
 public:
  /// Creates the file if it is missing.
  static Database for_writing(const std::string& path);
  /// Sees what is in the write-ahead log, but creates and changes no file.
  static Database for_inspection(const std::string& path);
  /// A second connection to a file that is open for writing.
  static Database for_reading(const std::string& path);
  Database copy_in_memory();

  void script(const std::string& statements);
  void each(const std::string& statement, const Row& values,
            const std::function<void(const Row&)>& take);
  /// The first cell of the result, if there is one.
  Cell run(const std::string& statement, const Row& values = {});
  /// Zero for NULL.
  std::int64_t integer(const std::string& statement);
  /// Moves the write-ahead log into the file.
  void close_cleanly();

 private:
  struct Release {
    void operator()(sqlite3* connection) const;
    void operator()(sqlite3_stmt* statement) const;
  };

  Database(const std::string& name, int flags);
  void check(int code) const;

  std::unique_ptr<sqlite3, Release> connection_;
  std::map<std::string, std::unique_ptr<sqlite3_stmt, Release>> prepared_;
};

/// Takes a row's cells in turn. One of the wrong type is damage.
class Cells {
 public:
  explicit Cells(const Row& row) : row_(row) {}

  template <typename T>
  const T& next() {
    const T* const value = at_ < row_.size() ? std::get_if<T>(&row_[at_++]) : nullptr;
    if (!value) throw Failure("a value is of the wrong type", true);
    return *value;
  }
  /// Takes the next cell only if it is NULL.
  bool null() {
    const bool is_null = at_ < row_.size() && row_[at_].index() == 0;
    if (is_null) ++at_;
    return is_null;
  }
  std::int64_t integer() { return next<std::int64_t>(); }
  bool flag() { return integer() != 0; }
  std::string text() { return null() ? "" : next<std::string>(); }

  template <typename Id>
  Id id() {
    if (null()) return {};
    auto parsed = Id::parse(next<std::string>());
    if (!parsed) throw Failure(parsed.error().message, true);
    return *parsed;
  }

  /// The place of the cell's word in the list.
  template <typename Enum, typename Words>
  Enum word(const Words& words) {
    const std::string found = text();
    for (std::size_t at = 0; at < words.size(); ++at) {
      if (words[at] == found) return static_cast<Enum>(at);
    }
    throw Failure("a value is not one of those allowed", true);
  }

 private:
  const Row& row_;
  std::size_t at_ = 0;
};

inline Cell text_or_null(const std::string& text) {
  return text.empty() ? Cell{} : Cell{text};
}

}  // namespace iwf::journal
