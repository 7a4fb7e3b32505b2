#pragma once

#include <map>
#include <string>
#include <vector>

#include "iwf/settings/section.hpp"

namespace iwf::settings {

/// The document sorted into the tables of the layout. What has no place there is reported. A
/// misspelt table or key is then read as the one that was meant, so it makes only one message.
class Outline {
 public:
  /// The document must outlive the outline.
  Outline(const Value& document, Problems& problems);

  /// A table that does not repeat; an empty one if the file lacks it.
  const Section& one(const std::string& name) const { return sections_.at(name).front(); }
  const std::vector<Section>& all(const std::string& name) const { return sections_.at(name); }

 private:
  void place_top_level(const Value& value);
  void place_table(const TableLayout& table, const Value& value);
  void place_stray_key(Section& section, const Value& value);
  /// Reports a key that another table has; false if none has it.
  bool report_misplaced(const Value& value, std::string_view here);

  Problems& problems_;
  std::map<std::string, std::vector<Section>> sections_;
};

}  // namespace iwf::settings
