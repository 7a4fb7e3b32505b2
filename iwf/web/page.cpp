#include "iwf/web/page.hpp"

#include <map>

namespace iwf::web {
namespace {

const std::map<std::string_view, std::string_view>& embedded_files() {
  static const std::map<std::string_view, std::string_view> files{
#include "page_files.inc"
  };
  return files;
}

std::string_view media_type_of(std::string_view file) {
  if (file.ends_with(".html")) return "text/html; charset=utf-8";
  if (file.ends_with(".css")) return "text/css; charset=utf-8";
  if (file.ends_with(".js")) return "text/javascript; charset=utf-8";
  return "image/svg+xml";
}

}  // namespace

std::optional<Response> page_file(std::string_view path) {
  if (!path.starts_with('/')) return std::nullopt;
  const auto found = embedded_files().find(path == "/" ? "index.html" : path.substr(1));
  if (found == embedded_files().end()) return std::nullopt;
  return content_response(media_type_of(found->first), std::string(found->second));
}

std::string page_edition() {
  static const std::string edition = [] {
    std::string all;
    for (const auto& [name, text] : embedded_files()) all += text;
    return std::to_string(std::hash<std::string>{}(all));
  }();
  return edition;
}

}  // namespace iwf::web
