#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "mcptt/result.hpp"

namespace mcptt::xml {

inline constexpr std::string_view declaration = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\r\n";

/// An element, with names stripped of their prefixes.
struct Element {
  std::string space;
  std::string name;
  std::string text;
  std::vector<std::pair<std::string, std::string>> attributes;
  std::vector<Element> children;

  /// The first child of this name that is no other namespace's extension, or null.
  const Element* child(std::string_view wanted) const;
  /// Empty if there is no such attribute.
  std::string_view attribute(std::string_view wanted) const;
  /// The trimmed text of this element, or of the one that it wraps.
  std::string_view value() const;
};

/// Reads a document with this root element. A DTD is refused, and nothing outside is fetched.
Result<Element> parse(std::string_view document, std::string_view root);

/// Text fit for content or an attribute. What XML 1.0 cannot hold becomes U+FFFD.
std::string escape(std::string_view text);

}  // namespace mcptt::xml
