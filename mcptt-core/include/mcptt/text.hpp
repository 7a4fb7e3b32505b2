#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The ASCII text handling that the wire formats share.
namespace mcptt::text {

std::string_view trim(std::string_view text);
std::string lower(std::string_view text);
bool equal_ignoring_case(std::string_view left, std::string_view right);

/// The trimmed, non-empty pieces between any of the separators.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// The trimmed text before and after the first separator. Without one, the second is empty.
std::pair<std::string_view, std::string_view> cut(std::string_view text, char separator);

/// The whole text as a decimal number, if it is one and fits.
template <typename Integer>
std::optional<Integer> number(std::string_view text) {
  Integer value{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc{} || stop != end) return std::nullopt;
  return value;
}

/// Outside text made safe for one line of a log or a terminal: control characters, those that
/// break or reorder a line, and bytes that are not UTF-8 become \xNN.
std::string printable(std::string_view text);

/// The length of the well-formed UTF-8 character that starts the text, or 0.
std::size_t utf8_length(std::string_view text);

/// Two lower-case digits for each byte.
std::string hex(std::string_view bytes);

/// Puts the pieces on the end, growing the string at most once. None may be a part of it.
void append_all(std::string& out, std::initializer_list<std::string_view> pieces);

void append(std::string& out, const auto&... pieces) {
  append_all(out, {std::string_view(pieces)...});
}

std::string join(const auto&... pieces) {
  std::string out;
  append(out, pieces...);
  return out;
}

}  // namespace mcptt::text
