#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "iwf/settings/document.hpp"
#include "iwf/settings/layout.hpp"

namespace iwf::settings {

/// One table of the file. Its readers take a `parse` that turns a Value into a Result, report what
/// that refuses, and return whether the target can be trusted in further checks.
class Section {
 public:
  /// `line` is the header's, or 0 if the file lacks the table.
  Section(const TableLayout& table, unsigned line, Problems& problems)
      : table_(&table), line_(line), problems_(&problems) {}

  /// Leaves the target's default if the key is absent.
  template <typename Target, typename Parse>
  bool read(std::string_view key, Target& target, const Parse& parse) const {
    const Value* value = find(key);
    if (!value) return !excused_.contains(key);
    auto result = parse(*value);
    if (result) {
      target = std::move(*result);
    } else {
      complain(key, result.error().message);
    }
    return static_cast<bool>(result);
  }

  template <typename Target, typename Parse>
  bool require(std::string_view key, Target& target, const Parse& parse) const {
    if (!find(key)) report_missing(key);
    return find(key) && read(key, target, parse);
  }

  /// A list, in which each bad item is reported on its own line. One value is a list of one.
  template <typename Container, typename Parse>
  bool read_list(std::string_view key, Container& target, const Parse& parse) const {
    const Value* value = find(key);
    if (!value) return !excused_.contains(key);
    target.clear();
    bool sound = true;
    for (const Value& item : items_of(*value)) {
      if (auto result = parse(item)) {
        target.insert(target.end(), std::move(*result));
      } else {
        complain_at(item.line, key, result.error().message);
        sound = false;
      }
    }
    return sound;
  }

  /// Reports the key if it is set.
  void refuse(std::string_view key, std::string_view reason) const;
  /// At the key's line, or the header's if the key has its default.
  void complain(std::string_view key, std::string_view message) const;
  void warn(std::string_view key, std::string_view message) const;

  /// Whether a table of this kind has such a key.
  bool allows(std::string_view key) const { return table_->has(key); }
  const Value* find(std::string_view key) const;
  unsigned line() const { return line_; }
  unsigned line_of(std::string_view key) const;
  /// Of an open table, the keys that its layout does not name.
  const std::vector<const Value*>& other_keys() const { return other_keys_; }

 private:
  friend class Outline;

  static std::span<const Value> items_of(const Value& value);
  void report_missing(std::string_view key) const;
  void complain_at(unsigned line, std::string_view key, std::string_view message) const;

  const TableLayout* table_;
  unsigned line_;
  Problems* problems_;
  std::map<std::string, const Value*, std::less<>> values_;
  std::vector<const Value*> other_keys_;
  /// Keys that were reported in another table, and are not missed here as well.
  std::set<std::string, std::less<>> excused_;
};

}  // namespace iwf::settings
