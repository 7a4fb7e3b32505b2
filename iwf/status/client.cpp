#include "iwf/status/client.hpp"

#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>

#include "iwf/status/protocol.hpp"
#include "iwf/status/socket_file.hpp"
#include "mcptt/text.hpp"

namespace iwf::status {
namespace {

constexpr std::size_t longest_reply = std::size_t{256} << 20;

std::string connect_advice(std::error_code error) {
  if (error == std::errc::no_such_file_or_directory) return "no such socket; is iwfd running?";
  if (error == std::errc::connection_refused) return "nothing listens there; is iwfd running?";
  if (error == std::errc::resource_unavailable_try_again) return "iwfd takes no connections";
  if (error == std::errc::permission_denied) {
    return "permission denied; only iwfd's user and group may connect";
  }
  return error.message();
}

}  // namespace

Result<Client> Client::connect(const std::string& path, Duration limit) {
  auto socket = connect_to(path, limit);
  if (!socket) {
    return Error{fmt::format("cannot connect to {}: {}", mcptt::text::printable(path),
                             connect_advice(socket.error()))};
  }
  return Client(std::move(*socket), path, limit);
}

Result<std::string> Client::ask(std::string_view command) {
  return send_line(request_line(command));
}

Result<std::string> Client::send_line(const std::string& request) {
  auto reply = exchange(request);
  if (const auto refusal = reply ? refusal_in(*reply) : std::nullopt)
    return fault(refusal->message);
  return reply;
}

Result<std::string> Client::exchange(const std::string& request) {
  // A daemon that turned us away has closed its end, and left its reason to be read.
  if (send(socket_.get(), request.data(), request.size(), MSG_NOSIGNAL) < 0 && errno != EPIPE) {
    return fault(std::generic_category().message(errno));
  }
  auto reply = next_line(limit_);
  if (!reply) return reply.error();
  if (!*reply) return fault(fmt::format("no reply within {} ms", limit_ / 1ms));
  return std::move(**reply);
}

Result<std::optional<std::string>> Client::next_line(Duration limit) {
  const Time start = Time::clock::now();
  auto end = input_.find('\n');
  while (end == std::string::npos) {
    if (input_.size() > longest_reply) return fault("the reply has no end");
    const auto left = std::clamp<Duration>(limit - (Time::clock::now() - start), 0s, 1h);
    pollfd wanted{socket_.get(), POLLIN, 0};
    const auto wait = std::chrono::ceil<std::chrono::milliseconds>(left);
    if (poll(&wanted, 1, static_cast<int>(wait.count())) <= 0) {
      if (left == 0s) return {std::nullopt};
      continue;
    }
    std::array<char, 16384> piece{};
    const auto count = recv(socket_.get(), piece.data(), piece.size(), 0);
    if (count <= 0) return fault("iwfd closed the connection");
    input_.append(piece.data(), count);
    end = input_.find('\n', input_.size() - count);
  }
  std::optional line = input_.substr(0, end);
  input_.erase(0, end + 1);
  return line;
}

Error Client::fault(std::string_view cause) const {
  return {fmt::format("{}: {}", mcptt::text::printable(path_), cause)};
}

}  // namespace iwf::status
