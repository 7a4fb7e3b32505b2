#pragma once

#include <string>
#include <string_view>

#include "iwf/base/types.hpp"

/// From a file as an editor saved it to plain UTF-8.
namespace iwf::settings {

/// Stands for each byte that is not UTF-8. A code page cannot be told from its bytes, so the
/// loader refuses this mark in a value and lets it pass in a comment.
inline constexpr std::string_view undecodable = "\uFFFD";

/// The file as UTF-8 with LF line ends and no byte-order mark. Reads UTF-16 and UTF-32 too.
Result<std::string> read_text(const std::string& path);

Result<std::string> read_bytes(const std::string& path);

struct ListText {
  std::string text;
  /// Some of it was not Unicode, and was taken for Windows-1252.
  bool guessed = false;
};

/// As `read_text`, but a file that is not Unicode is read in `encoding`, which may be empty.
Result<ListText> decode_list(std::string bytes, const std::string& encoding);
/// Whether iconv knows the name.
bool is_encoding(const std::string& name);

/// The line with a word processor's quotes and spaces turned into plain ones.
std::string plain_typography(std::string line);

}  // namespace iwf::settings
