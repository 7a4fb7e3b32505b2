#pragma once

#include <map>
#include <string>
#include <vector>

#include "iwf/settings/section.hpp"
#include "iwf/settings/values.hpp"

namespace iwf::settings {

/// The names or IDs of one repeating table, for the keys that refer to them.
class Names {
 public:
  /// `table` as in "[[peer]]", and `key` the one that holds the name.
  Names(std::string table, std::string key) : table_(std::move(table)), key_(std::move(key)) {}

  /// Takes the next table's name, and reports it if it is taken. Empty if it could not be read.
  void add(const Section& section, const std::string& name);

  /// The place of the table with that name.
  Result<std::size_t> find(const std::string& name, const std::vector<std::string>& also = {});
  bool contains(const std::string& name) const { return places_.contains(name); }
  /// Some names could not be read, which has been reported. Any name may be one of them.
  void admit_any() { incomplete_ = true; }

 private:
  struct Place {
    std::size_t index;
    unsigned line;
  };

  std::string table_;
  std::string key_;
  std::size_t count_ = 0;
  std::map<std::string, Place> places_;
  /// A table without a usable name has been reported. It is taken to be the first unknown name.
  std::vector<std::size_t> nameless_;
  /// A suggestion reads every name, so only the first mistakes get one.
  int suggestions_left_ = 100;
  bool incomplete_ = false;
};

/// The `parse` of a key that names another table.
template <typename Id>
auto reference_to(Names& names) {
  return [&names](const Value& value) -> Result<Id> {
    const auto name = as_text(value);
    if (!name) return name.error();
    const auto place = names.find(*name);
    if (!place) return place.error();
    return Id{*place};
  };
}

}  // namespace iwf::settings
