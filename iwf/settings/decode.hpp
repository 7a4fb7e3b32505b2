#pragma once

#include <string>
#include <string_view>

#include "iwf/base/types.hpp"

/// From a file as an editor saved it to the text that TOML expects.
namespace iwf::settings {

/// Stands for each byte that is not UTF-8. A code page cannot be told from its bytes, so the
/// loader refuses this mark in a value and lets it pass in a comment.
inline constexpr std::string_view undecodable = "\uFFFD";

/// The file as UTF-8 with LF line ends and no byte-order mark. Reads UTF-16 and UTF-32 too.
Result<std::string> read_text(const std::string& path);

/// The line with a word processor's quotes and spaces turned into plain ones.
std::string plain_typography(std::string line);

}  // namespace iwf::settings
