#include "tools/iwfctl/socket_path.hpp"

#include <filesystem>
#include <fstream>

#include "iwf/settings/load.hpp"
#include "mcptt/text.hpp"
#include "tools/iwfctl/output.hpp"

namespace iwf::ctl {
namespace {

/// The text between the first pair of quotes, if it has no escapes.
std::optional<std::string> plain_string_in(std::string_view value) {
  const auto open = value.find_first_of("\"'");
  if (open == std::string_view::npos) return std::nullopt;
  const auto close = value.find(value[open], open + 1);
  if (close == std::string_view::npos || close == open + 1) return std::nullopt;
  const auto text = value.substr(open + 1, close - open - 1);
  if (text.find('\\') != std::string_view::npos) return std::nullopt;
  return std::string(text);
}

/// Line by line, since a TOML parser gives nothing of a file with one bad line. Nothing if the
/// file's word on the socket is unclear: the default might then be another daemon's.
std::optional<std::string> socket_in_bad_file(const std::string& path) {
  std::ifstream file(path);
  std::error_code error;
  if (!file || !std::filesystem::is_regular_file(path, error)) return std::nullopt;
  std::optional<std::string> socket = "iwfd.sock";
  bool in_status = false;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
    if (line.find('\0') != std::string::npos) return std::nullopt;
    const auto text = mcptt::text::trim(line);
    if (text.starts_with('[')) {
      in_status = mcptt::text::trim(text.substr(1)).starts_with("status");
      continue;
    }
    const auto key = text.find("socket");
    const bool ours = in_status ? key <= 1 : text.starts_with("status");
    if (!ours || key == std::string_view::npos || text.find('#') < key) continue;
    socket = plain_string_in(mcptt::text::cut(text.substr(key), '=').second);
    break;
  }
  if (!socket) return std::nullopt;
  const auto folder = std::filesystem::absolute(path, error).parent_path();
  return (std::filesystem::canonical(folder, error) / *socket).lexically_normal().string();
}

}  // namespace

ExitCode take_socket_from_config(Invocation& invocation, bool lenient) {
  const std::string path = invocation.config.value();
  const auto loaded = settings::load_settings(path);
  if (loaded) {
    invocation.socket = loaded->status_socket;
    return done;
  }
  const auto first = settings::describe(path, loaded.error().front());
  const auto socket = lenient ? socket_in_bad_file(path) : std::nullopt;
  if (socket && status::Client::connect(*socket)) {
    remark("asking " + *socket + ", though the configuration has mistakes, the first at " + first);
    invocation.socket = *socket;
    return done;
  }
  for (const auto& problem : loaded.error()) remark(settings::describe(path, problem));
  if (socket) remark("no iwfd answers at " + *socket);
  return fail(misused, "the configuration " + path + " cannot be used; --socket PATH needs none");
}

}  // namespace iwf::ctl
