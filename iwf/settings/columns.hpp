#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "iwf/settings/load.hpp"

/// Finds a list's separator, header and columns.
namespace iwf::settings {

/// The user's choice of a column. With neither member, it is found by the usual titles.
struct ColumnChoice {
  std::string title;
  /// From 1.
  std::size_t place = 0;
};

struct ListFormat {
  enum class Of { talkgroups, radios };

  Of of = Of::talkgroups;
  ColumnChoice number;
  ColumnChoice name;
};

struct Columns {
  char separator = ',';
  /// Where the header starts or, in a list that has none, the first row.
  unsigned line = 1;
  bool has_header = false;
  std::size_t width = 0;
  /// These count from 0.
  std::size_t number = 0;
  std::optional<std::size_t> name;
  std::optional<std::size_t> mode;
  std::optional<std::size_t> call_type;
  bool hexadecimal = false;
};

Result<Columns, Problem> find_columns(std::string_view text, const ListFormat& format);

}  // namespace iwf::settings
