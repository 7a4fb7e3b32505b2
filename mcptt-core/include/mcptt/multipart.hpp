#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mcptt/result.hpp"

namespace mcptt {

/// A message body, or one part of one.
struct Part {
  /// A Content-Type value. split_parts() gives it in lower case and without parameters.
  std::string type;
  std::string content;

  bool operator==(const Part&) const = default;
};

inline constexpr std::size_t most_parts = 16;

/// The leaves of a body (RFC 2046 5.1): none if it is empty, and itself if it is not multipart.
Result<std::vector<Part>> split_parts(std::string_view content_type, std::string_view body);

/// Several parts become multipart/mixed, with a boundary that none of them contains.
Part join_parts(std::vector<Part> parts);

}  // namespace mcptt
