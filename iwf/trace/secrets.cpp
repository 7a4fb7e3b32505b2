#include "iwf/trace/secrets.hpp"

#include <algorithm>

#include "mcptt/text.hpp"

namespace iwf::trace {
namespace {

/// Finds the secrets in a copy in lower case, and overwrites them in the message. It goes by the
/// text alone, so that a malformed message keeps its secrets too.
class Censor {
 public:
  explicit Censor(std::string& message) : message_(message), text_(mcptt::text::lower(message)) {}

  /// Headers and SDP attributes.
  void hide_lines() {
    bool secret = false;
    for (std::size_t at = 0, end = 0; at < text_.size(); at = end + 1) {
      end = find("\n", at);
      const auto line = std::string_view(text_).substr(at, end - at);
      const bool folded = line.starts_with(' ') || line.starts_with('\t');
      if (secret && folded) {
        hide(at + 1, end);
        continue;
      }
      const auto name = mcptt::text::cut(line, ':').first;
      secret = name.ends_with("authorization") || name.ends_with("-authenticate") ||
               name.ends_with("authentication-info") || name == "a=key-mgmt" ||
               name == "a=ice-pwd" || name.starts_with("k=");
      const auto colon = line.find(':');
      const auto key = name == "a=crypto" ? line.find("inline:") : line.npos;
      if (key != line.npos) {
        hide(at + key + 7, end);
      } else if (secret || name == "a=crypto") {
        hide(at + (colon == line.npos ? 2 : colon + 1), end);
      }
    }
  }

  /// The parts of a body that carry keys (TS 33.180).
  void hide_key_parts() {
    bool announced = false, inside = false;
    for (std::size_t at = 0, end = 0; at < text_.size(); at = end + 1) {
      end = find("\n", at);
      const auto line = std::string_view(text_).substr(at, end - at);
      if (line.starts_with("--")) announced = inside = false;
      if (inside) hide(at, end);
      const auto [name, value] = mcptt::text::cut(line, ':');
      if (name == "content-type" || name == "c") {
        announced = announced || value.starts_with("application/mikey");
      }
      inside = inside || (announced && mcptt::text::trim(line).empty());
    }
  }

  /// All between the tags of an XML element, under any prefix.
  void hide_element(std::string_view name) {
    for (auto at = find(name, 0); at < text_.size(); at = find(name, at + 1)) {
      at = find(">", at);
      if (at == text_.size() || text_[at - 1] == '/') continue;
      const auto start = at + 1;
      at = find(name, start);
      const auto closing = std::string_view(text_).substr(start, at - start).rfind("</");
      hide(start, at < text_.size() && closing != text_.npos ? start + closing : at);
    }
  }

  /// As in sip:user:password@host.
  void hide_passwords(std::string_view scheme) {
    for (auto at = find(scheme, 0); at < text_.size(); at = find(scheme, at)) {
      const auto user = at + scheme.size();
      at = std::min(text_.find_first_of("@<>\" \t\r\n", user), text_.size());
      if (at < text_.size() && text_[at] == '@') {
        const auto colon = std::string_view(text_).substr(user, at - user).find(':');
        if (colon != text_.npos) hide(user + colon + 1, at);
      }
    }
  }

 private:
  std::size_t find(std::string_view what, std::size_t from) const {
    return std::min(text_.find(what, from), text_.size());
  }

  void hide(std::size_t from, std::size_t to) {
    for (auto at = from; at < to; ++at) {
      if (message_[at] != '\r' && message_[at] != '\n' && message_[at] != ' ') message_[at] = 'x';
    }
  }

  std::string& message_;
  const std::string text_;
};

}  // namespace

std::string without_secrets(std::string message) {
  Censor censor(message);
  censor.hide_lines();
  censor.hide_key_parts();
  censor.hide_element("mcptt-access-token");
  censor.hide_passwords("sip:");
  censor.hide_passwords("sips:");
  return message;
}

}  // namespace iwf::trace
