#include "mcptt/multipart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "mcptt/text.hpp"

namespace mcptt {
namespace {

constexpr int deepest_nesting = 3;

/// Takes the next line, with its line end, off the text.
std::string_view take_line(std::string_view& text) {
  const auto line = text.substr(0, std::min(text.find('\n'), text.size() - 1) + 1);
  text.remove_prefix(line.size());
  return line;
}

std::string_view boundary_of(std::string_view content_type) {
  for (const auto parameter : text::split(content_type, ";")) {
    auto [name, value] = text::cut(parameter, '=');
    if (!text::equal_ignoring_case(name, "boundary")) continue;
    if (value.size() >= 2 && value.starts_with('"') && value.ends_with('"')) {
      value = value.substr(1, value.size() - 2);
    }
    return value;
  }
  return {};
}

class PartSplitter {
 public:
  std::vector<Part> parts;

  std::optional<Error> add_body(std::string_view content_type, std::string_view body, int depth) {
    auto type = text::lower(text::cut(content_type, ';').first);
    if (type.starts_with("multipart/"))
      return add_multipart(boundary_of(content_type), body, depth);
    if (parts.size() == most_parts) {
      return Error{fmt::format("the body has more than {} parts", most_parts)};
    }
    parts.push_back({std::move(type), std::string(body)});
    return std::nullopt;
  }

 private:
  std::optional<Error> add_multipart(std::string_view boundary, std::string_view body, int depth) {
    if (boundary.empty()) return Error{"the multipart body has no boundary parameter"};
    if (depth == deepest_nesting) return Error{"the multipart body is nested too deeply"};
    const std::string delimiter = fmt::format("--{}", boundary);
    const char* start = nullptr;
    while (!body.empty()) {
      const auto line = take_line(body);
      if (!line.starts_with(delimiter)) continue;
      const auto after = text::trim(line.substr(delimiter.size()));
      if (!after.empty() && after != "--") continue;
      if (start) {
        if (auto error = add_part({start, line.data()}, depth)) return error;
      }
      if (after == "--") return std::nullopt;
      start = body.data();
    }
    return Error{"the multipart body lacks its closing boundary"};
  }

  std::optional<Error> add_part(std::string_view part, int depth) {
    std::string type = "text/plain";
    bool in_type = false;
    while (!part.empty()) {
      const auto line = take_line(part);
      if (line == "\r\n" || line == "\n") break;
      if (line.starts_with(' ') || line.starts_with('\t')) {
        if (in_type) type += text::trim(line);
        continue;
      }
      if (line.find(':') == line.npos || line.find('\0') != line.npos) {
        return Error{"a part of the multipart body has a malformed header"};
      }
      const auto [name, value] = text::cut(line, ':');
      in_type = text::equal_ignoring_case(name, "Content-Type");
      if (in_type) type = value;
    }
    // The line end before a delimiter belongs to the delimiter.
    if (part.ends_with('\n')) part.remove_suffix(part.ends_with("\r\n") ? 2 : 1);
    return add_body(type, part, depth + 1);
  }
};

}  // namespace

Result<std::vector<Part>> split_parts(std::string_view content_type, std::string_view body) {
  if (text::trim(body).empty()) return std::vector<Part>{};
  if (text::trim(content_type).empty()) return Error{"the body has no Content-Type"};
  PartSplitter splitter;
  if (auto error = splitter.add_body(content_type, body, 0)) return *error;
  return std::move(splitter.parts);
}

Part join_parts(std::vector<Part> parts) {
  if (parts.empty()) return {};
  if (parts.size() == 1) return std::move(parts.front());

  std::string boundary = "mcptt-part";
  const auto clashes = [&](const Part& part) {
    return part.content.find(boundary) != boundary.npos;
  };
  for (unsigned attempt = 1; std::any_of(parts.begin(), parts.end(), clashes); ++attempt) {
    boundary = fmt::format("mcptt-part-{}", attempt);
  }
  constexpr std::size_t usual_size = 1400;
  Part whole{text::join("multipart/mixed;boundary=", boundary), {}};
  whole.content.reserve(usual_size);
  for (const auto& part : parts) {
    text::append(whole.content, "--", boundary, "\r\nContent-Type: ", part.type, "\r\n\r\n",
                 part.content, "\r\n");
  }
  text::append(whole.content, "--", boundary, "--\r\n");
  return whole;
}

}  // namespace mcptt
