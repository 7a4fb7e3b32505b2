#include "iwf/web/message.hpp"

#include "mcptt/text.hpp"

namespace iwf::web {
namespace {

std::string percent_decoded(std::string_view text) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '%' && at + 2 < text.size()) {
      unsigned char byte = 0;
      const char* const digits = text.data() + at + 1;
      if (std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
        plain += static_cast<char>(byte);
        at += 2;
        continue;
      }
    }
    plain += text[at] == '+' ? ' ' : text[at];
  }
  return plain;
}

}  // namespace

std::string_view Request::path() const {
  return mcptt::text::cut(target, '?').first;
}

std::optional<std::string> Request::parameter(std::string_view name) const {
  for (const auto pair : mcptt::text::split(mcptt::text::cut(target, '?').second, "&")) {
    const auto [key, value] = mcptt::text::cut(pair, '=');
    if (key == name) return percent_decoded(value);
  }
  return std::nullopt;
}

Response content_response(std::string_view type, std::string body) {
  return {200, type, std::make_shared<const std::string>(std::move(body))};
}

Response text_response(unsigned status, std::string text) {
  Response response = content_response("text/plain; charset=utf-8", std::move(text) + '\n');
  response.status = status;
  return response;
}

}  // namespace iwf::web
