#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "iwf/settings/columns.hpp"

/// The numbers and names in a CSV list of talkgroups or radios.
namespace iwf::settings {

struct ListRow {
  unsigned line = 0;
  std::uint32_t number = 0;
  std::string name;
  bool encrypted = false;
};

/// Each line of data is in one of the three.
struct List {
  /// In the file's order, and each number once.
  std::vector<ListRow> rows;
  /// The first few, and a count of the rest.
  std::vector<Problem> mistakes;
  std::size_t further_mistakes = 0;
  /// The lines that are left out, by reason.
  std::map<std::string_view, std::vector<unsigned>> left_out;

  std::vector<Problem> warnings;

  void add_mistake(unsigned line, std::string message);
};

/// `bytes` is the file. If it is not Unicode, `encoding` names its code page for iconv; if that is
/// empty, Windows-1252 is taken.
List parse_list(std::string bytes, const ListFormat& format, const std::string& encoding = "");

}  // namespace iwf::settings
