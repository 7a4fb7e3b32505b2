#pragma once

#include <initializer_list>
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
  /// Its content is under XML Encryption (TS 24.379 F.1.3).
  bool encrypted() const;
};

/// Without the byte order mark, blank lines and closing NUL that peers put around a document. XML
/// forbids most of them, and they harm nobody.
std::string_view strip(std::string_view document);

/// Reads a document with one of these roots. A DTD is refused, and nothing outside is fetched.
Result<Element> parse(std::string_view document, std::initializer_list<std::string_view> roots);

/// Bytes that are not UTF-8 become U+FFFD.
std::string mend_utf8(std::string_view text);

/// Text fit for content or an attribute. What XML 1.0 cannot hold becomes U+FFFD.
std::string escape(std::string_view text);
void append_escaped(std::string& result, std::string_view text);

}  // namespace mcptt::xml
