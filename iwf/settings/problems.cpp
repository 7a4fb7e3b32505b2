#include "iwf/settings/problems.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "iwf/base/suggest.hpp"
#include "mcptt/text.hpp"

namespace iwf::settings {

void Problems::add(unsigned line, std::string_view message) {
  if (!closed_lines_.contains(line)) found_.push_back({line, mcptt::text::printable(message)});
}

void Problems::add_final(unsigned line, std::string_view message) {
  add(line, message);
  closed_lines_.insert(line);
}

void Problems::warn(unsigned line, std::string_view message) {
  warnings_.push_back({line, mcptt::text::printable(message)});
}

std::vector<Problem> Problems::sorted() const {
  auto problems = found_;
  std::stable_sort(problems.begin(), problems.end(),
                   [](const Problem& a, const Problem& b) { return a.line < b.line; });
  return problems;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t longest = 255;
  return fmt::format("\"{}{}\"", text.substr(0, longest), text.size() > longest ? "..." : "");
}

std::string either(const std::vector<std::string>& words) {
  std::string list;
  for (const auto& word : words) {
    if (!list.empty()) list += &word == &words.back() ? " or " : ", ";
    list += word;
  }
  return list;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& candidates) {
  const auto guess = nearest(word, candidates);
  return guess ? fmt::format("; did you mean {}?", in_quotes(*guess)) : "";
}

}  // namespace iwf::settings
