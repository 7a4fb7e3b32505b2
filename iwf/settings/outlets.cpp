// The tables that say how the gateway is watched: [status], [log] and [hep].
#include <fmt/core.h>
#include <sys/un.h>

#include "iwf/settings/readers.hpp"
#include "iwf/settings/values.hpp"

namespace iwf::settings {
namespace {

constexpr std::size_t longest_socket_path = sizeof(sockaddr_un::sun_path) - 1;
constexpr std::size_t shortest_token = 16;

void read_socket(const Section& status, Settings& settings) {
  const auto path = [&](const Value& value) { return as_path(value, settings.folder); };
  auto& socket = settings.status_socket;
  socket = *path({.kind = Value::Kind::text, .text = "iwfd.sock"});
  if (!status.read("socket", socket, path)) return;
  if (socket.ends_with('/')) {
    status.complain("socket", in_quotes(socket) + " is a folder; add the socket's name");
  } else if (socket.size() > longest_socket_path) {
    status.complain("socket",
                    fmt::format("{} is too long for a socket: {} bytes, and the most is {}",
                                in_quotes(socket), socket.size(), longest_socket_path));
  }
}

Result<Address> as_ip_and_port(const Value& value, std::optional<std::uint16_t> default_port) {
  const auto text = as_text(value);
  if (!text) return text.error();
  auto address = Address::parse(*text, default_port);
  if (!address || address->is_numeric()) return address;
  return Error{in_quotes(address->host) + " is a name; give an IP address, such as 127.0.0.1"};
}

/// It must pass through a URL, a cookie and a header as it is. No message repeats it.
Result<std::string> as_token(const Value& value) {
  if (value.kind != Value::Kind::text) return Error{"give a string in quotes"};
  const auto plain = [](unsigned char one) {
    return std::isalnum(one) != 0 ||
           std::string_view("-._~").find(static_cast<char>(one)) != std::string_view::npos;
  };
  if (value.text.size() >= shortest_token && std::ranges::all_of(value.text, plain))
    return value.text;
  return Error{
      fmt::format("give at least {} of the characters A-Z a-z 0-9 - . _ ~, such as those "
                  "from `openssl rand -hex 16`",
                  shortest_token)};
}

Result<std::string> as_host(const Value& value) {
  const auto text = as_text(value);
  if (!text) return text.error();
  if (auto ip = canonical_ip(*text)) return *ip;
  return as_domain(value);
}

void read_http(const Section& status, Settings& settings) {
  if (!status.find("http")) {
    for (const auto* key : {"token", "hosts"}) status.refuse(key, "applies only with status.http");
    return;
  }
  HttpSettings& http = settings.http.emplace();
  const bool sound = status.read(
      "http", http.listen, [](const Value& value) { return as_ip_and_port(value, std::nullopt); });
  status.read("token", http.token, as_token);
  status.read_list("hosts", http.hosts, as_host);
  if (sound && !http.listen.is_loopback() && !status.find("token")) {
    status.complain("http", "other machines can reach this address, so [status] needs a token");
  }
}

void read_log(const Section& log, Settings& settings) {
  log.read("format", settings.log_format,
           one_of<LogFormat>({{"text", LogFormat::text}, {"json", LogFormat::json}}));
  log.read("level", settings.log_level,
           one_of<Severity>({{"debug", Severity::debug},
                             {"info", Severity::info},
                             {"warning", Severity::warning},
                             {"error", Severity::error}}));
}

void read_hep(const Section& section, Settings& settings) {
  if (section.line() == 0) return;
  HepSettings& hep = settings.hep.emplace();
  const auto as_address = [](const Value& value) { return as_ip_and_port(value, 9060); };
  if (section.require("address", hep.address, as_address) && hep.address.is_wildcard()) {
    section.complain("address", "give the address of the collector's machine");
  }
  section.read("agent_id", hep.agent_id, [](const Value& value) { return as_number(value, 0); });
  section.read("password", hep.password, as_text);
}

}  // namespace

void read_outlets(const Outline& outline, Settings& settings) {
  read_socket(outline.one("status"), settings);
  read_http(outline.one("status"), settings);
  read_log(outline.one("log"), settings);
  read_hep(outline.one("hep"), settings);
}

}  // namespace iwf::settings
