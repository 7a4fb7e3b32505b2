#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace iwf::web {

/// What matters of a GET or HEAD request.
struct Request {
  std::string target;
  /// None only in HTTP/1.0.
  std::optional<std::string> host;
  std::string authorization;
  std::string cookies;
  /// A reverse proxy says that its client came over TLS.
  bool secure = false;

  std::string_view path() const;
  /// The first parameter of this name in the query, decoded.
  std::optional<std::string> parameter(std::string_view name) const;
};

struct Response {
  unsigned status = 200;
  std::string_view type;
  /// Shared by all who asked at once.
  std::shared_ptr<const std::string> body;
  /// Whole lines, without their ends.
  std::vector<std::string> headers;
};

using Respond = std::function<void(const Response&)>;

Response content_response(std::string_view type, std::string body);
/// Plain text, to which a line end is added.
Response text_response(unsigned status, std::string text);

}  // namespace iwf::web
