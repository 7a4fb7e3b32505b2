#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "iwf/settings/problems.hpp"

namespace iwf::settings {

/// A TOML value and its line. Only document.cpp sees toml++, which is slow to compile.
struct Value {
  enum class Kind { text, integer, boolean, list, table, other };

  Kind kind = Kind::table;
  /// Empty in a list.
  std::string key;
  unsigned line = 0;
  /// A string as it is; a number, boolean or date in TOML's spelling.
  std::string text;
  /// Of a list or a table, in the file's order.
  std::vector<Value> items;

  /// The value as TOML, on one line.
  std::string spelling() const;
};

/// The file's top table. A line with bad syntax is reported and, where its meaning can be guessed,
/// passed over, so that the same run finds the other mistakes. Nothing if that is not possible.
std::optional<Value> parse_document(std::string_view text, Problems& problems);

}  // namespace iwf::settings
